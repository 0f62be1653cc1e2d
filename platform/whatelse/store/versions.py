"""Finds the stored versions of models."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from whatelse.errors import InputError, suggest
from whatelse.store.database import Database, Row


@dataclass(frozen=True)
class Version:
    """One version of a model. It never changes.

    `message` is the reason for it, and `kind` is "import", "edit", "undo" or a kind of revision. `question` is the
    id of the question that prompted it. `based_on` is the version that the change was made from, and `undoes` the
    one that it takes back. `renamed` gives the full names that stand for each one that it divided or moved.
    """

    model: str
    number: int
    author: str
    message: str
    created: datetime
    elements: int
    digest: str = field(repr=False)
    kind: str = "import"
    question: str | None = None
    based_on: int | None = None
    undoes: int | None = None
    renamed: Mapping[str, list[str]] = field(default_factory=dict, compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.model}@{self.number}"

    @property
    def key(self) -> dict[str, str | int]:
        """The parameters by which queries find it."""
        return {"model": self.model, "version": self.number}


def versions_of(database: Database, model: str | None = None) -> list[Version]:
    """Return the versions of a model, or of all, oldest first."""
    return [_version(row) for row in database.query("models/versions", model=model)]


def find_version(database: Database, reference: str) -> Version:
    """Return the version that `name` (its latest) or `name@number` means."""
    name, at, number = reference.partition("@")
    if not (versions := versions_of(database, name)):
        near = suggest(name, dict.fromkeys(version.model for version in versions_of(database)))
        raise InputError(f'there is no model or file "{name}"{near or "; import one with `whatelse import FILE`"}')
    found = [version for version in versions if not at or str(version.number) == number]
    if not found:
        raise InputError(f'{name} has no version "{number}"; its latest is {versions[-1].number}')
    return found[-1]


def origins_of(database: Database, model: str) -> dict[int, str]:
    """Return what each import of a model came from, by its version's number."""
    return {row["number"]: row["origin"] for row in database.query("models/origins", model=model)}


def _version(row: Row) -> Version:
    return Version(**row | {"created": row["created"].to_native(), "renamed": json.loads(row["renamed"])})
