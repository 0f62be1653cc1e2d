"""Takes samples from a table that someone else made: a file, a pandas frame or a list of dicts."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from whatelse.errors import InputError, suggest
from whatelse.model.values import Value, plain


def rows_of(table: Any, factors: Sequence[str]) -> list[dict[str, Value]]:
    """Return the samples, after checking that each has every value."""
    if not factors:
        raise InputError("say with --factor which columns of the table were set, rather than measured")
    if isinstance(table, str | os.PathLike):
        from whatelse_loaders import samples

        records: Iterable[Mapping[str, Any]] = samples.load(Path(table).expanduser(), factors)
    else:
        records = table.to_dict("records") if hasattr(table, "to_dict") else table
    rows = [{str(name): plain(value) for name, value in record.items()} for record in records]
    for name in factors:
        if not rows or name not in rows[0]:
            raise InputError(f'the table has no samples of "{name}"{suggest(name, rows[0] if rows else ())}')
    for number, row in enumerate(rows, 1):
        for name in rows[0]:
            value = row.get(name)
            if not (name in factors if isinstance(value, str) else value is not None and abs(value) < 1e100):
                raise InputError(f'sample {number} has no number for "{name}"')
    return rows
