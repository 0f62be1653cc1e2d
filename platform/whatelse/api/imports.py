"""Stores what was read from files as a version of a model."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from whatelse.api import files as reading
from whatelse.api.files import FileName
from whatelse.store.model_writer import write_model

if TYPE_CHECKING:
    from whatelse.api.connection import Connection


@dataclass(frozen=True)
class Imported:
    """The version that now holds an import. It is not `new` if the model was already so."""

    model: str
    version: int
    elements: int
    warnings: list[str]
    new: bool
    changes: Sequence[str] = ()


def store_import(
    space: "Connection", loaded: reading.Loaded, files: Sequence[FileName], message: str | None
) -> Imported:
    """Store a model as its next version, unless nothing is new."""
    message = message or f"Imported {', '.join(Path(file).name for file in files)}"
    version, new = write_model(space._database, loaded.model, space._author, message, loaded.source, space._progress)
    return Imported(version.model, version.number, version.elements, loaded.warnings, new)
