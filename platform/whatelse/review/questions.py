"""The eight review questions. Cypher picks their subjects, and here they are put in words."""

import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from whatelse.errors import InputError
from whatelse.model.definition import element_of
from whatelse.review import timelines
from whatelse.review.flat import flattest
from whatelse.review.open_run import OpenRun
from whatelse.views.sentences import amount, happening, metric_words, percent, several, story

_NOISE = 1e-12


@dataclass(frozen=True)
class Question:
    """`question` is its kind. The subject is an outcome, a prompt or a timeline's id, picked by `value`."""

    id: str
    question: str
    subject: str
    value: float | None
    text: str


def questions(run: OpenRun, metric: str | None = None, each: int = 3) -> list[Question]:
    """Return up to `each` questions of every kind that has a subject, the strongest first."""
    metric = run.metric(metric)
    if not run.stored.count:
        return list(_about_the_model(run, metric, each))
    if metric and metric not in run.stored.tallied:
        raise InputError(f"a model this large is reviewed by whole metrics, not terms; use {element_of(metric)}")
    about_subsets = [*_extremes(run, metric, each), *_relatives(run, metric, each)] if metric else []
    return [*about_subsets, *_about_the_model(run, metric, each), *_about_timelines(run, metric)]


def _question(kind: str, subject: str, value: float | None, text: str) -> Question:
    return Question(f"{kind}:{subject}", kind, subject, value, text)


def _extremes(run: OpenRun, metric: str, each: int) -> Iterator[Question]:
    model, worse = run.model, run.worse(metric)
    for kind, sign, word in (("high", -worse, "best"), ("low", worse, "worst")):
        for row in run.query("review/extreme", metric=metric, sign=sign, limit=each):
            finding = f"{metric_words(model, metric)} averages {amount(model, metric, row['value'])}"
            text = f"When {happening(model, row['subject'])}, {finding}, among the {word}. When might that not be so?"
            yield _question(kind, row["subject"], row["value"], text)


def _relatives(run: OpenRun, metric: str, each: int) -> Iterator[Question]:
    model, worse = run.model, run.worse(metric)
    for kind, sign, word in (("high-relative", -worse, "better"), ("low-relative", worse, "worse")):
        rows = run.query("review/relative", metric=metric, sign=sign, limit=each)
        for row in [row for row in rows if sign * row["value"] > _NOISE] or rows[:1]:
            own, rest = (amount(model, metric, value) for value in (row["rest"] + row["value"], row["rest"]))
            verdict = f"things end {'' if sign * row['value'] > _NOISE else 'no '}{word} than otherwise"
            finding = f"{verdict}: {metric_words(model, metric)} averages {own} against {rest}"
            text = f"When {happening(model, row['subject'])}, {finding}. When might that not be so?"
            yield _question(kind, row["subject"], row["value"], text)


def _about_the_model(run: OpenRun, metric: str | None, each: int) -> Iterator[Question]:
    model = run.model
    for row in run.query("review/single_outcome", limit=each):
        prompt = row["subject"]
        only = happening(model, f"{prompt}.{next(iter(model.prompts[prompt].outcomes))}")
        lead = "The model" if only == happening(model, prompt) else f"When {happening(model, prompt)}, the model"
        text = f"{lead} knows only one way for it to go: {only}. What else could happen?"
        yield _question("single-outcome", prompt, None, text)
    for row in run.query("review/dead_end", metric=metric, sign=run.worse(metric), limit=each):
        often = f" (in {percent(row['share'])} of timelines)" if row["share"] else ""
        text = f"After {happening(model, row['subject'])}{often}, nothing follows from it. Is anything missing?"
        yield _question("dead-end", row["subject"], None, text)


def _about_timelines(run: OpenRun, metric: str | None) -> Iterator[Question]:
    model = run.model
    if metric and run.stored.properties["steps"]:
        # Steps hold whole metrics only, so a term's flat timeline is that of its metric.
        flat = flattest(run, element_of(metric))
        among = f" (of the {several(flat.among, 'timeline')} with the fewest deviations)" if flat.among else ""
        finding = f"In this timeline {metric_words(model, element_of(metric))} varies least{among}"
        text = f"{finding}: {story(model, flat.timeline)}. Is anything missing?"
        yield _question("flat", flat.timeline.id, flat.variation, text)
    wanted = [row["subject"] for row in run.query("review/sample", seed=zlib.crc32(run.stored.id.encode()))]
    for timeline in timelines.select(run, None, 1, 1, wanted):
        yield _question(
            "sample", timeline.id, None, f"Here is one timeline: {story(model, timeline)}. Is it realistic?"
        )
