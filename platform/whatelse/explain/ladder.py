"""Judges a condition on metrics that add up over parts, without listing the combinations of their ends.

The parts are taken in turn. A rung is what the parts so far add up to, and rungs that can no longer differ in the
end are one: for `unserved_kwh > 0` there are two at each part, "nothing yet" and "sure to hold".
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, partial
from math import fsum, ulp
from operator import add

from whatelse.engine.world import ONE, fixed
from whatelse.errors import LimitError
from whatelse.explain.condition import Condition
from whatelse.explain.graph import Node, RunGraph
from whatelse.explain.ranges import Range

MOST_SUMS = 300_000

Ending = tuple[tuple[int, ...], int]
"""What a part adds to the condition's columns, in fixed point, and the deviations that it uses of a shared bound."""

_Span = tuple[list[int], list[int]]


def total(value: int, figures: Sequence[float] = ()) -> float:
    """Return a sum over parts. Each addend was rounded, so a sum that just misses a figure is taken to be it.

    That is one of `figures`, or any of at most 12 digits.
    """
    number = value / ONE
    slack = 4 * ulp(number)
    for figure in (*figures, float(f"{number:.12g}")):
        if abs(figure - number) <= slack:
            return figure
    return number


class Ladder:
    """`moves[part][rung][ending]` is the next rung, and is missing past the bound. `meets` judges the last rungs."""

    def __init__(self, graph: RunGraph, condition: Condition) -> None:
        self.graph, self.condition = graph, condition
        self.endings: list[dict[Node, Ending]] = [
            {node: (tuple(map(fixed, graph.values(node, condition.columns))), node.used) for node in masses}
            for masses in graph.masses
        ]
        self.moves: list[list[dict[Ending, int]]] = []
        self._as_number: Callable[[int], float]
        self._as_number = partial(total, figures=condition.figures) if len(graph.parts) > 1 else ONE.__rtruediv__
        self._bound = min(graph.bound or 0, sum(max(used for _, used in own.values()) for own in self.endings))
        self._sums = 0
        rungs: list[Ending] = [((0,) * len(condition.columns), 0)]
        for endings, to_come in zip(self.endings, self._still_to_come(), strict=True):
            rungs = self._climb(rungs, list(dict.fromkeys(endings.values())), to_come)
        self.meets = [condition.holds([self._as_number(value) for value in values]) for values, _ in rungs]

    def ranges(self, lows: Sequence[int], highs: Sequence[int]) -> list[Range]:
        """Return sums in fixed point as the ranges that a condition takes."""
        return [(self._as_number(low), self._as_number(high)) for low, high in zip(lows, highs, strict=True)]

    def _still_to_come(self) -> list[list[_Span]]:
        """For each part and number of deviations left, the least and the most that the later parts can add."""
        nothing = [0] * len(self.condition.columns)
        found = [[(nothing, nothing)] * (self._bound + 1)]
        for endings in reversed(self.endings[1:]):
            own, later, spans = set(endings.values()), found[-1], []
            for left in range(self._bound + 1):
                fitting = [(values, later[left - used]) for values, used in own if used <= left]
                lows = zip(*(map(add, values, rest[0]) for values, rest in fitting), strict=True)
                highs = zip(*(map(add, values, rest[1]) for values, rest in fitting), strict=True)
                spans.append((list(map(min, lows)), list(map(max, highs))))
            found.append(spans)
        return found[::-1]

    def _climb(self, rungs: list[Ending], endings: list[Ending], to_come: Sequence[_Span]) -> list[Ending]:
        reached: list[Ending] = []
        numbers: dict[Hashable, int] = {}
        self.moves.append([{} for _ in rungs])
        for (so_far, before), moves in zip(rungs, self.moves[-1], strict=True):
            for ending in endings:
                if (used := before + ending[1]) <= self._bound:
                    values, (lows, highs) = tuple(map(add, so_far, ending[0])), to_come[self._bound - used]
                    ranges = self.ranges(list(map(add, values, lows)), list(map(add, values, highs)))
                    key = self.condition.what_matters(values, ranges), used
                    moves[ending] = numbers.setdefault(key, len(reached))
                    if len(numbers) > len(reached):
                        reached.append((values, used))
            self._sums += len(moves) if len(self.moves) > 1 else 0
            if self._sums > MOST_SUMS:
                raise LimitError(
                    f'whether "{self.condition.text}" holds turns on more than {MOST_SUMS:,} sums of the run\'s parts; '
                    "ask about one term of the metric, or about a run with fewer --deviations"
                )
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
