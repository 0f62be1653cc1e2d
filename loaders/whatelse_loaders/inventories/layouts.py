"""Decides which tables belong to the inventory, and how each is laid out."""

from collections.abc import Sequence
from dataclasses import replace

from whatelse.library.catalogue import Catalogue, words
from whatelse_loaders.inventories import cobie, columns, netbox
from whatelse_loaders.inventories.columns import LINKING, Layout
from whatelse_loaders.inventories.headers import IGNORE, plain
from whatelse_loaders.inventories.ids import key_of
from whatelse_loaders.inventories.notes import Notes
from whatelse_loaders.inventories.options import Options
from whatelse_loaders.tables import Row, Table

_MOST_CELLS_TRIED = 200
_WHOLE_SITE = {"station", "plant", "site", "campus", "house", "centre", "center", "inventory", "system", "network"}


def layouts_of(
    tables: Sequence[Table], options: Options, known: Catalogue, notes: Notes
) -> tuple[list[Layout], set[str]]:
    """Return the layouts, and the keys of the ids that any cell refers to. A table that is left out has no roles."""
    layouts = [Layout(table, options.of(table)) for table in tables]
    layouts = netbox.translated(cobie.translated(layouts, notes), known, notes)
    named = columns.settle(layouts, notes)
    connected = any(layout.cells(*LINKING) for layout in layouts)
    typed = any("type" in layout.roles for layout in layouts)
    usable = [layout for layout in layouts if layout.roles.keys() & {"id", "to"}]
    for layout in layouts:
        optional = layout.table.optional and not layout.options.named and not layout.holds
        if not layout.roles.keys() & {"id", "to"}:
            _without_id(layout, optional and bool(usable), notes)
        elif optional and (connected or (typed and "type" not in layout.roles)) and _is_aside(layout, named, known):
            advice = 'to read it, name it under "tables" in a mapping file'
            notes.warn(layout.top, f"skipped this table: it has no feeds, and nothing refers to its rows ({advice})")
            layout.roles = {}
        elif "to" in layout.roles and "id" in layout.roles:
            _name_numbered_connections(layout, named, notes)
        _take_type_from_name(layout, len(usable) > 1, options, known, notes)
        _take_type_from_cells(layout, known, notes)
    return layouts, named


def _without_id(layout: Layout, optional: bool, notes: Notes) -> None:
    found = ", ".join(cell[:40] for cell in layout.table.header.cells[:15] if cell)
    if optional:
        notes.warn(layout.top, f"skipped this table, in which no column names assets (the headers are {found})")
        layout.roles = {}
    else:
        advice = 'call it "Tag", or choose it with --column id=HEADER'
        notes.error(layout.top, f"no column names the assets (the headers are {found}); {advice}")


def _take_type_from_name(layout: Layout, several: bool, options: Options, known: Catalogue, notes: Notes) -> None:
    """A table called "loads" lists loads, but one called "pump-station" or "building" is a whole site."""
    name, typed = layout.table.name, layout.roles.get("type", ())
    layout.type_text = layout.options.type or (name if key_of(name) in map(key_of, options.types) else "")
    loosely = all(plain(each.header).endswith("description") for each in typed) and "type" not in layout.options.columns
    if "id" not in layout.roles or not loosely:
        return
    kind = known.match(name) if several and _WHOLE_SITE.isdisjoint(words(name)) else None
    if not layout.type_text and kind and kind.role != "need":
        layout.type_text = name
        notes.assume(
            layout.top, f'No column gives the type, so the assets that "{name}" adds are of the type {kind.name}'
        )
    if layout.type_text:
        layout.roles.pop("type", None)


def _take_type_from_cells(layout: Layout, known: Catalogue, notes: Notes) -> None:
    """A column called "Equipment" or "Name" that does not hold the ids may say what each asset is."""
    if "id" not in layout.roles or "type" in layout.roles or "to" in layout.roles or layout.type_text or layout.holds:
        return
    for _, place in layout.candidates("id"):
        cells = layout.table.column(place)[:_MOST_CELLS_TRIED]
        if 2 * sum(bool(known.match(cell)) for cell in cells) > len(cells):
            layout.give("type", [place])
            header = layout.table.header.cells[place]
            notes.assume(layout.top, f'"{header}" is taken to give the types (--column "ignore={header}" says not)')
            return


def _is_aside(layout: Layout, named: set[str], known: Catalogue) -> bool:
    """Whether a sheet is a list of something else, such as makers or revisions."""
    ids = layout.cells("id")
    if layout.roles.keys() - {"id", "type", "building", "criticality", IGNORE} or named & set(map(key_of, ids)):
        return False
    return all(map(str.isdigit, ids)) or not any(map(known.match, {layout.table.name, *layout.cells("type")}))


def _name_numbered_connections(layout: Layout, named: set[str], notes: Notes) -> None:
    """Where connections and the assets at their ends are both counted from 1, connection 1 is not asset 1."""
    ids, table, place = layout.cells("id"), layout.table, layout.roles["id"][0].place
    if all(map(str.isdigit, ids)) and not named.isdisjoint(ids):
        rows = [
            Row(row.line, [f"{table.name} {c}" if p == place and c.isdigit() else c for p, c in enumerate(row.cells)])
            for row in table.rows
        ]
        layout.table = replace(table, rows=rows)
        notes.assume(
            layout.top, f'The connections are numbered as the assets are, so {ids[0]} is "{table.name} {ids[0]}"'
        )
