"""Reads a table of samples: a column for each variable, and a row for each try."""

from collections.abc import Sequence
from math import isfinite
from pathlib import Path

from whatelse.errors import InputError, Problem
from whatelse.model.values import Value
from whatelse_loaders.tables import read_table


def load(path: Path, factors: Sequence[str]) -> list[dict[str, Value]]:
    """Return the rows. A factor may hold text; every other cell must be a number."""
    table = read_table(path, lambda cells: sum(cell in factors for cell in cells))
    names, problems, samples = table.header.cells, [], []
    if repeated := [name for place, name in enumerate(names) if name and name in names[:place]]:
        raise InputError(Problem(f'the column "{repeated[0]}" is there twice', file=table.file, line=table.header.line))
    for row in table.rows:
        sample = {
            name: _value(cell, table.separator != ",") for name, cell in zip(names, row.cells, strict=True) if name
        }
        for name, value in sample.items():
            if value == "" or (isinstance(value, str) and name not in factors):
                message = f'"{value[:40]}" under "{name}" is not a number; only a --factor may hold text'
                problems.append(Problem(message, file=table.file, line=row.line))
        samples.append(sample)
    if problems:
        raise InputError(*problems)
    return samples


def _value(cell: str, decimal_comma: bool) -> Value:
    try:
        number = float(cell.replace(",", ".") if decimal_comma else cell)
    except ValueError:
        return {"true": True, "false": False}.get(cell.lower(), cell)
    return number if isfinite(number) else cell
