"""Finds the stored versions of models."""

from dataclasses import dataclass, field
from datetime import datetime

from whatelse.errors import InputError, suggest
from whatelse.store.database import Database, Row


@dataclass(frozen=True)
class Version:
    """One version of a model. It never changes."""

    model: str
    number: int
    author: str
    message: str
    created: datetime
    elements: int
    digest: str = field(repr=False)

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


def _version(row: Row) -> Version:
    return Version(**row | {"created": row["created"].to_native()})
