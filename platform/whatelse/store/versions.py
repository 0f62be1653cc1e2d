"""Finds the stored versions of models, and deletes models."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from whatelse.errors import InputError, suggest
from whatelse.store import unfinished
from whatelse.store.database import Database, Query, Row


@dataclass(frozen=True)
class Version:
    """One version of a model. It never changes.

    `message` is the reason for it, and `kind` is "import", "undo", "what_if" or a kind of revision. `question` is the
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


def located(version: Version) -> dict[str, str | int]:
    """Return the parameters by which queries find a version."""
    return {"model": version.model, "version": version.number}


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


def delete_model(database: Database, model: str) -> None:
    """Delete a model. It is gone at once, and if this is cut off the next write clears what is left."""

    def hide(query: Query) -> list[Row]:
        query("models/lock", model=model)
        return query("models/hide", model=model, owner=unfinished.owner())

    for row in database.together(hide):
        unfinished.delete(database, row["label"], row["id"])


def origins_of(database: Database, model: str) -> dict[int, str]:
    """Return what each import of a model came from, by its version's number."""
    return {row["number"]: row["origin"] for row in database.query("models/origins", model=model)}


def _version(row: Row) -> Version:
    return Version(**row | {"created": row["created"].to_native(), "renamed": json.loads(row["renamed"])})
