"""Questions go out as a spreadsheet, and answers come back in it. Every cell is text, and none is a formula."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, fields
from pathlib import Path

from whatelse.errors import InputError, Problem
from whatelse.model.text import read_bytes
from whatelse.team.answers import VERDICTS
from whatelse.views.spreadsheets import as_csv, as_typed, inert
from whatelse.whole_file import refuse_to_replace, written_whole
from whatelse_loaders.tables import read_table

LARGEST_FILE, LARGEST_UNPACKED, MOST_ROWS = 5 * 2**20, 50 * 2**20, 5_000
_HEADERS = ("Question", "Example", "Answer", "Note", "Answered by", "Ask instead", "Id", "Run", "Asked of", "Metric")
_WIDTHS = (70, 60, 22, 45, 18, 18, 30, 14, 14, 14)
_NEEDED = ("Answer", "Id", "Run")
_MOST_COLUMNS = 100
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class Line:
    """A row of the sheet, in the order of its columns."""

    question: str = ""
    example: str = ""
    answer: str = ""
    note: str = ""
    by: str = ""
    refer_to: str = ""
    id: str = ""
    run: str = ""
    asked_of: str = ""
    metric: str = ""


def write(path: Path, lines: Sequence[Line]) -> None:
    """Write a workbook or a CSV file, by the ending of its name."""
    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(Problem("a sheet of questions is an .xlsx or a .csv file", file=str(path)))
    rows = [[_CONTROL.sub("\ufffd", cell) for cell in astuple(line)] for line in lines]
    refuse_to_replace(path, _is_blank, "a sheet of questions with no answer in it")
    with written_whole(path) as file:
        is_workbook = path.suffix.lower() == ".xlsx"
        file.write(_as_workbook(rows) if is_workbook else as_csv(map(inert, row) for row in (_HEADERS, *rows)))


def read(path: Path) -> dict[int, Line]:
    """Return the rows that someone filled in, by their number. Columns may be moved, added or left out."""
    content = read_bytes(path, LARGEST_FILE)
    rows = _from_workbook(path, content) if path.suffix.lower() == ".xlsx" else _from_table(path)
    header = next((cells for _, cells in rows if _score(cells) == len(_NEEDED)), None)
    if header is None:
        message = "no row has the headers Answer, Id and Run; start from a sheet that `whatelse review --sheet` wrote"
        raise InputError(Problem(message, file=str(path)))
    names = {_plain(title): field.name for title, field in zip(_HEADERS, fields(Line), strict=True)}
    found = {}
    for count, (number, cells) in enumerate(rows):
        if count >= MOST_ROWS:
            raise InputError(Problem(f"the sheet has more than the limit of {MOST_ROWS:,} rows", file=str(path)))
        pairs = zip(map(_plain, header), cells, strict=False)
        line = Line(**{names[title]: cell for title, cell in pairs if title in names and cell})
        if (line.answer or line.note or line.refer_to) and _score(cells) < len(_NEEDED):
            found[number] = line
    return found


def _is_blank(path: Path) -> bool:
    try:
        return not read(path)
    except InputError:
        return False


def _as_workbook(rows: Sequence[Sequence[str]]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    book, content = Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.title, sheet.freeze_panes = "Questions", "A2"
    for number, row in enumerate([_HEADERS, *rows], 1):
        for column, text in enumerate(row, 1):
            cell = sheet.cell(number, column, text or None)
            cell.data_type, cell.number_format = "s", "@"  # also what is typed here later stays text
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            cell.font = Font(bold=number == 1, color="666666" if column > _HEADERS.index("Id") else "000000")
            if number > 1 and _HEADERS[column - 1] in ("Answer", "Note"):
                cell.fill = PatternFill("solid", fgColor="FFF8DC")
            sheet.column_dimensions[cell.column_letter].width = _WIDTHS[column - 1]
    choices = DataValidation(type="list", formula1=f'"{",".join(VERDICTS.values())}"', allow_blank=True)
    choices.add(f"C2:C{len(rows) + 2}")
    sheet.add_data_validation(choices)
    book.save(content)
    return content.getvalue()


def _from_table(path: Path) -> Iterator[tuple[int, list[str]]]:
    table = read_table(path, _score)
    for row in (table.header, *table.rows):
        yield row.line, list(map(as_typed, row.cells))


def _from_workbook(path: Path, content: bytes) -> Iterator[tuple[int, list[str]]]:
    """A formula is read as the text that was typed, and a note keeps its line breaks."""
    from openpyxl import load_workbook

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()) > LARGEST_UNPACKED:
            raise ValueError(f"it unpacks to more than the limit of {LARGEST_UNPACKED // 2**20} MB")
        for sheet in load_workbook(io.BytesIO(content), read_only=True).worksheets:
            for number, row in enumerate(sheet.iter_rows(max_col=_MOST_COLUMNS, values_only=True), 1):
                if any(row):
                    yield number, ["" if value is None else str(value).strip() for value in row]
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(Problem(f"cannot be read as a workbook: {error}", file=str(path))) from None


def _score(cells: Sequence[str]) -> int:
    return len(set(map(_plain, _NEEDED)).intersection(map(_plain, cells)))


def _plain(title: str) -> str:
    return "".join(filter(str.isalnum, title.casefold()))
