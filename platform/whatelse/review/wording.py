"""Puts the review questions in words."""

from collections.abc import Sequence

from whatelse.model.definition import Model
from whatelse.store.database import Row
from whatelse.views.sentences import amount, happening, listing, metric_words, percent


def about_subject(model: Model, metric: str, kind: str, row: Row, alike: Sequence[str]) -> str:
    """Return the question of one kind about the subject of a row, and about those like it."""
    subject = row["subject"]
    if kind == "single-outcome":
        only = happening(model, f"{subject}.{next(iter(model.prompts[subject].outcomes))}")
        lead = "The model" if only == happening(model, subject) else f"When {happening(model, subject)}, the model"
        text = f"{lead} knows only one way for it to go: {only}. What else could happen?"
    elif kind == "dead-end":
        often = f" (in {percent(row['share'])} of timelines)" if row["share"] else ""
        text = f"After {happening(model, subject)}{often}, nothing follows from it. Is anything missing?"
    else:
        text = f"When {happening(model, subject)}, {_finding(model, metric, kind, row)}. When might that not be so?"
    return f"{text} (Also asked of {listing(map(model.label, alike), 3)}.)" if alike else text


def _finding(model: Model, metric: str, kind: str, row: Row) -> str:
    averages = f"{metric_words(model, metric)} averages"
    if kind in ("high", "low"):
        rank = f"among the {'best' if kind == 'high' else 'worst'}" if row["differs"] else "as in every timeline"
        return f"{averages} {amount(model, metric, row['value'])}, {rank}"
    own, rest = (amount(model, metric, value) for value in (row["rest"] + row["value"], row["rest"]))
    word = f"{'' if row['differs'] else 'no '}{'better' if kind == 'high-relative' else 'worse'}"
    return f"things end {word} than otherwise: {averages} {own} against {rest}"
