"""Sorts out the rows of a table that hold no asset and no connection, and says what was left out."""

import re
from dataclasses import replace

from whatelse_loaders.inventories.cells import one_line
from whatelse_loaders.inventories.columns import LINKING, Layout
from whatelse_loaders.inventories.ids import key_of
from whatelse_loaders.inventories.notes import Notes, Spot
from whatelse_loaders.quantities import is_nothing
from whatelse_loaders.tables import Row

_TOTAL = re.compile(r"((sub-? ?)?totals?|sum|summe|gesamt)\b.*|.*\b(sub)?totals?( ?\(.*\))?:?", re.IGNORECASE)
_NOTE = re.compile(r"([#*`]|[\w. ]{2,20}:( |$)).*|(\S+ ){4,}.*|(end of|page \d).*", re.IGNORECASE)
_HEADING = re.compile(r"[-=~ ]*(?:[^\W\d_]+(?: [\w&]+)*)?[-=~: ]*")


def sifted(layout: Layout, named: set[str], notes: Notes) -> Layout:
    """Return the layout without totals, notes and headings. A row whose id is among those `named` always stays."""
    table = layout.table
    if table.guessed_encoding:
        advice = "if letters look wrong, name its code page with --encoding"
        notes.warn(layout.top, f"the file is not UTF-8, so its encoding is taken to be Windows-1252; {advice}")
    for row in table.above:
        notes.warn(Spot(table.file, row.line), f'skipped "{gist(row)}", which is above the header')
    for line, remark in table.remarks:
        notes.warn(Spot(table.file, line), remark)
    # Where most rows have a type, one with nothing but words in one cell is the heading of a section.
    has_headings = 2 * len(layout.cells("type")) > len(table.rows)
    kept = []
    for row in table.rows:
        if why := _why_skipped(row, layout, named, has_headings):
            notes.warn(Spot(table.file, row.line), f'skipped "{gist(row)}", which {why}')
        else:
            kept.append(row)
    if not kept:
        notes.warn(layout.top, "this table has a header, but no rows")
    return replace(layout, table=replace(table, rows=kept))


def gist(row: Row) -> str:
    """Return enough of a row to know it by."""
    return one_line(", ".join(filter(None, row.cells)))[:60]


def _why_skipped(row: Row, layout: Layout, named: set[str], has_headings: bool) -> str | None:
    name, filled = layout.cell(row, "id"), [cell for cell in row.cells if cell]
    if row.cells == layout.table.header.cells:
        return "repeats the header"
    if name and key_of(name) in named:
        return None
    links = (row.cells[column.place] for role in LINKING for column in layout.roles.get(role, ()))
    linked = any(not is_nothing(cell) and not _TOTAL.fullmatch(cell[:80]) for cell in links)
    label = name or next((cell for cell in filled if not cell[0].isdigit()), "")
    if not linked and _TOTAL.fullmatch(label[:80]) and layout.cell(row, "type") in ("", label):
        return "is a total"
    if len(filled) == 1 < len(row.cells) and _NOTE.fullmatch(one_line(filled[0])[:200]):
        return "is a note"
    if len(filled) == 1 and has_headings and _HEADING.fullmatch(filled[0][:80]):
        return "is a heading"
    return None if name or ("to" in layout.roles and linked) else "has no id"
