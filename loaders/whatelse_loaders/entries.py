"""Reads the rows of tables as entries: assets, and the connections between them."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from whatelse.library.assets import NEED
from whatelse.library.catalogue import Catalogue, words
from whatelse.library.commodities import SYNONYMS
from whatelse.model.values import LONGEST_TEXT, Value
from whatelse_loaders import quantities
from whatelse_loaders.cells import Figures, one_line, parameter_named, property_readers
from whatelse_loaders.columns import LINKING, Column, Layout
from whatelse_loaders.headers import IGNORE
from whatelse_loaders.ids import key_of
from whatelse_loaders.notes import Notes, Spot
from whatelse_loaders.options import Options
from whatelse_loaders.quantities import is_nothing
from whatelse_loaders.tables import Row

_READERS: dict[str, Callable[[str, str, bool], Value]] = {
    "load": quantities.kilowatts,
    "runtime": quantities.duration,
    "start_time": quantities.duration,
    "repair_time": quantities.duration_or_range,
}
_TOTAL = re.compile(r"((sub-? ?)?totals?|sum|summe|gesamt)\b.*|.*\b(sub)?totals?( ?\(.*\))?:?", re.IGNORECASE)
_NOTE = re.compile(r"([#*`]|[\w. ]{2,20}:( |$)).*|(\S+ ){4,}.*|(end of|page \d).*", re.IGNORECASE)
_HEADING = re.compile(r"[-=~ ]*(?:[^\W\d_]+(?: [\w&]+)*)?[-=~: ]*")
_LINK_ROLES = ("fed_from", "needs", "feeds")


@dataclass(frozen=True, slots=True)
class Link:
    """A cell that names feeders, what they feed, and the commodity where the table gives it."""

    spot: Spot
    feeders: str
    fed: str
    commodity: str
    header: str = ""


class Setting(NamedTuple):
    """A cell under a header that names a parameter. How to read it depends on the asset's type."""

    cell: str
    column: Column
    figures: Figures


@dataclass(slots=True)
class Entry:
    """An asset as one row has it. `people` are the cells that name its crew and its watcher.

    `type_text` is its table's unless the row `states_type`, and any `meanings` are matched in its place.
    A row that only `adds_feeds` may repeat an id.
    """

    spot: Spot
    id: str
    type_text: str = ""
    states_type: bool = False
    meanings: Sequence[str] = ()
    adds_feeds: bool = False
    links: list[Link] = field(default_factory=list)
    parameters: dict[str, Value] = field(default_factory=dict)
    settings: dict[str, Setting] = field(default_factory=dict)
    properties: dict[str, Value] = field(default_factory=dict)
    people: dict[str, str] = field(default_factory=dict)


def entries_of(
    layout: Layout, named: set[str], several: bool, known: Catalogue, options: Options, notes: Notes
) -> Iterator[Entry | Link]:
    """Yield an entry for each asset, and a link for each connection that has no name of its own.

    `named` holds the keys of the ids that any cell refers to, and `several` says that there are other tables.
    """
    table, others = layout.table, layout.others()
    if table.guessed_encoding:
        advice = "if letters look wrong, name its code page with --encoding"
        notes.warn(layout.top, f"the file is not UTF-8, so its encoding is taken to be Windows-1252; {advice}")
    for line, text in [
        *((r.line, f'skipped "{_gist(r)}", which is above the header') for r in table.above),
        *table.remarks,
    ]:
        notes.warn(Spot(table.file, line), text)
    free = (column for column in others if all(column.place != c.place for c in layout.roles.get(IGNORE, ())))
    settings = {name: column for column in free if (name := parameter_named(column.header, known))}
    if ignored := [column for column in others if column not in settings.values() or "id" not in layout.roles]:
        fate = "kept on each asset as properties" if "id" in layout.roles else "not kept"
        listed = ", ".join(f'"{column.header or column.place + 1}"' for column in ignored)
        notes.warn(layout.top, f"these columns are ignored by the simulation, and {fate}: {listed}")
    counted = [*(layout.roles[role][0] for role in _READERS if role in layout.roles), *settings.values()]
    reader = _RowReader(layout, named, Figures(layout, counted, options.decimal, notes), settings, notes)
    adds_feeds = several and layout.lists_only_feeds() and not others
    for row in table.rows:
        if item := reader.read(row, adds_feeds):
            yield item


class _RowReader:
    def __init__(
        self, layout: Layout, named: set[str], figures: Figures, settings: dict[str, Column], notes: Notes
    ) -> None:
        self._layout, self._table, self._roles, self._notes = layout, layout.table, layout.roles, notes
        self._named, self._figures, self._settings = named, figures, settings
        self._properties = property_readers(layout)
        self._linking = [column.place for role in LINKING for column in layout.roles.get(role, ())]
        # Where nearly every row has a type, one with nothing but a word in it is the heading of a section.
        self._has_headings = 2 * len(layout.cells("type")) > len(layout.table.rows)

    def read(self, row: Row, adds_feeds: bool) -> Entry | Link | None:
        spot, name = Spot(self._table.file, row.line), self._cell(row, "id").replace("\n", " ")
        start, end = self._cell(row, "from"), self._cell(row, "to")
        if why := self._why_skipped(row, name):
            self._notes.warn(spot, f'skipped "{_gist(row)}", which {why}')
        elif len(name) > LONGEST_TEXT // 2:
            self._notes.error(spot, f"an id is longer than the limit of {LONGEST_TEXT // 2} characters")
        elif "to" in self._roles and not (start and end):
            self._notes.error(spot, f'the connection "{_gist(row)}" lacks one of its ends', "it is skipped")
        elif name:
            return self._entry(row, Entry(spot, name, adds_feeds=adds_feeds), start, end)
        else:
            return Link(spot, start, end, self._commodity(row))
        return None

    def _entry(self, row: Row, entry: Entry, start: str, end: str) -> Entry:
        spot, name, commodity = entry.spot, entry.id, self._commodity(row)
        entry.type_text = one_line(self._cell(row, "type")) or self._layout.type_text
        entry.states_type = bool(self._cell(row, "type"))
        entry.meanings = self._layout.meanings.get(entry.type_text, ())
        entry.links = [Link(spot, start, name, commodity), Link(spot, name, end, commodity)] if end else []
        for role in _LINK_ROLES:
            for column in self._roles.get(role, ()):
                if not is_nothing(cell := row.cells[column.place]):
                    ends = (name, cell) if role == "feeds" else (cell, name)
                    carried = NEED if role == "needs" else column.commodity or commodity
                    entry.links.append(Link(spot, *ends, carried, column.header))
        entry.people = {role: one_line(cell) for role in ("crew", "watcher") if (cell := self._cell(row, role))}
        for key, (place, value_of) in self._properties.items():
            if not is_nothing(cell := row.cells[place]):
                entry.properties[key] = value_of(cell)
        for key, column in self._settings.items():
            if not is_nothing(cell := row.cells[column.place]):
                entry.settings[key] = Setting(cell, column, self._figures)
        for role, read in _READERS.items():
            if cell := self._cell(row, role):
                column = self._roles[role][0]
                try:
                    entry.parameters[role] = self._figures.read(read, cell, column, spot)
                except ValueError as error:
                    self._notes.error(spot, f'{name}: "{one_line(cell)[:80]}" under "{column.header}" {error}')
        return entry

    def _commodity(self, row: Row) -> str:
        said = words(self._cell(row, "commodity"))
        if said in (("need",), ("needs",), ("dependency",), ("control",)):
            return NEED
        return next((SYNONYMS[word] for word in said if word in SYNONYMS), "_".join(said))

    def _cell(self, row: Row, role: str) -> str:
        cell = row.cells[self._roles[role][0].place] if role in self._roles else ""
        return "" if is_nothing(cell) else cell

    def _why_skipped(self, row: Row, name: str) -> str | None:
        filled = [cell for cell in row.cells if cell]
        if row.cells == self._table.header.cells:
            return "repeats the header"
        if name and key_of(name) in self._named:
            return None
        linked = sum(not is_nothing(cell := row.cells[p]) and not _TOTAL.fullmatch(cell[:80]) for p in self._linking)
        label = name or next((cell for cell in filled if not cell[0].isdigit()), "")
        if not linked and _TOTAL.fullmatch(label[:80]) and self._cell(row, "type") in ("", label):
            return "is a total"
        if len(filled) == 1 < len(row.cells) and _NOTE.fullmatch(one_line(filled[0])[:200]):
            return "is a note"
        if len(filled) == 1 and self._has_headings and _HEADING.fullmatch(filled[0][:80]):
            return "is a heading"
        return None if name or ("to" in self._roles and linked) else "has no id"


def _gist(row: Row) -> str:
    return one_line(", ".join(filter(None, row.cells)))[:60]
