"""Reads a file of separated text into a table, however it was saved."""

import codecs
import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from whatelse.errors import InputError, Problem
from whatelse.model.text import decode, read_bytes

LARGEST_FILE = 50 * 2**20
MOST_ROWS = 200_000
MOST_COLUMNS = 500
ROWS_BEFORE_HEADER = 50
_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")

Score = Callable[[Sequence[str]], int]
"""Says how much a row looks like the header."""


class Figure(str):
    """A cell that a workbook stores as a number, so that its point is surely a decimal point."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Row:
    """The cells of a row, stripped and as many as the headers, and the line that it starts on."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """`above` holds the rows before the header, such as a title, and `remarks` what was doubtful, by line.

    An `optional` table came with others in a workbook or a folder, and may be no part of the inventory.
    """

    file: str
    name: str
    header: Row
    rows: list[Row]
    above: list[Row] = field(default_factory=list)
    separator: str = ""
    guessed_encoding: bool = False
    remarks: list[tuple[int, str]] = field(default_factory=list)
    optional: bool = False

    def column(self, place: int) -> list[str]:
        return [row.cells[place] for row in self.rows]


def read_table(path: Path, score: Score, encoding: str | None = None) -> Table:
    """Read a table. Its header is the early row, under whichever separator, that `score` likes best."""
    text, guessed = _text(path, encoding)
    if text.count("\n") > 2 * MOST_ROWS:
        raise too_many_rows(str(path))
    separators = _SEPARATORS
    if declared := _DECLARED.match(text):
        separators, text = declared[1], text[declared.end() - 1 :]
    early = {each: _rows(text[:200_000], each, path, strict=False, most=ROWS_BEFORE_HEADER) for each in separators}
    if not any(early.values()):
        raise InputError(Problem("the file is empty; it needs a header and a row for each asset", file=str(path)))
    separator = max(early, key=lambda each: max((_merit(row, score) for row in early[each]), default=(0, 0)))
    rows = _rows(text, separator, path, strict=True, most=MOST_ROWS + ROWS_BEFORE_HEADER + 1)
    start = header_index(rows, score)
    if len(rows) - start - 1 > MOST_ROWS:
        raise too_many_rows(str(path))
    remarks = _spilled(rows[start:], path)
    square(rows[start:], len(rows[start].cells), str(path))
    return Table(str(path), path.stem, rows[start], rows[start + 1 :], rows[:start], separator, guessed, remarks)


def header_index(rows: Sequence[Row], score: Score) -> int:
    """Return which row is the header: the first that scores best, or else the first of the fullest."""
    early = range(min(len(rows), ROWS_BEFORE_HEADER))
    return max(early, key=lambda index: _merit(rows[index], score))


def clean(cell: str) -> str:
    """Return a cell without stray spaces and invisible marks. Line breaks stay, since they may separate feeders."""
    if not (cell.isascii() and cell.isprintable()):
        lines = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell)).splitlines()
        return "\n".join(filter(None, (" ".join(line.split()) for line in lines)))
    # ="007" is how exports keep a spreadsheet from taking an id for a number.
    return " ".join((cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell).split())


def square(rows: Sequence[Row], width: int, file: str) -> None:
    """Give every row as many cells, and put the header's on one line."""
    if any(any(row.cells[MOST_COLUMNS:]) for row in rows):
        raise InputError(Problem(f"the table has more than the limit of {MOST_COLUMNS} columns", file=file))
    width = min(width, MOST_COLUMNS)
    for row in rows:
        if len(row.cells) != width:
            row.cells[:] = [*row.cells, *[""] * (width - len(row.cells))][:width]
    rows[0].cells[:] = [cell.replace("\n", " ") for cell in rows[0].cells]


def too_many_rows(file: str) -> InputError:
    message = f"the inventory has more than the limit of {MOST_ROWS:,} rows; import a part of the site at a time"
    return InputError(Problem(message, file=file))


def _merit(row: Row, score: Score) -> tuple[int, int]:
    points = score(row.cells)
    return points, 0 if points > 1 else sum(map(bool, row.cells))


def _text(path: Path, encoding: str | None) -> tuple[str, bool]:
    """Return a file's text, and whether its encoding was guessed."""
    content = read_bytes(path, LARGEST_FILE)
    text, guessed = decode(content)
    if guessed and encoding:
        try:
            text, guessed = decode(content.decode(encoding).encode())
        except (LookupError, UnicodeError):
            message = f'cannot be read in the encoding "{encoding}"; common ones are cp1252, cp1251, gbk and cp932'
            raise InputError(Problem(message, file=str(path))) from None
    elif guessed and not content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        mixed = content.decode(errors="surrogateescape")
        strays = len(_STRAY_BYTE.findall(mixed))
        if sum(not letter.isascii() for letter in mixed) > 3 * strays:  # UTF-8 with a few letters pasted in
            mended = _STRAY_BYTE.sub(lambda m: bytes([ord(m[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
            text = decode(mended.encode())[0]
    if content.startswith((b"%PDF", b"\x89PNG", b"\x1f\x8b")) or len(re.findall("[\1-\10]", text[:2_000])) > 10:
        raise InputError(Problem("this is not a table; save it as CSV or as a workbook", file=str(path)))
    return text + "\n", guessed


def _rows(text: str, separator: str, path: Path, strict: bool, most: int) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if any(stripped := [cell and clean(cell) for cell in cells]):
                rows.append(Row(line, stripped))
            if strict and reader.line_num > line and _swallows_rows(cells, separator):
                raise csv.Error('a quotation mark (") is opened here and not closed')
            if len(rows) >= most:
                break
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            cause = "a cell is too long, or its quotation mark is not closed" if "limit" in str(error) else error
            raise InputError(Problem(f"cannot be read as a table: {cause}", file=str(path), line=line)) from None
    return rows


def _swallows_rows(cells: Sequence[str], separator: str) -> bool:
    """A cell may hold line breaks, but not the end of the file or whole further rows."""
    broken = [cell for cell in cells if "\n" in cell]
    to_the_end = cells[-1].endswith("\n") and separator in cells[-1].partition("\n")[2]
    return to_the_end or any(separator * 2 in cell and cell.count(separator) >= len(cells) - 1 for cell in broken)


def _spilled(rows: Sequence[Row], path: Path) -> list[tuple[int, str]]:
    """Refuse rows that run past the header, and return remarks on those that may have."""
    width, advice = len(rows[0].cells), "put a cell that holds the separator in quotation marks"
    usual = max(width, Counter(len(row.cells) for row in rows).most_common(1)[0][0])
    long = [
        (row, f"this row has {len(row.cells)} cells, but the header has {width}; {advice}")
        for row in rows
        if len(row.cells) > usual or any(row.cells[width:])
    ]
    if problems := [Problem(text, file=str(path), line=row.line) for row, text in long if any(row.cells[width:])]:
        raise InputError(*problems)
    return [(row.line, text) for row, text in long]
