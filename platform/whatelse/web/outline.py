"""The outline of a model: its elements, their groups and their dependencies, without their event graphs.

It is read in a fraction of the time that the whole model takes, and is all that most screens need.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from whatelse.errors import InputError, suggest
from whatelse.store.database import Database
from whatelse.store.versions import Version, located

_NUMBERING = re.compile(r"[\d_]+$")


class Entry(NamedTuple):
    """An element. `needs` names those that it depends on, and `ends` the nodes that an edge of a network joins."""

    name: str
    label: str
    building: Any
    type: Any
    component: Any
    network: Any
    x: Any
    y: Any
    ends: list[str] | None
    bookkeeping: bool
    needs: list[str]


@dataclass(frozen=True)
class Outline:
    entries: dict[str, Entry]

    @cached_property
    def real(self) -> list[str]:
        """The elements that stand for something on the site."""
        return [name for name, entry in self.entries.items() if not entry.bookkeeping]

    @cached_property
    def dependents(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {name: [] for name in self.entries}
        for entry in self.entries.values():
            for other in entry.needs:
                found[other].append(entry.name)
        return found

    @cached_property
    def grouped_by(self) -> str:
        """Buildings where the model knows any, else networks, else types."""
        known = (key for key in ("building", "network") if any(getattr(e, key) for e in self.entries.values()))
        return next(known, "type")

    @cached_property
    def group_of(self) -> dict[str, str]:
        def group(entry: Entry) -> str:
            if self.grouped_by != "type":
                return str(getattr(entry, self.grouped_by) or "Site-wide")
            return str(entry.type or _NUMBERING.sub("", entry.name) or entry.name)

        return {name: group(entry) for name, entry in self.entries.items()}

    @cached_property
    def groups(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for name in self.real:
            found[self.group_of[name]].append(name)
        return dict(found)

    @cached_property
    def group_needs(self) -> dict[str, list[str]]:
        """The groups that each group depends on."""
        found: dict[str, dict[str, None]] = {group: {} for group in self.groups}
        for name in self.real:
            found[self.group_of[name]] |= {self.group_of[other]: None for other in self.entries[name].needs}
        return {group: [other for other in others if other != group] for group, others in found.items()}

    def find(self, text: str) -> Entry:
        """Return the element with this name, or else this label."""
        found = self.entries.get(text) or next((e for e in self.entries.values() if e.label == text), None)
        if not found:
            raise InputError(f'the model has no element "{text}"{suggest(text, self.entries)}')
        return found

    def search(self, text: str) -> list[Entry]:
        """Return the elements whose name, label, type or building holds every word; exact matches first."""
        wanted = text.casefold()
        found = [entry for entry, words in self._searched if all(word in words for word in wanted.split())]
        return sorted(found, key=lambda entry: wanted not in (entry.name.casefold(), entry.label.casefold()))

    def around(self, names: Iterable[str], most: int, reach: int = 1) -> list[str]:
        """Return some elements, and as many as fit of those within `reach` dependencies of them."""
        near = dict.fromkeys(list(dict.fromkeys(names))[:most])
        ring: Sequence[str] = list(near)
        for _ in range(reach):
            ties = (other for name in ring for other in (*self.entries[name].needs, *self.dependents[name]))
            ring = [other for other in dict.fromkeys(ties) if other not in near][: most - len(near)]
            near |= dict.fromkeys(ring)
        return list(near)

    @cached_property
    def _searched(self) -> list[tuple[Entry, str]]:
        return [(e, f"{e.name} {e.label} {e.type or ''} {e.building or ''}".casefold()) for e in self.entries.values()]


def read_outline(database: Database, version: Version) -> Outline:
    rows = database.query("web/outline", **located(version))[0]["elements"]
    entries = {row[0]: Entry(*row) for row in rows}
    # What only keeps the books, such as the selector of failures, is tied to everything and would hide the rest.
    for entry in entries.values():
        ties = () if entry.bookkeeping else dict.fromkeys((*entry.needs, *(entry.ends or ())))
        entry.needs[:] = [other for other in ties if other in entries and not entries[other].bookkeeping]
    return Outline(entries)
