"""Reads the rows of tables as entries: assets, and the connections between them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from whatelse.library.assets import NEED
from whatelse.library.catalogue import Catalogue, words
from whatelse.library.commodities import SYNONYMS
from whatelse.model.values import LONGEST_TEXT, Value
from whatelse_loaders import quantities
from whatelse_loaders.inventories.cells import Figures, one_line, parameter_named, property_readers
from whatelse_loaders.inventories.columns import Column, Layout
from whatelse_loaders.inventories.headers import IGNORE
from whatelse_loaders.inventories.notes import Notes, Spot
from whatelse_loaders.inventories.options import Options
from whatelse_loaders.inventories.rows import gist, sifted
from whatelse_loaders.quantities import is_nothing
from whatelse_loaders.tables import Row

_READERS: dict[str, Callable[[str, str, bool], Value]] = {
    "load": quantities.kilowatts,
    "runtime": quantities.duration,
    "start_time": quantities.duration,
    "repair_time": quantities.duration_or_range,
}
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
    layout = sifted(layout, named, notes)
    table, others = layout.table, layout.others()
    free = (column for column in others if all(column.place != c.place for c in layout.roles.get(IGNORE, ())))
    settings = {name: column for column in free if (name := parameter_named(column.header, known))}
    if ignored := [column for column in others if column not in settings.values() or "id" not in layout.roles]:
        fate = "kept on each asset as properties" if "id" in layout.roles else "not kept"
        listed = ", ".join(f'"{column.header or column.place + 1}"' for column in ignored)
        notes.warn(layout.top, f"these columns are ignored by the simulation, and {fate}: {listed}")
    counted = [*(layout.roles[role][0] for role in _READERS if role in layout.roles), *settings.values()]
    reader = _RowReader(layout, Figures(layout, counted, options.decimal, notes), settings, notes)
    adds_feeds = several and layout.lists_only_feeds() and not others
    for row in table.rows:
        if item := reader.read(row, adds_feeds):
            yield item


class _RowReader:
    def __init__(self, layout: Layout, figures: Figures, settings: dict[str, Column], notes: Notes) -> None:
        self._layout, self._table, self._roles, self._notes = layout, layout.table, layout.roles, notes
        self._cell, self._figures, self._settings = layout.cell, figures, settings
        self._properties = property_readers(layout, notes)

    def read(self, row: Row, adds_feeds: bool) -> Entry | Link | None:
        spot, name = Spot(self._table.file, row.line), self._cell(row, "id").replace("\n", " ")
        start, end = self._cell(row, "from"), self._cell(row, "to")
        if len(name) > LONGEST_TEXT // 2:
            self._notes.error(spot, f"an id is longer than the limit of {LONGEST_TEXT // 2} characters")
        elif "to" in self._roles and not (start and end):
            self._notes.error(spot, f'the connection "{gist(row)}" lacks one of its ends', "it is skipped")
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
