"""The distribution of a final metric: exact, or between two roundings where its parts add up in too many ways."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from math import ceil, floor, fsum, inf, log2, log10
from typing import Any

from whatelse.engine.world import fixed
from whatelse.explain.condition import Condition
from whatelse.explain.graph import RunGraph
from whatelse.explain.ladder import MOST_SUMS, total

_CELLS, _FEW_CELLS = 2**16, 2**12
_SMALLEST_SHOWN = 1e-12
_ROUND_FIGURES = (1, 1.5, 2, 3, 5, 7)


@dataclass(frozen=True)
class Level:
    """The probability that a metric ends above `value` lies from `low` to `high`.

    `probability` is that of the run's timelines that end at just this value, where that is known.
    """

    value: float
    probability: float | None
    low: float
    high: float


def distribution(graph: RunGraph, column: str) -> list[Level]:
    """Return each value that a column can end with, or else some round figures over its range."""
    if (masses := _exact(graph, column)) is None:
        return list(Grid(graph, column, Grid(graph, column, cells=_FEW_CELLS).negligible_from()).levels())
    values = sorted(masses)
    above = list(accumulate((masses[value] for value in reversed(values[1:])), initial=0.0))[::-1]
    return [
        Level(value, masses[value], min(rest, 1.0), min(rest + graph.left_out, 1.0))
        for value, rest in zip(values, above, strict=True)
    ]


def rounded_bounds(graph: RunGraph, condition: Condition) -> tuple[float, float]:
    """Return the least and the most that the probability of a condition on one column can be."""
    (column,) = condition.columns
    return Grid(graph, column, Grid(graph, column, cells=_FEW_CELLS).settled_from(condition)).bounds(condition)


def mean_by_probability(graph: RunGraph, column: str) -> float:
    """Return a column's mean over the timelines that a run holds, each weighted by its probability."""
    sums = {0: (1.0, 0.0)}  # for each number of deviations: a probability, and that times the mean
    for endings in _endings(graph, column):
        earlier, sums = sums, defaultdict(lambda: (0.0, 0.0))
        for (value, used), mass in endings.items():
            for before, (held, moment) in earlier.items():
                if (both := before + used) <= (graph.bound or 0):
                    sums[both] = sums[both][0] + held * mass, sums[both][1] + (moment + held * value) * mass
    return fsum(moment for _, moment in sums.values()) / (fsum(held for held, _ in sums.values()) or 1.0)


def _endings(graph: RunGraph, column: str) -> Iterator[dict[tuple[float, int], float]]:
    for masses in graph.masses:
        own: dict[tuple[float, int], float] = defaultdict(float)
        for node, mass in masses.items():
            own[graph.values(node, [column])[0], node.used] += mass
        yield own


def _exact(graph: RunGraph, column: str) -> dict[float, float] | None:
    first, *others = _endings(graph, column)
    if not others:
        return {value: mass for (value, _), mass in first.items()}
    sums, work = {(0, 0): 1.0}, 0
    for endings in (first, *others):
        if (work := work + len(sums) * len(endings)) > MOST_SUMS:
            return None
        onward: dict[tuple[int, int], float] = defaultdict(float)
        for (value, used), mass in endings.items():
            more = fixed(value)
            for (so_far, before), earlier in sums.items():
                if before + used <= (graph.bound or 0):
                    onward[so_far + more, before + used] += earlier * mass
        sums = onward
    alike = defaultdict(list)
    for (added, _), mass in sums.items():
        alike[f"{total(added):.13g}"].append((total(added), mass))
    return {max(each)[0]: fsum(mass for _, mass in each) for each in alike.values()}


class Grid:
    """Two distributions on a grid: one with every part's value rounded down, and one with it rounded up.

    The cells reach only to `ceiling`, so that they are fine where it matters; the last holds all that lies beyond.
    """

    def __init__(self, graph: RunGraph, column: str, ceiling: float = inf, cells: int = _CELLS) -> None:
        self._graph, self._parts = graph, list(_endings(graph, column))
        least, most = (fsum(pick(own)[0] for own in self._parts) for pick in (min, max))
        span = max(min(most, ceiling) - least, (most - least) / _CELLS)
        self._width = 2.0 ** ceil(log2((span or 1) / cells))  # a power of two, so that dividing by it is exact
        self._first = sum(floor(min(own)[0] / self._width) for own in self._parts)
        self._last = sum(ceil(max(own)[0] / self._width) for own in self._parts)
        self._size = min(self._last - self._first, ceil(span / self._width) + len(self._parts) + 1) + 1

    @cached_property
    def _tails(self) -> tuple[Any, Any]:
        return self._tail(floor), self._tail(ceil)

    def _tail(self, rounded: Callable[[float], int]) -> Any:
        """Return the probability of ending at each cell or above it."""
        import numpy

        rows = 1 + min(self._graph.bound or 0, sum(max(used for _, used in own) for own in self._parts))
        masses, size = numpy.zeros((rows, self._size)), self._size
        masses[0, 0] = 1.0
        for own in self._parts:
            least, onward = floor(min(own)[0] / self._width), numpy.zeros((rows, size))
            for (value, used), mass in own.items():
                shift = min(rounded(value / self._width) - least, size)
                onward[used:, shift:] += mass * masses[: rows - used, : size - shift]
                onward[used:, -1] += mass * masses[: rows - used, size - shift :].sum(axis=1)
            masses = onward
        return masses.sum(axis=0)[::-1].cumsum()[::-1]

    def _above(self, cell: int, side: int) -> float:
        """Return the least (side 0) or the most (side 1) that the probability of ending above a cell can be."""
        place = max(cell + 1 - self._first, 0)
        if cell >= self._last or (place >= self._size and side == 0):
            return 0.0
        return min(float(self._tails[side][min(place, self._size - 1)]), 1.0)

    def negligible_from(self) -> float:
        """Return a value that is all but never passed."""
        cells = range(self._first, self._last + 1)
        return self._width * next(cell for cell in cells if self._above(cell, 1) < _SMALLEST_SHOWN)

    def settled_from(self, condition: Condition) -> float:
        """Return a value above which a condition no longer changes."""
        return self._width * (self._spans(condition)[-1][0] + 1)

    def levels(self) -> Iterator[Level]:
        """Yield round figures over the range, until what lies above them is negligible."""
        least, most = self._first * self._width, self._last * self._width
        powers = range(floor(log10(self._width)) + 2, ceil(log10(max(-least, most, self._width))) + 1)
        figures = [float(f"{figure}e{power}") for power in powers for figure in _ROUND_FIGURES]
        for value in sorted({least, 0.0, *figures, *(-figure for figure in figures)}):
            if least <= value <= most:
                low, high = (self._above(floor(value / self._width), side) for side in (0, 1))
                yield Level(value, None, low, min(high + self._graph.left_out, 1.0))
                if high < _SMALLEST_SHOWN or value / self._width > self._first + self._size:
                    return

    def bounds(self, condition: Condition) -> tuple[float, float]:
        """Return the least and the most that the probability of a condition on this column can be."""
        sure = {True: 0.0, False: 0.0}
        for first, last, verdict in self._spans(condition):
            sure[verdict] += max(self._above(first - 1, 0) - self._above(last, 1), 0.0)
        return sure[True], max(1 - sure[False], sure[True])

    def _spans(self, condition: Condition) -> list[tuple[int, int, bool]]:
        """Return the longest spans of the grid throughout which a condition holds, or fails."""

        def judge(first: int, last: int) -> bool | None:
            return condition.verdict([(first * self._width, last * self._width)])

        found: list[tuple[int, int, bool]] = []
        waiting = [(self._first, self._last)]
        while waiting:
            first, last = waiting.pop()
            if (verdict := judge(first, last)) is None:
                waiting += [((first + last) // 2 + 1, last), (first, (first + last) // 2)]
            elif found and found[-1][2] == verdict == judge(first - 1, first):
                found[-1] = found[-1][0], last, verdict
            else:
                found.append((first, last, verdict))
        return found
