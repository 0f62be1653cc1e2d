"""Judges a condition on metrics that add up over parts, without listing the combinations of their ends.

The parts are taken in turn. A rung is what the parts so far add up to, and rungs that can no longer differ in the
end are one: for `unserved_kwh > 0` there are two at each part, "nothing yet" and "sure to hold".
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from functools import cached_property
from math import fsum, ulp
from operator import add

from whatelse.engine.world import ONE, fixed
from whatelse.errors import LimitError
from whatelse.explain.condition import Condition
from whatelse.explain.graph import Node, RunGraph
from whatelse.explain.ranges import Range

MOST_SUMS = 150_000

Ending = tuple[tuple[int, ...], int]
"""What a part adds to the condition's columns, in fixed point, and the deviations that it uses of a shared bound."""


def total(value: int) -> float:
    """Return a sum over parts. Each addend was rounded, so one that just misses a round figure is that figure."""
    number = value / ONE
    short = float(f"{number:.12g}")
    return short if abs(short - number) <= 4 * ulp(number) else number


class Ladder:
    """`moves[part][rung][ending]` is the next rung, and is missing past the bound. `meets` judges the last rungs."""

    def __init__(self, graph: RunGraph, condition: Condition) -> None:
        self.graph, self.condition = graph, condition
        self.endings: list[dict[Node, Ending]] = [
            {node: (tuple(map(fixed, graph.values(node, condition.columns))), node.used) for node in masses}
            for masses in graph.masses
        ]
        self.moves: list[list[dict[Ending, int]]] = []
        self._as_number = total if len(graph.parts) > 1 else ONE.__rtruediv__
        nothing = (0,) * len(condition.columns)
        rungs, sums = [(nothing, 0)], 0
        for endings, (lows, highs) in zip(self.endings, self._still_to_come(nothing), strict=True):
            distinct = dict.fromkeys(endings.values())
            if self.moves and (sums := sums + len(rungs) * len(distinct)) > MOST_SUMS:
                raise LimitError(
                    f'whether "{condition.text}" holds turns on more than {MOST_SUMS:,} sums of the run\'s parts; '
                    "ask about one term of the metric, or about a run with fewer deviations"
                )
            rungs = self._climb(rungs, list(distinct), lows, highs)
        self.meets = [condition.holds([self._as_number(value) for value in values]) for values, _ in rungs]

    def ranges(self, lows: Sequence[int], highs: Sequence[int]) -> list[Range]:
        """Return sums in fixed point as the ranges that a condition takes."""
        return [(self._as_number(low), self._as_number(high)) for low, high in zip(lows, highs, strict=True)]

    def _still_to_come(self, nothing: tuple[int, ...]) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
        """For each part, the least and the most that the later ones can add."""
        found = [(nothing, nothing)]
        for endings in reversed(self.endings[1:]):
            columns = list(zip(*(values for values, _ in endings.values()), strict=True))
            lows, highs = found[-1]
            found.append((tuple(map(add, lows, map(min, columns))), tuple(map(add, highs, map(max, columns)))))
        return found[::-1]

    def _climb(
        self, rungs: list[Ending], endings: list[Ending], lows: Sequence[int], highs: Sequence[int]
    ) -> list[Ending]:
        reached: list[Ending] = []
        numbers: dict[Hashable, int] = {}
        self.moves.append([{} for _ in rungs])
        for (so_far, before), moves in zip(rungs, self.moves[-1], strict=True):
            for ending in endings:
                if (used := before + ending[1]) <= (self.graph.bound or 0):
                    values = tuple(map(add, so_far, ending[0]))
                    ranges = self.ranges(list(map(add, values, lows)), list(map(add, values, highs)))
                    key = self.condition.what_matters(values, ranges), used
                    moves[ending] = numbers.setdefault(key, len(reached))
                    if len(numbers) > len(reached):
                        reached.append((values, used))
        return reached

    @cached_property
    def _chances(self) -> list[dict[Ending, float]]:
        found = []
        for endings, masses in zip(self.endings, self.graph.masses, strict=True):
            grouped = defaultdict(list)
            for node, ending in endings.items():
                grouped[ending].append(masses[node])
            found.append({ending: fsum(each) for ending, each in grouped.items()})
        return found

    @cached_property
    def _arriving(self) -> list[dict[int, float]]:
        """The probability of each rung, before each part and after the last."""
        found = [{0: 1.0}]
        for layer, chances in zip(self.moves, self._chances, strict=True):
            onward = defaultdict(list)
            for rung, mass in found[-1].items():
                for ending, following in layer[rung].items():
                    onward[following].append(mass * chances[ending])
            found.append({rung: fsum(masses) for rung, masses in onward.items()})
        return found

    @property
    def probability(self) -> float:
        """The probability of the run's timelines that meet the condition."""
        return min(fsum(mass for rung, mass in self._arriving[-1].items() if self.meets[rung]), 1.0)

    def given(self, worth: Sequence[float]) -> list[dict[Ending, float]]:
        """For each part, return the expected worth of the last rung, given each way that the part can end."""
        found = []
        layers = zip(self.moves, self._chances, self._arriving, strict=False)
        for layer, chances, arriving in reversed(list(layers)):
            own = dict.fromkeys(chances, 0.0)
            for rung, mass in arriving.items():
                for ending, following in layer[rung].items():
                    own[ending] += mass * worth[following]
            found.append(own)
            worth = [fsum(chances[ending] * worth[rung] for ending, rung in moves.items()) for moves in layer]
        return found[::-1]
