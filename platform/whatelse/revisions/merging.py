"""Merges two sets of changes that were made to the same model."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from whatelse.errors import InputError, Problem
from whatelse.model.definition import Model
from whatelse.revisions import pieces
from whatelse.revisions.pieces import ABSENT, Path, same
from whatelse.revisions.selectors import numbered

Side = Literal["mine", "theirs"]
"""Mine is the change that is being made; theirs is what has been stored meanwhile."""


@dataclass(frozen=True)
class Clash:
    """A piece that both sides changed, in different ways. Each value is a model file's data, or None for nothing."""

    subject: str
    what: str
    base: Any
    theirs: Any
    mine: Any

    def __str__(self) -> str:
        base, theirs, mine = (pieces.shown(data) for data in (self.base, self.theirs, self.mine))
        return f"{self.what}\n  was:    {base}\n  theirs: {theirs}\n  mine:   {mine}"


class ConflictError(InputError):
    """A change does not go with those made since its version. Nothing was stored; `clashes` holds both sides."""

    clashes: tuple[Clash, ...]

    def __init__(self, *problems: Problem | str, clashes: Iterable[Clash] = ()) -> None:
        super().__init__(*problems)
        self.clashes = tuple(clashes)


def merge(base: Model, theirs: Model, mine: Model, prefer: Side = "theirs") -> tuple[Model, list[Clash]]:
    """Return a model, not yet checked, with the changes of both sides, and the clashes, in which `prefer` won."""
    merging = _Merging(prefer)
    base, theirs, mine = (numbered(model, blank=True) for model in (base, theirs, mine))
    return numbered(merging.inside(base, theirs, mine, ())), merging.clashes


class _Merging:
    def __init__(self, prefer: Side) -> None:
        self.clashes: list[Clash] = []
        self._prefer = prefer

    def merged(self, base: Any, theirs: Any, mine: Any, path: Path) -> Any:
        if same(base, mine):
            return theirs
        if same(base, theirs) or same(theirs, mine):
            return mine
        if base is ABSENT and len(path) == 2 and path[0] == "sections" and isinstance(mine, dict | list):
            base = type(mine)()
        return self.inside(base, theirs, mine, path)

    def inside(self, base: Any, theirs: Any, mine: Any, path: Path) -> Any:
        was, other, own = map(pieces.children, (base, theirs, mine))
        if was is None or other is None or own is None or type(theirs) is not type(mine):
            return self._clash(base, theirs, mine, path)
        listed = isinstance(mine, tuple | list) and path != ("assumptions",)
        if listed and _both_replace(was, other, own):
            return self._clash(base, theirs, mine, path)
        mine_moved, theirs_moved = _reorders(own, was), _reorders(other, was)
        if mine_moved and theirs_moved and _reorders(own, other) and pieces.order_matters(path):
            self._clash(list(was), list(other), list(own), path)
            mine_moved = self._prefer == "mine"
        found = {
            key: self.merged(was.get(key, ABSENT), other.get(key, ABSENT), own.get(key, ABSENT), (*path, key))
            for key in (_woven(own, other) if mine_moved else _woven(other, own))
        }
        return pieces.rebuilt(mine, {key: piece for key, piece in found.items() if piece is not ABSENT})

    def _clash(self, base: Any, theirs: Any, mine: Any, path: Path) -> Any:
        sides = map(pieces.data_of, (base, theirs, mine))
        self.clashes.append(Clash(pieces.subject_of(path), pieces.in_words(path), *sides))
        return mine if self._prefer == "mine" else theirs


def _both_replace(base: Mapping[str, Any], one: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    """A list's items go by their content, so two edits of one item look like one removal and two additions."""
    new_in_one, new_in_other = one.keys() - base.keys(), other.keys() - base.keys()
    return bool(base.keys() - one.keys() - other.keys()) and new_in_one != new_in_other


def _reorders(one: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    return [key for key in one if key in other] != [key for key in other if key in one]


def _woven(main: Mapping[str, Any], other: Mapping[str, Any]) -> list[str]:
    """Return the keys of `main`, with each that only `other` has just before the one that follows it there."""
    before: dict[str, list[str]] = {}
    waiting: list[str] = []
    for key in other:
        if key in main:
            before[key], waiting = waiting, []
        else:
            waiting.append(key)
    return [each for key in main for each in (*before.get(key, ()), key)] + waiting
