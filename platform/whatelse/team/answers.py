"""Answers, and where each stands. None is ever changed or deleted: its status follows from what came after it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from whatelse.errors import InputError
from whatelse.review.questions import Asker, Question
from whatelse.store.database import Row
from whatelse.team.edition import Edition
from whatelse.team.fingerprints import Unchanged, fingerprint
from whatelse.team.texts import LONGEST_NOTE, checked, key_of

NOTHING_MISSING, DONT_KNOW, MISSING = "nothing-missing", "dont-know", "something-missing"
VERDICTS = {NOTHING_MISSING: "Nothing missing", DONT_KNOW: "Don't know", MISSING: "Something is missing"}
_SPELLINGS = {
    NOTHING_MISSING: ("nothingmissing", "nothingismissing", "nothing"),
    DONT_KNOW: ("dontknow", "idontknow", "donotknow", "idonotknow", "unknown", "notsure"),
    MISSING: ("somethingmissing", "somethingismissing", "something", "missing"),
}


@dataclass(frozen=True)
class Answer:
    """What someone said to the question with the id `question`, which was put to them as `text`.

    `status` is "settled" or "outdated" for nothing missing; "open" or "revised" (in the version `revised_in`) for
    something missing; "flagged" or "answered" for don't know; and "replaced" once the same person has answered again.
    `subjects` are those that it still speaks for, by their present names.
    """

    number: int
    question: str
    text: str
    verdict: str
    note: str
    by: str
    refer_to: str | None
    run: str
    version: int
    created: datetime
    status: str
    subjects: tuple[str, ...]
    revised_in: int | None = None


@dataclass(frozen=True)
class Standing:
    """An answer, with the keys (see `Asker.keys`) of the questions that it bears on."""

    answer: Answer
    keys: frozenset[str] = field(repr=False)


def verdict_of(text: object) -> str:
    """Return the verdict that some words mean."""
    letters = re.sub(r"[^a-z]", "", str(text).casefold())
    for verdict, spellings in _SPELLINGS.items():
        if letters in spellings:
            return verdict
    raise InputError(f'an answer is "nothing missing", "don\'t know" or "something is missing", not "{str(text)[:80]}"')


def prepared(asker: Asker, question: Question, verdict: str, note: str, by: str, refer_to: str | None) -> Row:
    """Check an answer, and return it as it is stored."""
    verdict, note = verdict_of(verdict), checked(note, "the note", LONGEST_NOTE, optional=True)
    if verdict == MISSING and not note:
        raise InputError("say in the note what is missing")
    if refer_to and verdict != DONT_KNOW:
        raise InputError('only "don\'t know" can be referred to someone else')
    run, keys = asker.run, asker.keys(question)
    subjects = [question.subject, *question.alike] if keys[0] == f"{question.question}:{question.subject}" else []
    subjects = [name for name in subjects if name in run.model.prompts or name in run.model.outcomes]
    return {
        "question": question.id,
        "kind": question.question,
        "text": question.text,
        "verdict": verdict,
        "note": note,
        "by": checked(by, "the name of who answers"),
        "refer_to": checked(refer_to, "the name of who is to be asked") if refer_to else None,
        "run": run.stored.id,
        "version": run.stored.version,
        "subjects": subjects,
        "_fingerprints": [fingerprint(run.model, subject) for subject in subjects],
        "_key": keys[0],
    }


def record(edition: Edition, rows: Sequence[Row]) -> list[Answer]:
    """Store answers, all or none, and return them."""
    numbers = {row["number"] for row in edition.query("team/write_answers", rows=rows)}
    return [each.answer for each in standings(edition) if each.answer.number in numbers]


def standings(edition: Edition) -> list[Standing]:
    """Return every answer about a model, oldest first, as it stands in one version."""
    unchanged, found = Unchanged(edition), []
    spoken: set[tuple[str, str]] = set()
    decided: set[str] = set()
    for row in reversed([row["answer"] for row in edition.query("team/answers")]):
        standing = _standing(edition, row, unchanged)
        answer, own = standing.answer, (key_of(row["by"]), row["_key"])
        if own in spoken:
            standing = replace(standing, answer=replace(answer, status="replaced"))
        elif answer.verdict != DONT_KNOW:
            decided |= {row["_key"], *standing.keys}
        elif row["_key"] in decided or standing.keys <= decided:
            standing = replace(standing, answer=replace(answer, status="answered" if standing.keys else "outdated"))
        spoken.add(own)
        found.append(standing)
    return found[::-1]


def _standing(edition: Edition, row: Row, unchanged: Unchanged) -> Standing:
    verdict, since, revised_in = row["verdict"], row["version"], None
    if verdict == NOTHING_MISSING:
        marked = zip(row["subjects"], row["_fingerprints"], strict=True)
        subjects = [name for subject, mark in marked for name in unchanged(subject, mark, since)]
    else:
        subjects = [name for subject in row["subjects"] for name in edition.follow(subject, since)]
    keys = frozenset([f"{row['kind']}:{name}" for name in subjects] if row["subjects"] else [row["_key"]])
    status = "flagged" if verdict == DONT_KNOW else "settled" if keys else "outdated"
    if verdict == MISSING:
        revised_in = edition.lineage.citing({row["question"], *keys}, row["_latest"])
        status = "revised" if revised_in else "open"
    said = {key: row.get(key) for key in ("number", "question", "text", "verdict", "note", "by", "refer_to", "run")}
    facts: Row = said | {"version": since, "created": row["created"].to_native(), "revised_in": revised_in}
    return Standing(Answer(**facts, status=status, subjects=tuple(subjects)), keys)
