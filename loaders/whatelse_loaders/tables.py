"""Reads a file into rows of text, however it was saved."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from whatelse.errors import InputError, Problem
from whatelse.model.text import decode, read_bytes

LARGEST_FILE = 50 * 2**20
MOST_ROWS = 200_000
MOST_COLUMNS = 500
_SEPARATORS = ",;\t|"
_ROWS_BEFORE_HEADER = 30
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n')


@dataclass(frozen=True, slots=True)
class Row:
    """The cells of a row, stripped and as many as the headers, and the line that it starts on."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """`above` holds the rows before the header, such as a title."""

    file: str
    name: str
    header: Row
    rows: list[Row]
    above: list[Row]
    separator: str
    guessed_encoding: bool


def read_table(path: Path, score: Callable[[Sequence[str]], int]) -> Table:
    """Read a table. Its header is the early row, under whichever separator, that `score` likes best."""
    content = read_bytes(path, LARGEST_FILE)
    text, guessed = decode(content)
    if "\0" in text or content.startswith((b"PK\x03\x04", b"%PDF")):
        raise InputError(Problem("this is not a table of text; save it as CSV", file=str(path)))
    if text.count("\n") > 2 * MOST_ROWS:
        raise _too_many_rows(path)
    separators = _SEPARATORS
    if declared := _DECLARED.match(text):
        separators, text = declared[1], text[declared.end() - 1 :]
    candidates = [
        (score(row.cells), len(list(filter(None, row.cells))), -row.line, separator)
        for separator in separators
        for row in _rows(text[:200_000], separator, path, strict=False, most=_ROWS_BEFORE_HEADER)
    ]
    if not candidates:
        raise InputError(Problem("the file is empty; it needs a header and a row for each asset", file=str(path)))
    best = max(candidate[0] for candidate in candidates)
    _, _, line, separator = max((c for c in candidates if c[0] == best), key=lambda c: (c[2], c[1]))
    rows = _rows(text, separator, path, strict=True, most=MOST_ROWS + 2)
    if len(rows) > MOST_ROWS + 1:
        raise _too_many_rows(path)
    start = next(index for index, row in enumerate(rows) if row.line >= -line)
    _square(rows[start:], path)
    return Table(str(path), path.stem, rows[start], rows[start + 1 :], rows[:start], separator, guessed)


def _rows(text: str, separator: str, path: Path, strict: bool, most: int) -> list[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if any(stripped := [" ".join(cell.replace("\n", "; ").split()).strip("\u200b\ufeff") for cell in cells]):
                rows.append(Row(line, stripped))
            if strict and reader.line_num > line and _swallows_rows(cells, separator):
                raise csv.Error('a quotation mark (") is opened here and not closed')
            if len(rows) >= most:
                break
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(Problem(f"cannot be read as a table: {error}", file=str(path), line=line)) from None
    return rows


def _swallows_rows(cells: Sequence[str], separator: str) -> bool:
    """A cell may hold line breaks, but not the end of the file or whole further rows."""
    later = (line for cell in cells for line in islice(cell.split("\n"), 1, None))
    return cells[-1].endswith("\n") and any(separator in line for line in later)


def _square(rows: Sequence[Row], path: Path) -> None:
    """Give every row as many cells as the header has. One with more has lost track of its columns."""
    width, problems = len(rows[0].cells), []
    if width > MOST_COLUMNS and any(rows[0].cells[MOST_COLUMNS:]):
        raise InputError(Problem(f"the table has more than the limit of {MOST_COLUMNS} columns", file=str(path)))
    for row in rows:
        if any(row.cells[width:]):
            advice = "put a cell that holds the separator in quotation marks"
            message = f"this row has {len(row.cells)} cells, but the header has {width}; {advice}"
            problems.append(Problem(message, file=str(path), line=row.line))
        row.cells[:] = [*row.cells, *[""] * (width - len(row.cells))][: min(width, MOST_COLUMNS)]
    if problems:
        raise InputError(*problems)


def _too_many_rows(path: Path) -> InputError:
    return InputError(Problem(f"the table has more than the limit of {MOST_ROWS:,} rows", file=str(path)))
