"""The things that a search may change, each over a range or among alternatives."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isfinite
from typing import Any

from whatelse.errors import InputError
from whatelse.model.document import typed_value
from whatelse.model.values import Value, plain

_MOST_ALTERNATIVES = 8  # in a table, a column with no more values than this holds alternatives


@dataclass(frozen=True)
class Factor:
    """A range from `low` to `high`, or else `alternatives`."""

    name: str
    low: float = 0.0
    high: float = 1.0
    alternatives: tuple[Value, ...] = ()


def value_at(factor: Factor, position: float) -> Value:
    """Return the value at a position, which runs from 0 to 1 over a range or over alternatives."""
    if factor.alternatives:
        return factor.alternatives[min(int(position * len(factor.alternatives)), len(factor.alternatives) - 1)]
    return factor.low + position * (factor.high - factor.low)


def position_of(factor: Factor, value: Value) -> float:
    if value in factor.alternatives:
        return (factor.alternatives.index(value) + 0.5) / len(factor.alternatives)
    if factor.alternatives or isinstance(value, str) or not factor.low <= value <= factor.high:
        known = ", ".join(map(str, factor.alternatives)) or f"{factor.low:g} to {factor.high:g}"
        raise InputError(f'the samples say nothing of {factor.name} = "{value}"; they cover {known}')
    return (value - factor.low) / (factor.high - factor.low)


def value_of(text: str) -> Value:
    """Read a value as it is typed: a number, a duration, true or false, or else text."""
    return plain(typed_value(text))


def factor_of(name: str, written: Any) -> Factor:
    """Read a range, `(1, 5)` or "1h..3h", or alternatives, `[1, 2, 4]` or "1,2,4"."""
    if isinstance(written, str):
        ends = written.split("..")
        written = tuple(map(value_of, ends)) if len(ends) > 1 else list(map(value_of, written.split(",")))
    values = [plain(value) for value in written] if isinstance(written, list | tuple) else []
    if isinstance(written, list) and len(alternatives := tuple(dict.fromkeys(values))) > 1:
        return Factor(name, alternatives=alternatives)
    numbers = [float(value) for value in values if isinstance(value, int | float) and isfinite(value)]
    if isinstance(written, tuple) and len(numbers) == len(values) == 2 and numbers[0] < numbers[1]:
        return Factor(name, numbers[0], numbers[1])
    raise InputError(f"{name} needs a range from low to high, such as 10min..2h, or alternatives, such as 1,2,4")


def factor_in(name: str, values: Sequence[Value]) -> Factor:
    """Return the factor that a column of a table seems to have been drawn from."""
    distinct = list(dict.fromkeys(values))
    numbers = sorted(value for value in distinct if not isinstance(value, str))
    if len(distinct) < 2:
        raise InputError(f'the factor "{name}" has the same value in every sample, so nothing can be learnt of it')
    if len(numbers) < len(distinct):
        return Factor(name, alternatives=tuple(distinct))
    few = len(numbers) <= _MOST_ALTERNATIVES
    return Factor(name, alternatives=tuple(numbers)) if few else Factor(name, numbers[0], numbers[-1])
