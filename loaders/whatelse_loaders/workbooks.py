"""Reads each sheet of a workbook as a table, with its cells as they are shown."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from whatelse.errors import InputError, Problem
from whatelse.model.text import read_bytes
from whatelse_loaders import tables
from whatelse_loaders.tables import Figure, Row, Score, Table

LARGEST_UNPACKED = 300 * 2**20
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MERGED = re.compile(rb'mergeCell ref="([A-Z]+)([0-9]+):[A-Z]+([0-9]+)"')
_UNCALCULATED = re.compile(rb'<c r="([A-Z]+)([0-9]+)"(?![^>]*t="str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_SHOWN_UNIT = re.compile(r'[#0,.]+[\\ ]*"\s*([A-Za-z]+)\s*"')


@dataclass(frozen=True)
class _Sheet:
    """`merged` holds the column, and the first and last line, of each cell that spans several rows."""

    name: str
    rows: list[Row]
    merged: list[tuple[int, int, int]] = field(default_factory=list)


def is_workbook(path: Path) -> bool:
    """Go by the content: many a system exports plain text under the name .xls."""
    if not path.is_file():
        return False
    try:
        with path.open("rb") as file:
            return file.read(4) in (_ZIP, _OLE)
    except OSError:
        return False


def read_workbook(path: Path, score: Score) -> tuple[list[Table], list[str]]:
    """Return the sheets that hold anything, and the names of the hidden ones, which are not read."""
    content = read_bytes(path, tables.LARGEST_FILE)
    hidden: list[str] = []
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on styles that it does not keep
            read = _excel_sheets if "xl/workbook.xml" in _members(content, path) else _other_sheets
            sheets = [sheet for sheet in read(content, path, hidden) if sheet.rows]
    except InputError:
        raise
    except Exception as error:  # each reader has many errors of its own for a damaged file
        message = f"cannot be read as a workbook ({error}); remove any password, or save it again as .xlsx or CSV"
        raise InputError(Problem(message, file=str(path))) from None
    if not sheets:
        raise InputError(Problem("the workbook is empty; it needs a header and a row for each asset", file=str(path)))
    return [_table(sheet, path, score, len(sheets) > 1) for sheet in sheets], hidden


def _members(content: bytes, path: Path) -> list[str]:
    if not content.startswith(_ZIP):
        return []
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED:
            message = f"the workbook unpacks to more than the limit of {LARGEST_UNPACKED // 2**20} MB"
            raise InputError(Problem(message, file=str(path)))
        return archive.namelist()


def _excel_sheets(content: bytes, path: Path, hidden: list[str]) -> Iterator[_Sheet]:
    """Calamine is faster, but it shows neither errors such as #REF! nor the format that makes 7 read 007."""
    import openpyxl
    from openpyxl.utils import column_index_from_string

    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    sheet: Any
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            hidden.append(sheet.title)
            continue
        with sheet._get_source() as source:
            xml = source.read()
        if xml.count(b"</row>") > tables.MOST_ROWS + tables.ROWS_BEFORE_HEADER and _filled_rows(xml) > tables.MOST_ROWS:
            raise tables.too_many_rows(f"{path}[{sheet.title}]")
        sheet.reset_dimensions()  # some programs state them wrongly
        rows = _rows(([_shown(cell) for cell in cells] for cells in sheet.iter_rows()), path)
        by_line = {row.line: row for row in rows}
        for letters, line in _UNCALCULATED.findall(xml) if b"<f" in xml else ():
            if row := by_line.get(int(line)):
                _put(row, column_index_from_string(letters.decode()) - 1, "#UNCALCULATED FORMULA")
        spans = _MERGED.findall(xml)
        yield _Sheet(
            sheet.title, rows, [(column_index_from_string(c.decode()) - 1, int(a), int(b)) for c, a, b in spans]
        )


def _filled_rows(xml: bytes) -> int:
    return sum(b"</v>" in row or b"</is>" in row for row in xml.split(b"</row>"))


def _other_sheets(content: bytes, path: Path, hidden: list[str]) -> Iterator[_Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for about in book.sheets_metadata:
        if about.visible != SheetVisibleEnum.Visible:
            hidden.append(about.name)
            continue
        sheet = book.get_sheet_by_name(about.name)
        rows = _rows(([_text(value) for value in cells] for cells in sheet.to_python(skip_empty_area=False)), path)
        merged = [(left, top + 1, bottom + 1) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
        yield _Sheet(about.name, rows, merged)


def _rows(grid: Iterable[list[str]], path: Path) -> list[Row]:
    rows = []
    for line, cells in enumerate(grid, 1):
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(line, cells))
        if len(rows) > tables.MOST_ROWS + tables.ROWS_BEFORE_HEADER:
            raise tables.too_many_rows(str(path))
    return rows


def _shown(cell: Any) -> str:
    text = _text(cell.value)
    if isinstance(text, Figure) and (form := cell.number_format) != "General":
        if text.isdigit() and not form.strip("0"):
            return text.zfill(len(form))
        if unit := _SHOWN_UNIT.fullmatch(form):
            return Figure(f"{text} {unit[1]}")
    return text


def _text(value: object) -> str:
    if value is None or isinstance(value, str):
        return tables.clean(value or "")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return Figure(f"{value:.15g}")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value).removesuffix(" 00:00:00")


def _put(row: Row, place: int, text: str) -> None:
    row.cells.extend([""] * (place + 1 - len(row.cells)))
    row.cells[place] = text


def _table(sheet: _Sheet, path: Path, score: Score, optional: bool) -> Table:
    file, rows = f"{path}[{sheet.name}]", sheet.rows
    index = {row.line: number for number, row in enumerate(rows)}
    for place, top, bottom in sheet.merged:
        if top in index and place < len(rows[index[top]].cells):
            for row in rows[index[top] + 1 : index[top] + 1 + bottom - top]:
                if row.line <= bottom:
                    _put(row, place, rows[index[top]].cells[place])
    start = tables.header_index(rows, score)
    tables.square(rows[start:], max(len(row.cells) for row in rows[start:]), file)
    name = path.stem if not optional and re.fullmatch(r"\w+ ?1", sheet.name) else sheet.name
    return Table(file, name, rows[start], rows[start + 1 :], rows[:start], optional=optional)
