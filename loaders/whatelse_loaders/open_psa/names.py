"""The definitions in Open-PSA files, and what each reference to one means."""

import keyword
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from whatelse.errors import InputError, Problem, suggest
from whatelse_loaders.open_psa.tags import Tag

EVENTS = ("gate", "basic-event", "house-event")
_CONTAINERS = ("define-fault-tree", "define-component", "define-event-tree")
_KINDS = (*EVENTS, "parameter", "initiating-event", "event-tree", "sequence", "branch", "functional-event")


@dataclass(frozen=True, eq=False)
class Definition:
    """`scope` names the trees and components around it, and `name` is its path where it is private."""

    kind: str
    name: str
    scope: tuple[str, ...]
    tag: Tag


class Definitions:
    """Everything that some files define. What is not supported is refused here by name, all at once."""

    def __init__(self, roots: Sequence[Tag]) -> None:
        self.all: list[Definition] = []
        self._by_path: dict[tuple[str, str], Definition] = {}
        if problems := [problem for root in roots for problem in self._gather(root, (), private=False)]:
            raise InputError(*problems)

    def _gather(self, holder: Tag, scope: tuple[str, ...], private: bool) -> Iterator[Problem]:
        for tag in holder.children:
            kind = tag.kind.removeprefix("define-")
            hidden = tag.attributes.get("role", "private" if private else "public") == "private"
            if kind in _KINDS and kind != tag.kind:
                yield from self._add(kind, tag, scope, hidden or kind in ("branch", "functional-event"))
            elif tag.kind not in (*_CONTAINERS, "model-data", "initial-state"):
                yield tag.problem("is not supported")
            if tag.kind in _CONTAINERS:
                yield from self._gather(tag, (*scope, tag["name"]), hidden)
            elif tag.kind == "model-data":
                yield from self._gather(tag, scope, private)

    def _add(self, kind: str, tag: Tag, scope: tuple[str, ...], private: bool) -> Iterator[Problem]:
        path = ".".join((*scope, tag["name"]))
        self.all.append(definition := Definition(kind, path if private else tag["name"], scope, tag))
        for name in {path, definition.name}:
            if (earlier := self._by_path.setdefault((_family(kind), name), definition)) is not definition:
                yield tag.problem(f"is already defined, at {earlier.tag.file}:{earlier.tag.line}")
                return

    def of(self, kind: str) -> list[Definition]:
        return [definition for definition in self.all if definition.kind == kind]

    def get(self, kind: str, name: str, scope: Sequence[str] = ()) -> Definition | None:
        """Look for a name in its own scope, then in those around it, and last among the public ones."""
        paths = (".".join((*scope[:depth], name)) for depth in reversed(range(len(scope) + 1)))
        found = (self._by_path.get((_family(kind), path)) for path in paths)
        return next((each for each in found if each and kind in (each.kind, "event")), None)

    def find(self, tag: Tag, scope: Sequence[str], kind: str | None = None, attribute: str = "name") -> Definition:
        """Return what a tag refers to."""
        kind, name = kind or tag.kind, tag[attribute]
        if found := self.get(kind, name, scope):
            return found
        known = [each.name for each in self.all if _family(each.kind) == _family(kind)]
        advice = suggest(name, known) or "; import the file that defines it too"
        raise InputError(tag.problem(f'refers to the {kind.replace("-", " ")} "{name}", which is not defined{advice}'))


def _family(kind: str) -> str:
    return "event" if kind in EVENTS else kind


class Names:
    """Gives each Open-PSA name one that a model can use, and no two the same."""

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        self.given: dict[str, str] = {}
        self._taken = {"now", "true", "false", *keyword.kwlist, *reserved}

    def __call__(self, original: str) -> str:
        if original not in self.given:
            stem = re.sub(r"\W", "_", unicodedata.normalize("NFKC", original))[:150].strip("_")
            stem = stem if stem.isidentifier() else f"n_{re.sub(r'[^A-Za-z0-9]', '_', stem)}"
            name, number = stem, 1
            while name in self._taken:
                name = f"{stem}_{(number := number + 1)}"
            self._taken.add(name)
            self.given[original] = name
        return self.given[original]
