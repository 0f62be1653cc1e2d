"""CSV cannot mark a cell as text, so one that a spreadsheet would work out gets an apostrophe before it."""

import csv
import io
import re
from collections.abc import Iterable

_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r\n])")


def inert(text: str) -> str:
    """Return a cell that stays text."""
    return f"'{text}" if _FORMULA.match(text) else text


def as_typed(cell: str) -> str:
    """Return the text that `inert` made a cell of."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def as_csv(rows: Iterable[Iterable[str]]) -> bytes:
    """Return a file that spreadsheet programs know to be UTF-8."""
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode("utf-8-sig")
