"""Stores what was read from files as a version of a model, and keeps what people have changed meanwhile."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from whatelse.api import files as reading
from whatelse.api import merges
from whatelse.api.files import FileName
from whatelse.model.definition import Model
from whatelse.revisions.differences import differences, summary
from whatelse.revisions.merging import Side
from whatelse.revisions.pieces import shown
from whatelse.store import versions
from whatelse.store.model_reader import read_imported
from whatelse.store.model_writer import Draft, digest_of, write_next
from whatelse.store.versions import Version

if TYPE_CHECKING:
    from whatelse.api.connection import Connection

_INVENTORY = "inventory"
_WHOLE = "whole file"  # a model file that names no version, and so replaces the model
_ADVICE = "Import again with --prefer mine to let the file win these, or with --prefer theirs to keep the model's."


@dataclass(frozen=True)
class Imported:
    """The version that now holds an import. It is not `new` if the model was already so.

    `changes` says how it differs from the version before.
    """

    model: str
    version: int
    elements: int
    warnings: list[str]
    new: bool
    changes: Sequence[str] = ()


def store_import(
    space: "Connection",
    loaded: reading.Loaded,
    files: Sequence[FileName],
    message: str | None,
    prefer: Side | None = None,
) -> Imported:
    """Store a model as its next version, unless nothing is new. `prefer` settles conflicts; "mine" is the file."""
    message = message or f"Imported {', '.join(Path(file).name for file in files)}"
    tables = not any(Path(file).suffix.lower() in reading.MODEL_SUFFIXES for file in files)
    job = _Import(space, replace(loaded, source=None) if tables else loaded, message, merges.side(prefer))
    version, new = write_next(space._database, loaded.model.name, job.propose, space._author, space._progress)
    return Imported(version.model, version.number, version.elements, job.warnings, new, job.changes)


class _Import:
    """Works out the next version, and what to tell the user about it."""

    def __init__(self, space: "Connection", loaded: reading.Loaded, message: str, prefer: Side | None) -> None:
        self.warnings, self.changes = list(loaded.warnings), list[str]()
        self._space, self._prefer, self._source = space, prefer, loaded.source
        self._mark: str | None = loaded.source.data.get("based_on") if loaded.source else None
        self._draft = Draft(loaded.model, message, source=loaded.source)
        self._digest, self._settled = digest_of(loaded.model), False

    def propose(self, history: list[Version]) -> Draft | None:
        if history and history[-1].digest == self._digest:
            return None
        origins = versions.origins_of(self._space._database, self._draft.model.name)
        origin, base = self._lineage(history, origins)
        draft = replace(self._draft, origin=origin, based_on=base.number if base else None)
        if not history:
            return draft
        if base is None:
            self._warn_of_replacing(history)
        else:
            imported = read_imported(self._space._database, base) if origins.get(base.number) == origin else None
            if imported or base.digest != history[-1].digest:
                draft = self._merged(draft, history, base, imported or self._space._model(base))
        if draft.imported and not self._settled and digest_of(draft.model) == history[-1].digest:
            self.warnings.append(f"{history[-1]} has changes that this file lacks, and they stay.")
            return None
        old = self._space._model(history[-1])
        self.changes = [*map(str, differences(old, draft.model))] if self._source else summary(old, draft.model)
        return draft

    def _lineage(self, history: list[Version], origins: dict[int, str]) -> tuple[str, Version | None]:
        """Return the import's origin, and its base: the last import from there, or else the version that it names."""
        origin, named = _INVENTORY, None
        if self._source:
            if not (named := merges.marked(self._mark or "", history)):
                return _WHOLE, None
            # Someone who goes on editing one exported file builds on their own last import of it.
            path = Path(self._source.file).resolve()
            origin = hashlib.sha256(ascii((self._space._author, str(path), named.number)).encode()).hexdigest()
        undone = set()
        for version in reversed(history):
            if version.number in undone:
                continue
            undone.add(version.undoes)
            if origins.get(version.number) == origin:
                return origin, version
            if origins.get(version.number) == _WHOLE and not named:
                break
        return origin, named

    def _merged(self, draft: Draft, history: list[Version], base: Version, old: Model) -> Draft:
        model, clashes = merges.merged(self._space, history, base, old, draft.model, self._prefer, _ADVICE)
        self._settled = bool(clashes)  # worth a version even if the model stays, or the next import would clash again
        for clash in clashes:
            kept, lost = (clash.mine, clash.theirs) if self._prefer == "mine" else (clash.theirs, clash.mine)
            self.warnings.append(f"Both sides changed {clash.what}: kept {shown(kept)}, not {shown(lost)}.")
        return replace(draft, model=model, imported=draft.model, source=None)

    def _warn_of_replacing(self, history: list[Version]) -> None:
        if history[-1].based_on is None and not self._mark:
            return
        if self._mark:
            why = f'is based on "{self._mark}", which is no version of this model here'
        else:
            why = "names no version that it is based on" if self._source else "has no earlier one to be merged with"
        self.warnings.append(f"This import {why}, so it replaces {history[-1]}; `whatelse undo` brings that back.")
