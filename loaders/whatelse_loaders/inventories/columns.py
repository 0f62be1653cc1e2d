"""Settles what each column of a table holds, from its header and, where that leaves a doubt, from its cells."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from whatelse.errors import some
from whatelse_loaders.inventories import headers
from whatelse_loaders.inventories.headers import HEADERS, IGNORE, LISTS, UNITS, plain
from whatelse_loaders.inventories.ids import key_of, keys_named, readings
from whatelse_loaders.inventories.notes import Notes, Spot
from whatelse_loaders.inventories.options import TableOptions
from whatelse_loaders.quantities import is_nothing
from whatelse_loaders.tables import Row, Table

LINKING = (*LISTS, "from", "to")
_VAGUE = re.compile(r".+source|.*(supply|input)")


@dataclass(frozen=True, slots=True)
class Column:
    """A column's place and header, its unit, and the commodity of a column of feeds."""

    place: int
    header: str
    unit: str = ""
    commodity: str = ""


@dataclass
class Layout:
    """A table, and the columns of each role.

    `holds` names a known export. `meanings` gives, for the text of a type, the texts to match in its place.
    `type_text` is the type of rows that give none.
    """

    table: Table
    options: TableOptions
    roles: dict[str, list[Column]] = field(default_factory=dict)
    holds: str = ""
    meanings: Mapping[str, Sequence[str]] = field(default_factory=dict)
    type_text: str = ""

    @property
    def top(self) -> Spot:
        return Spot(self.table.file, self.table.header.line)

    def cell(self, row: Row, role: str) -> str:
        """Return a row's cell of a role, or "" if it says nothing."""
        cell = row.cells[self.roles[role][0].place] if role in self.roles else ""
        return "" if is_nothing(cell) else cell

    def cells(self, *roles: str) -> list[str]:
        """Return the cells of some roles that say something."""
        places = [column.place for role in roles for column in self.roles.get(role, ())]
        return [cell for place in places for cell in self.table.column(place) if not is_nothing(cell)]

    def others(self) -> list[Column]:
        """Return the columns that have no role, and are not empty."""
        used = {column.place for role, columns in self.roles.items() if role != IGNORE for column in columns}
        found = (Column(place, header) for place, header in enumerate(self.table.header.cells) if place not in used)
        return [column for column in found if any(row.cells[column.place] for row in self.table.rows)]

    def lists_only_feeds(self) -> bool:
        """Whether it has just ids and what feeds them, as a table that adds connections to another has."""
        return "id" in self.roles and self.roles.keys() <= {"id", *LISTS, "commodity", IGNORE} and len(self.roles) > 1

    def give(self, role: str, places: Sequence[int]) -> None:
        for place in sorted(places):
            header = self.table.header.cells[place]
            unit = self.options.units.get(role, "").lower() or headers.unit(header, role)
            carried = headers.commodity(header) if role in ("fed_from", "feeds") else ""
            self.roles.setdefault(role, []).append(Column(place, header, unit, carried))

    def candidates(self, role: str) -> list[tuple[int, int]]:
        """Return the rank and place of each free column that could have a role, the surest first."""
        taken = {column.place for columns in self.roles.values() for column in columns}
        cells = enumerate(self.table.header.cells)
        ranks = ((headers.rank(header, role), place) for place, header in cells if place not in taken)
        return sorted((rank, place) for rank, place in ranks if rank is not None)


def settle(layouts: Sequence[Layout], notes: Notes) -> set[str]:
    """Give the columns of all tables their roles. Return the keys of the ids that feeds and connections name."""
    for layout in layouts:
        _take_chosen(layout, notes)
        _take_links(layout, notes)
    _drop_false_feeds(layouts, notes)
    if not any(layout.cells("fed_from", "feeds", "to") for layout in layouts):
        for layout in layouts:
            _take_dependencies_as_feeds(layout, notes)
    named = keys_named(cell for layout in layouts for cell in layout.cells(*LINKING))
    for layout in layouts:
        _take_id(layout, named, notes)
        for role in HEADERS:
            if role not in (*LINKING, "id", *layout.roles):
                _take_one(layout, role, notes)
        _take_units_row(layout, notes)
        _take_commodity(layout)
    return named | keys_named(cell for layout in layouts for cell in layout.cells("crew", "watcher"))


def _take_chosen(layout: Layout, notes: Notes) -> None:
    for role, wanted in layout.options.columns.items():
        keys = set(map(plain, wanted))
        cells = layout.table.header.cells
        exact = [place for place, header in enumerate(cells) if header in wanted]
        places = exact if len(exact) >= len(wanted) else [p for p, header in enumerate(cells) if plain(header) in keys]
        if len(places) > 1 and role not in (*LISTS, IGNORE):
            notes.error(layout.top, f"only one column can hold the {role}, not {_quoted(layout, places)}")
        layout.give(role, places)


def _take_links(layout: Layout, notes: Notes) -> None:
    if connections := _lists_connections(layout):
        for role in ("from", "to"):
            if role not in layout.roles:
                _take_one(layout, role, notes)
    for end, role in () if connections else (("from", "fed_from"), ("to", "feeds")):
        layout.give(role, [column.place for column in layout.roles.pop(end, ())])
    for role in ("needs",) if connections else LISTS:
        found = layout.candidates(role) or (layout.candidates("from")[:1] if role == "fed_from" else [])
        if role in layout.roles or not found:
            continue
        found = _filled(layout, found)
        cells = layout.table.header.cells
        alone = [(rank, place) for rank, place in found if not headers.is_one_of_several(cells[place])]
        passed = [place for rank, place in alone if rank > alone[0][0]]
        layout.give(role, [place for _, place in found if place not in passed])
        if passed:
            _say_choice(layout, role, alone[0][1], passed, notes)


def _drop_false_feeds(layouts: Sequence[Layout], notes: Notes) -> None:
    """A "Data Source" of "survey", or a "Power Supply" of "230 V", is no feeder."""
    doubtful = [
        (layout, column)
        for layout in layouts
        for column in layout.roles.get("fed_from", ())
        if "fed_from" not in layout.options.columns and _VAGUE.fullmatch(plain(column.header))
    ]
    if not doubtful:
        return
    ids = {key_of(cell) for each in layouts for place in _places(each, "id") for cell in each.table.column(place)}
    for layout, column in doubtful:
        cells = {cell for cell in layout.table.column(column.place) if not is_nothing(cell)}
        if cells and ids.isdisjoint(key_of(text) for cell in cells for texts in readings(cell) for text in texts):
            layout.roles["fed_from"].remove(column)
            if not layout.roles["fed_from"]:
                del layout.roles["fed_from"]
            notes.assume(layout.top, f'The column "{column.header}" names no listed asset, so it is not read as feeds')


def _take_dependencies_as_feeds(layout: Layout, notes: Notes) -> None:
    """Where "Depends On" is all there is, it is the site's word for "Fed From"."""
    found = layout.roles.get("needs", ())
    if found and "needs" not in layout.options.columns and all(plain(c.header).startswith("depend") for c in found):
        layout.give("fed_from", [column.place for column in layout.roles.pop("needs")])
        advice = f'if an asset needs all that it names, use --column "needs={found[0].header}"'
        notes.assume(layout.top, f'"{found[0].header}" is taken to name feeders, of which one is enough; {advice}')


def _take_commodity(layout: Layout) -> None:
    """The "Type" or "Service" of connections that are no assets may be what they carry."""
    if "to" not in layout.roles or layout.roles.keys() & {"id", "commodity"} or "type" in layout.options.columns:
        return
    layout.roles.pop("type", None)
    ignored = {column.place for column in layout.roles.get(IGNORE, ())}
    for column in layout.others():
        if column.place not in ignored and plain(column.header).endswith(("type", "kind", "service", "system")):
            cells = {cell for cell in layout.table.column(column.place) if not is_nothing(cell)}
            if cells and all(map(headers.commodity, cells)):
                layout.give("commodity", [column.place])
                return


def _take_id(layout: Layout, named: set[str], notes: Notes) -> None:
    """Of several columns that could name the assets, take the one that the feeds refer to."""
    if "id" in layout.roles or not (found := layout.candidates("id")):
        return
    merits = {}
    for rank, place in found:
        keys = {key_of(cell) for cell in layout.table.column(place) if not is_nothing(cell)}
        merits[place] = (len(keys & named) if "to" not in layout.roles else 0, len(keys), -rank)
    best, *rest = sorted(merits, key=merits.__getitem__, reverse=True)
    if rest and merits[rest[0]] == merits[best] and layout.table.column(best) != layout.table.column(rest[0]):
        _refuse_both(layout, "id", [best, rest[0]], notes)
    elif rest:
        _say_choice(layout, "id", best, rest, notes)
    layout.give("id", [best])


def _take_one(layout: Layout, role: str, notes: Notes) -> None:
    if not (found := _filled(layout, layout.candidates(role))):
        return
    (rank, best), *rest = found
    if rest and rest[0][0] == rank and layout.table.column(best) != layout.table.column(rest[0][1]):
        _refuse_both(layout, role, [best, rest[0][1]], notes)
    elif rest and role in (*UNITS, "from", "to"):
        _say_choice(layout, role, best, [place for _, place in rest], notes)
    layout.give(role, [best])


def _take_units_row(layout: Layout, notes: Notes) -> None:
    """A row of units under the header belongs to the header."""
    if not layout.table.rows:
        return
    row = layout.table.rows[0]
    said = {
        role: row.cells[layout.roles[role][0].place].strip("()[] ").lower() for role in UNITS if role in layout.roles
    }
    if units := {role: unit for role, unit in said.items() if unit in UNITS[role]}:
        for role, unit in units.items():
            layout.roles[role] = [replace(layout.roles[role][0], unit=unit)]
        layout.table = replace(layout.table, rows=layout.table.rows[1:])
        notes.warn(Spot(layout.table.file, row.line), "this row is read as the units of the columns")


def _lists_connections(layout: Layout) -> bool:
    """A table of assets may have "Upstream" and "Downstream" too, but they name its own rows and leave ends open."""
    if layout.roles.keys() & {"fed_from", "feeds"}:
        return False
    ends = [_places(layout, role)[:1] for role in ("from", "to")]
    if not all(ends):
        return False
    cells = [cell for (place,) in ends for cell in layout.table.column(place) if not is_nothing(cell)]
    if len(cells) == 2 * len(layout.table.rows):
        return True
    named = keys_named(cells)
    ids = ({key_of(cell) for cell in layout.table.column(place) if cell} for place in _places(layout, "id"))
    return not any(2 * len(keys & named) > len(keys) for keys in ids)


def _places(layout: Layout, role: str) -> list[int]:
    return [column.place for column in layout.roles.get(role, ())] or [place for _, place in layout.candidates(role)]


def _filled(layout: Layout, found: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """An empty column gives way to any other that could have its role."""
    rows = layout.table.rows
    return [each for each in found if not all(is_nothing(row.cells[each[1]]) for row in rows)] or found[:1]


def _say_choice(layout: Layout, role: str, taken: int, passed: Sequence[int], notes: Notes) -> None:
    choice = f"{_quoted(layout, [taken])} is taken as the {role}, and not {_quoted(layout, passed)}"
    notes.assume(layout.top, f"The column {choice} (--column {role}=HEADER chooses)")


def _refuse_both(layout: Layout, role: str, places: Sequence[int], notes: Notes) -> None:
    both = " and ".join(f'"{layout.table.header.cells[place]}" (column {place + 1})' for place in places)
    notes.error(layout.top, f"both {both} could hold the {role}; rename one, or choose with --column {role}=HEADER")


def _quoted(layout: Layout, places: Sequence[int]) -> str:
    return some([f'"{layout.table.header.cells[place]}"' for place in places])
