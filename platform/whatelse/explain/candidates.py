"""Candidate fixes, as a file lists them: each a change to a model, with its cost."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from whatelse.errors import Problem, suggest
from whatelse.model import keys
from whatelse.model.document import Document
from whatelse.model.shapes import ListOf, MapOf, Record, Scalar, problem
from whatelse.model.values import Value

MOST_CANDIDATES = 100

_COST = Scalar("a number from 0 up", lambda data: type(data) in (int, float) and 0 <= data < 1e18, {"type": "number"})
_REVISION = Scalar(
    'a revision: a mapping with its "kind" and its details',
    lambda data: isinstance(data, dict) and isinstance(data.get("kind"), str),
    {"type": "object"},
)
_CANDIDATE = Record(
    {
        "cost": (_COST, "what it costs, in the unit of the budget"),
        "label": (keys.TEXT, "what people call it"),
        "set": (MapOf(keys.VALUE, any_key=True), "other values of parameters or states, as --set takes them"),
        "revise": (ListOf(_REVISION, or_one=True), "revisions, as `whatelse revise` takes them"),
        "model": (keys.TEXT, "a file with the model as it would be"),
        "excludes": (ListOf(keys.TEXT, or_one=True), "the fixes that it cannot go with"),
    },
    required=("cost",),
)


@dataclass(frozen=True)
class Candidate:
    """A change is made in this order: `model`, then `revisions`, then `settings`."""

    name: str
    label: str
    cost: float
    settings: Mapping[str, Value]
    revisions: tuple[Mapping[str, Any], ...]
    model: str | None
    excludes: tuple[str, ...]


def candidates_in(document: Document) -> list[Candidate]:
    """Return a file's candidates, or raise every problem in it at once."""
    if not isinstance(document.data, dict) or not 0 < len(document.data) <= MOST_CANDIDATES:
        example = "longer_battery: {cost: 8000, set: {ups.runtime: 2h}}"
        raise document.error([Problem(f"list from 1 to {MOST_CANDIDATES} fixes by name, such as {example}")])
    problems, found = list(document.problems), []
    for name, data in MapOf(_CANDIDATE, any_key=True).clean(document.data, (), problems).items():
        change = data.get("set", {}), tuple(data.get("revise", ())), data.get("model")
        if not any(document.data[name].get(key) for key in ("set", "revise", "model")):
            problems.append(problem((name,), 'it changes nothing; give it "set", "revise" or "model"'))
        for other in (each for each in data.get("excludes", ()) if each not in document.data):
            problems.append(problem((name, "excludes"), f'there is no fix "{other}"{suggest(other, document.data)}'))
        label = data.get("label") or name.replace("_", " ")
        found.append(Candidate(name, label, data["cost"], *change, tuple(data.get("excludes", ()))))
    if problems:
        raise document.error(problems)
    return found
