"""Reads the rows of tables as entries: assets, and the connections between them."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from whatelse.library.assets import NEED
from whatelse.library.catalogue import words
from whatelse.library.commodities import SYNONYMS
from whatelse.model.values import LONGEST_TEXT, Value
from whatelse_loaders import quantities
from whatelse_loaders.columns import Column, Roles
from whatelse_loaders.notes import Notes, Spot, some
from whatelse_loaders.quantities import is_nothing
from whatelse_loaders.tables import Row, Table

_READERS: dict[str, Callable[[str, str, bool], Value]] = {
    "load": quantities.kilowatts,
    "runtime": quantities.duration,
    "start_time": quantities.duration,
    "repair_time": quantities.duration,
}
_TOTAL = re.compile(r"(grand |sub-? ?)?(totals?|sum)(:| .*)?", re.IGNORECASE)
_NOTE = re.compile(r"([#*]|(notes?|n\.?b|source|remarks?|comments?)\s*:).*|(\S+ ){4,}.*", re.IGNORECASE)
_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]{1,20})?")
_SURE_COMMA, _SURE_POINT = (re.compile(rf"[0-9]\{mark}([0-9]{{1,2}}|[0-9]{{4,}})(?![0-9.,])") for mark in ",.")
_KEPT = ("type", "building", "criticality")
_RESERVED = ("name", "label", "component")


@dataclass(frozen=True, slots=True)
class Link:
    """A cell that names feeders, what they feed, and the commodity where the table gives it."""

    spot: Spot
    feeders: str
    fed: str
    commodity: str


@dataclass(slots=True)
class Entry:
    """An asset as one row has it. `people` are the cells that name its crew and its watcher."""

    spot: Spot
    id: str
    type_text: str = ""
    table: str = ""
    links: list[Link] = field(default_factory=list)
    parameters: dict[str, Value] = field(default_factory=dict)
    properties: dict[str, Value] = field(default_factory=dict)
    people: dict[str, str] = field(default_factory=dict)


def entries_of(table: Table, roles: Roles, notes: Notes) -> Iterator[Entry | Link]:
    """Yield an entry for each asset, and a link for each connection that has no name of its own."""
    top = Spot(table.file, table.header.line)
    if table.guessed_encoding:
        notes.warn(top, "the file is not UTF-8, so it was read as Windows-1252; check any accented letters")
    for row in table.above:
        notes.warn(Spot(table.file, row.line), f'skipped "{_gist(row)}", which is above the header')
    used = {column.place for columns in roles.values() for column in columns}
    others = [p for p in range(len(table.header.cells)) if p not in used and any(row.cells[p] for row in table.rows)]
    if others:
        fate = "kept on each asset as properties" if "id" in roles else "not kept"
        named = some([f'"{table.header.cells[place] or place + 1}"' for place in others])
        notes.warn(top, f"these columns are ignored by the simulation, and {fate}: {named}")
    if "load" in roles and roles["load"][0].unit in ("", "kva"):
        notes.assume(top, f'The loads in "{roles["load"][0].header}" are taken as kW, unless a cell says otherwise')
    reader = _RowReader(table, roles, others, notes)
    for row in table.rows:
        yield from reader.read(row)


class _RowReader:
    def __init__(self, table: Table, roles: Roles, others: list[int], notes: Notes) -> None:
        self._table, self._roles, self._notes = table, roles, notes
        self._kept: dict[str, int] = {role: roles[role][0].place for role in _KEPT if role in roles}
        for place in others:
            key = "_".join(re.findall(r"[^\W_]+", table.header.cells[place].lower()))[:100] or f"column_{place + 1}"
            self._kept[f"{key}_{place + 1}" if key in self._kept or key in _RESERVED else key] = place
        self._numeric = {p for p in others if all(_NUMBER.fullmatch(r.cells[p]) for r in table.rows if r.cells[p])}
        figures = " ".join(row.cells[roles[role][0].place] for role in _READERS if role in roles for row in table.rows)
        comma, point = bool(_SURE_COMMA.search(figures)), bool(_SURE_POINT.search(figures))
        self._decimal_comma = comma if comma != point else table.separator == ";"

    def read(self, row: Row) -> Iterator[Entry | Link]:
        spot, name = Spot(self._table.file, row.line), self._cell(row, "id")
        if why := self._why_skipped(row, name):
            self._notes.warn(spot, f'skipped "{_gist(row)}", which {why}')
            return
        if len(name) > LONGEST_TEXT:
            self._notes.error(spot, f"an id is longer than the limit of {LONGEST_TEXT:,} characters")
            return
        said = words(self._cell(row, "commodity"))
        commodity = next((SYNONYMS[word] for word in said if word in SYNONYMS), "_".join(said))
        start, end = self._cell(row, "from"), self._cell(row, "to")
        if "to" in self._roles and not (start and end):
            self._notes.error(spot, f'the connection "{_gist(row)}" lacks one of its ends', "it is skipped")
        elif not name:
            yield Link(spot, start, end, commodity)
        else:
            entry = Entry(spot, name, self._cell(row, "type"), "" if "type" in self._roles else self._table.name)
            entry.links = [Link(spot, start, name, commodity), Link(spot, name, end, commodity)] if end else []
            for role, carried in (("fed_from", commodity), ("needs", NEED)):
                cells = ((row.cells[column.place], column) for column in self._roles.get(role, ()))
                entry.links += [
                    Link(spot, cell, name, c.commodity or carried) for cell, c in cells if not is_nothing(cell)
                ]
            self._describe(entry, row)
            yield entry

    def _describe(self, entry: Entry, row: Row) -> None:
        entry.people = {role: cell for role in ("crew", "watcher") if (cell := self._cell(row, role))}
        for key, place in self._kept.items():
            if not is_nothing(cell := row.cells[place]):
                number = place in self._numeric
                entry.properties[key] = (float if "." in cell else int)(cell) if number else cell[:LONGEST_TEXT]
        for role, read in _READERS.items():
            if cell := self._cell(row, role):
                column: Column = self._roles[role][0]
                try:
                    entry.parameters[role] = read(cell, column.unit, self._decimal_comma)
                except ValueError as error:
                    self._notes.error(entry.spot, f'{entry.id}: "{cell[:80]}" under "{column.header}" {error}')

    def _cell(self, row: Row, role: str) -> str:
        cell = row.cells[self._roles[role][0].place] if role in self._roles else ""
        return "" if is_nothing(cell) else cell

    def _why_skipped(self, row: Row, name: str) -> str | None:
        filled = [cell for cell in row.cells if cell]
        placed = any(row.cells[column.place] for role in ("fed_from", "to") for column in self._roles.get(role, ()))
        if row.cells == self._table.header.cells:
            return "repeats the header"
        if _TOTAL.fullmatch(filled[0]) and not placed and self._cell(row, "type") in ("", filled[0]):
            return "is a total"
        if len(filled) == 1 < len(row.cells) and _NOTE.fullmatch(filled[0]):
            return "is a note"
        return None if name or "to" in self._roles else "has no id"


def _gist(row: Row) -> str:
    return ", ".join(filter(None, row.cells))[:60]
