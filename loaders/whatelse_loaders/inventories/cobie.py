"""Restates a COBie handover as an inventory: its components, with their types, rooms and systems, and connections."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from whatelse.errors import some
from whatelse.library.assets import NEED
from whatelse_loaders.inventories.columns import Layout
from whatelse_loaders.inventories.exports import Export
from whatelse_loaders.inventories.ids import key_of, listed_in, readings
from whatelse_loaders.inventories.notes import Notes, Spot
from whatelse_loaders.tables import Row

# Each sheet is known by headers that no other has, since its file may be called anything.
_SHEETS = {
    "Component": ("name", "typename", "space|spacenames", "createdby|createdon|extobject|extidentifier"),
    "Type": ("name", "category", "assettype|modelnumber", "createdby|createdon|extobject"),
    "Space": ("name", "floorname"),
    "System": ("name", "componentnames"),
    "Connection": ("connectiontype", "rowname1", "rowname2"),
    "Facility": ("name", "projectname", "sitename"),
}
_BOOKKEEPING = ("createdby", "createdon", "extsystem", "externalsystem", "typename", "space", "spacenames")
_NO_SUPPLY = ("structural", "return")


def translated(layouts: list[Layout], notes: Notes) -> list[Layout]:
    """Return the layouts with the sheets of COBie restated. Without a sheet of components, nothing changes."""
    sheets: dict[str, list[Export]] = defaultdict(list)
    for export in map(Export, layouts):
        other = "unused" if export.has("createdby", "createdon") else "own"
        sheets[next((name for name, needed in _SHEETS.items() if export.has(*needed)), other)].append(export)
    if not sheets["Component"]:
        return layouts
    if unused := sheets["unused"]:
        names = ", ".join(export.layout.table.name for export in unused)
        notes.warn(unused[0].layout.top, f"skipped the COBie sheets that say nothing of supply: {names}")
    return [
        *(_components(export, sheets, notes) for export in sheets["Component"]),
        *(each.connections("COBie connections", _links(each, notes)) for each in sheets["Connection"] if each.rows),
        *(export.layout for export in sheets["own"]),
    ]


def _components(components: Export, sheets: Mapping[str, Sequence[Export]], notes: Notes) -> Layout:
    rows = components.rows
    types, rooms = ([components.cell(row, *h) for row in rows] for h in (["typename"], ["space", "spacenames"]))
    category, classes = _by_name(sheets["Type"], "category"), _by_name(sheets["Type"], "extobject")
    floor, use = _by_name(sheets["Space"], "floorname"), _by_name(sheets["Space"], "description")
    spaces = [[cell] if key_of(cell) in floor else listed_in(cell) for cell in rooms]
    for sheet, listed, cited in (("Type", category, [[text] for text in types]), ("Space", floor, spaces)):
        absent = {
            n: row for row, names in zip(rows, cited, strict=True) for n in names if n and key_of(n) not in listed
        }
        if sheets[sheet] and absent:
            spot = Spot(components.layout.table.file, next(iter(absent.values())).line)
            notes.warn(spot, f"the {sheet} sheet does not list {some(list(absent))}")
    systems = _systems(sheets["System"], {key_of(components.cell(row, "name")) for row in rows}, notes)
    added = {
        "TypeName": types,
        "Type category": [category.get(key_of(text), "") for text in types],
        "Room": [", ".join(names) for names in spaces],
        "Room use": [_joined(use, names) for names in spaces],
        "Floor": [_joined(floor, names) for names in spaces],
        "System": [", ".join(systems.get(key_of(components.cell(row, "name")), ())) for row in rows],
    }
    facilities = [each.cell(row, "name") for each in sheets["Facility"] for row in each.rows]
    if len(facilities) == 1 and not components.has("building"):
        added["Building"] = facilities * len(rows)
    # A category's title misleads ("Pin Boards", "Hot Water Heat Generators"); the IFC class does not.
    meanings = {text: (text, classes.get(key_of(text), "").removesuffix("Type")) for text in types}
    return components.restated("COBie components", added, {"id": "Name", "type": "TypeName"}, _BOOKKEEPING, meanings)


def _by_name(sheets: Sequence[Export], header: str) -> dict[str, str]:
    return {key_of(sheet.cell(row, "name")): sheet.cell(row, header) for sheet in sheets for row in sheet.rows}


def _joined(values: Mapping[str, str], names: Sequence[str]) -> str:
    return ", ".join(dict.fromkeys(value for name in names if (value := values.get(key_of(name)))))


def _systems(sheets: Sequence[Export], components: set[str], notes: Notes) -> dict[str, dict[str, None]]:
    """Return the systems of each component."""
    found: dict[str, dict[str, None]] = defaultdict(dict)
    for sheet in sheets:
        for row in sheet.rows:
            cell = sheet.cell(row, "componentnames")
            members = next((r for r in readings(cell) if components.issuperset(map(key_of, r))), listed_in(cell))
            for member in members:
                found[key_of(member)][sheet.cell(row, "name")] = None
                if key_of(member) not in components:
                    notes.warn(Spot(sheet.layout.table.file, row.line), f'skipped "{member}", which is no component')
    return found


def _links(sheet: Export, notes: Notes) -> Iterator[tuple[Row, str, str, str]]:
    advice = "--two-way lets supply go either way"
    notes.assume(sheet.layout.top, f"In each COBie connection, RowName1 is taken to feed RowName2 ({advice})")
    for row in sheet.rows:
        kind, about = sheet.cell(row, "connectiontype").lower(), sheet.cell(row, "sheetname").lower()
        start, through, end = (sheet.cell(row, header) for header in ("rowname1", "realizingelement", "rowname2"))
        if kind in _NO_SUPPLY or about not in ("", "component"):
            message = f"skipped the {kind} connection of {start} and {end}, which is no supply between components"
            notes.warn(Spot(sheet.layout.table.file, row.line), message)
            continue
        ends = [(start, through), (through, end)] if through not in ("", start, end) else [(start, end)]
        yield from ((row, feeder, fed, NEED if kind == "control" else "") for feeder, fed in ends)
