"""Reads the figures of one table, which share a decimal mark, and keeps its other cells as properties."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from typing import TypeVar

from whatelse.library.catalogue import Catalogue
from whatelse.model.values import LONGEST_TEXT, Value
from whatelse_loaders import quantities
from whatelse_loaders.inventories import headers
from whatelse_loaders.inventories.columns import Column, Layout
from whatelse_loaders.inventories.ids import key_of
from whatelse_loaders.inventories.notes import Notes, Spot
from whatelse_loaders.inventories.options import DECIMALS
from whatelse_loaders.quantities import POWER_UNITS, TIME_UNITS, is_nothing
from whatelse_loaders.tables import Figure

Result = TypeVar("Result")
_NUMBER = {
    comma: re.compile(rf"-?(0|[1-9][0-9]{{0,14}})(\{mark}[0-9]{{1,20}})?([eE][-+][0-9]{{1,2}})?")
    for comma, mark in ((False, "."), (True, ","))
}
_GROUPS = ("type", "building", "criticality")
_RESERVED = ("name", "label", "component")
_UNITS = (*POWER_UNITS, *TIME_UNITS, "kwh")


class Figures:
    """Knows a table's decimal mark: the one that the user names, or else the one that its other figures show."""

    def __init__(self, layout: Layout, columns: Sequence[Column], decimal: str | None, notes: Notes) -> None:
        self._notes, self._separator = notes, layout.table.separator
        self._said: set[str] = set()
        typed = (cell for each in columns for cell in layout.table.column(each.place) if not isinstance(cell, Figure))
        marks = quantities.decimal_marks(typed)
        self._comma = DECIMALS[decimal.lower()] if decimal else marks == {","} if len(marks) == 1 else None
        self._mixed = len(marks) > 1

    def read(self, reader: Callable[[str, str, bool], Result], cell: str, column: Column, spot: Spot) -> Result:
        """Return a cell's value. Raises ValueError with the end of a sentence about the cell."""
        comma = False if isinstance(cell, Figure) else self._comma
        if comma is None and (figure := quantities.could_be_either(cell)):
            comma = self._settle(figure, column, spot)
        value = reader(cell, column.unit, bool(comma))
        if quantities.is_clock(cell) and TIME_UNITS.get(column.unit) not in (60, 3_600):
            self._once(spot, column, f'Times such as {cell} under "{column.header}" are taken as hours and minutes')
        elif reader is quantities.kilowatts and (cell.lower().endswith("va") or column.unit.endswith("va")):
            self._once(spot, column, f'Under "{column.header}", 1 kVA is taken as 1 kW')
        elif reader is quantities.kilowatts and not column.unit and cell[-1].isdigit():
            self._once(spot, column, f'The loads in "{column.header}" are taken as kW, unless a cell says otherwise')
        return value

    def _settle(self, figure: str, column: Column, spot: Spot) -> bool:
        """Only a file with commas between its cells surely comes from where the point is the decimal mark."""
        whole, part = re.sub("[.,]", "", figure), figure.replace(",", ".")
        if self._mixed or self._separator == ";" or ("," in figure and self._separator != ","):
            raise ValueError(f"could be {whole} or {part}; say which mark is decimal with --decimal point or comma")
        if "," in figure:
            advice = f"if it means {part}, use --decimal comma"
            self._once(
                spot, column, f'"{figure}" under "{column.header}" is ambiguous, and is read as {whole}; {advice}'
            )
        return False

    def _once(self, spot: Spot, column: Column, message: str) -> None:
        if (kind := f"{column.place} {message[:1]}") not in self._said:
            self._said.add(kind)
            self._notes.assume(spot, message)


def parameter_named(header: str, known: Catalogue) -> str | None:
    """Return the parameter, of any type, that a header names: "Fails to start (%)"."""
    names = {"_".join(headers.stem(header, units)) for units in ((), _UNITS)}
    found = (name for kind in known.types.values() for name in names & kind.template.get("parameters", {}).keys())
    # A site's "Priority" is a criticality, and may run the other way from a crew's queue.
    return next((name for name in found if all(headers.rank(name, role) is None for role in headers.HEADERS)), None)


def property_readers(layout: Layout, notes: Notes) -> dict[str, tuple[int, Callable[[str], Value]]]:
    """Return, for each property, its column's place and what makes a value of a cell."""
    found = {role: _grouped(layout, layout.roles[role][0].place) for role in _GROUPS if role in layout.roles}
    for column in layout.others():
        header = unicodedata.normalize("NFKC", column.header).lower()
        key = "_".join(re.findall(r"[^\W_]+", header))[:100] or f"column_{column.place + 1}"
        key = f"listed_{key}" if key in (*_GROUPS, *_RESERVED) else key
        found[f"{key}_{column.place + 1}" if key in found else key] = column.place, _typed(layout, column, notes)
    return found


def one_line(cell: str) -> str:
    return str(cell).replace("\n", " ")[:LONGEST_TEXT]


def _grouped(layout: Layout, place: int) -> tuple[int, Callable[[str], Value]]:
    """Give "Lab", "LAB" and "Lab." the spelling that is commonest."""
    counts = Counter(layout.table.column(place))
    usual = {key_of(cell).rstrip("."): one_line(cell) for cell, _ in reversed(counts.most_common())}
    return place, {cell: usual[key_of(cell).rstrip(".")] for cell in counts}.__getitem__


def _typed(layout: Layout, column: Column, notes: Notes) -> Callable[[str], Value]:
    """A column is one of numbers only if all its cells are, so that 007 and 1E3 stay text."""
    rows = [row for row in layout.table.rows if not is_nothing(row.cells[column.place])]
    cells = [unicodedata.normalize("NFKC", row.cells[column.place]) for row in rows]
    comma = layout.table.separator != "," and quantities.decimal_marks(cells) == {","}
    odd = [row for row, cell in zip(rows, cells, strict=True) if not _NUMBER[comma].fullmatch(cell)]
    if odd and 10 * len(odd) < len(rows):
        cause = f'"{one_line(odd[0].cells[column.place])[:40]}" is no plain number'
        notes.detail(Spot(layout.table.file, odd[0].line), f'{cause}, so all of "{column.header}" is kept as text')
    return one_line if odd else _number


def _number(cell: str) -> int | float:
    text = unicodedata.normalize("NFKC", cell).replace(",", ".")
    return int(text) if text.lstrip("-").isdigit() else float(text)
