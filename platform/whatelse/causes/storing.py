"""Stores a search with all its samples, and reads it back."""

import json
from dataclasses import asdict

from whatelse.causes.claims import Claim
from whatelse.causes.factors import Factor
from whatelse.causes.searching import Search, judged
from whatelse.errors import InputError
from whatelse.store.database import Database, Row

MARKS = ("meets_condition", "supports_hypothesis")
"""The properties that a sample has beside its variables."""


def write(
    database: Database, search: Search, asked: Row, author: str, condition: Claim, hypothesis: Claim | None
) -> None:
    """Store a search. `asked` has what it takes to run one of its samples again."""
    properties = {key: getattr(search, key) for key in ("id", "when", "hypothesis", "verdict")}
    properties |= {"author": author, "variables": list(search.samples[0]), "_asked": json.dumps(asked)}
    properties["_factors"] = json.dumps([asdict(factor) for factor in search.factors])
    rows = []
    for number, sample in enumerate(search.samples):
        meets = condition.holds(sample)
        marks = meets, hypothesis.holds(sample) if hypothesis and meets else None
        rows.append({**sample, **dict(zip(MARKS, marks, strict=True)), "_number": number})
    database.query("searches/write", search=properties, samples=rows, model=asked["model"], version=asked["version"])


def read(database: Database, id: str) -> tuple[Search, Row]:
    """Return the search with this id, or the `latest`, and what was asked of it."""
    if not (rows := database.query("searches/read", search=None if id == "latest" else id)):
        raise InputError(f'there is no search "{id}"; make one with `whatelse search MODEL`')
    stored = rows[0]["search"]
    factors = [
        Factor(**each | {"alternatives": tuple(each["alternatives"])}) for each in json.loads(stored["_factors"])
    ]
    samples = [{name: sample[name] for name in stored["variables"]} for sample in rows[0]["samples"]]
    hypothesis = Claim(stored["hypothesis"], "hypothesis") if "hypothesis" in stored else None
    found = judged(stored["id"], factors, samples, Claim(stored["when"], "condition"), hypothesis)
    return found, json.loads(stored["_asked"])
