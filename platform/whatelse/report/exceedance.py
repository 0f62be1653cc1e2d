"""The chart of a metric's distribution."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, log10

from whatelse.explain.distribution import Level
from whatelse.views.odds import chance, spread
from whatelse.views.sentences import number

WIDTH, HEIGHT = 620, 200
_MOST_LEVELS = 400
_MOST_DECADES = 8


@dataclass(frozen=True)
class Exceedance:
    """The chance of ending worse than each value, on a scale of powers of ten. Ticks are a position and a text."""

    low: str
    high: str
    chances: list[tuple[float, str]]
    values: list[tuple[float, str]]


def exceedance(levels: Sequence[Level], more_is_worse: bool) -> Exceedance | None:
    """Return the chart of a distribution, or None if it has too few values to need one."""
    rows: list[tuple[float, float, float]]
    rows = [(level.value, level.low, level.high) for level in spread(levels, _MOST_LEVELS)]
    if not more_is_worse:
        rows = [(value, max(1 - high, 0.0), max(1 - low, 0.0)) for value, low, high in rows]
    if len(rows) < 3 or not (positive := [each for _, *both in rows[:-1] for each in both if each > 0]):
        return None
    top = ceil(log10(max(positive)))
    bottom = min(max(floor(log10(min(positive))), top - _MOST_DECADES), top - 1)
    if more_is_worse:
        rows = rows[: sum(high >= 10.0**bottom for _, _, high in rows) + 1]
    least, span = rows[0][0], rows[-1][0] - rows[0][0]

    def x(value: float) -> float:
        return round((value - least) / span * WIDTH, 1)

    def y(probability: float) -> float:
        return round((top - max(log10(probability) if probability else bottom, bottom)) / (top - bottom) * HEIGHT, 1)

    def line(side: int) -> str:
        if levels[0].probability is None:  # only some values are known, and nothing of what lies between them
            return " ".join(f"{x(row[0])},{y(row[side])}" for row in rows)
        return " ".join(f"{x(a[0])},{y(a[side])} {x(b[0])},{y(a[side])}" for a, b in pairwise(rows))

    step = 10.0 ** floor(log10(span / 2))
    step *= next(size for size in (1, 2, 5) if span / (step * size) <= 7)
    values = [n * step for n in range(ceil(least / step), floor((least + span) / step) + 1)]
    chances = [(y(10.0**power), chance(10.0**power)) for power in range(bottom, top + 1)]
    return Exceedance(line(1), line(2), chances, [(x(value), number(value)) for value in values])
