"""Results that are plain lists, and that also show well in a notebook."""

import dataclasses
from collections.abc import Iterator, Mapping
from datetime import datetime
from math import isfinite
from typing import TYPE_CHECKING, Any, TypeVar

from whatelse.model.values import digits

if TYPE_CHECKING:
    import pandas

_Row = TypeVar("_Row")


class Table(list[_Row]):
    """A list of results. `to_frame` gives a row for each, and a column for each figure."""

    def to_frame(self) -> "pandas.DataFrame":
        """Return a pandas frame."""
        import pandas

        return pandas.DataFrame([dict(_flat(_fields(row), "")) for row in self])

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(max_rows=40, max_cols=20)


def to_json(value: Any) -> Any:
    """Return a result as JSON data. Counts of timelines become text, since they outgrow every number type."""
    if isinstance(value, str | int | None):
        return value
    if isinstance(value, float):
        return value if isfinite(value) else str(value)
    if isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, list | tuple):
        return [to_json(item) for item in value]
    if isinstance(value, Mapping):
        return {key: to_json(item) for key, item in value.items()}
    fields = _fields(value).items()
    return {key: digits(item) if key == "timelines" and type(item) is int else to_json(item) for key, item in fields}


def _fields(row: Any) -> Mapping[str, Any]:
    if isinstance(row, Mapping):
        return row
    if hasattr(row, "to_dict"):
        return dict(row.to_dict())
    return {field.name: getattr(row, field.name) for field in dataclasses.fields(row)}


def _flat(fields: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in fields.items():
        if isinstance(value, Mapping):
            yield from _flat(value, prefix if key == "metrics" else f"{prefix}{key}.")
        elif key == "steps" and isinstance(value, tuple):
            yield key, [step.outcome for step in value]
        else:
            # pandas would try to make a float of a count with hundreds of digits.
            yield prefix + key, digits(value) if type(value) is int and abs(value) >= 2**63 else value
