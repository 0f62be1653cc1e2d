"""The reasons and the risk in a report: which timelines they link to, and the chart of a metric's distribution."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, floor, log10
from typing import Any

from whatelse.model.definition import Model
from whatelse.model.timeline import Step, Timeline
from whatelse.views.odds import chance, spread
from whatelse.views.sentences import number, told

WIDTH, HEIGHT = 620, 200
_MOST_LEVELS = 400
_MOST_DECADES = 8
_MOST_STEPS = 60


@dataclass(frozen=True)
class Reasons:
    """An `Explanation` and a `Risk`, where the run has them. The first `top` of each list are shown."""

    explanation: Any = None
    risk: Any = None
    top: int = 0
    missing: tuple[str, ...] = ()

    @property
    def timelines(self) -> list[str]:
        """The ids of the timelines that are linked to."""
        why = self.explanation
        items = [*why.findings, *why.causes, *why.points_of_no_return[: self.top]] if why else []
        items += self.risk.end_states if self.risk else ()
        return list(dict.fromkeys(item.timeline for item in items if item.timeline))


@dataclass(frozen=True)
class Exceedance:
    """The chance of ending worse than each value, on a scale of powers of ten. Ticks are a position and a text."""

    low: str
    high: str
    chances: list[tuple[float, str]]
    values: list[tuple[float, str]]


def exceedance(levels: Sequence[Any], more_is_worse: bool) -> Exceedance | None:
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


def steps_to_show(model: Model, timeline: Timeline, expected: Timeline) -> tuple[list[Step], int]:
    """Return a timeline's steps, or of a long one those that the expected one lacks; and how many are left out."""
    steps = everything = told(model, timeline.steps)
    if len(steps) > _MOST_STEPS and timeline.id != expected.id:
        usual, steps = Counter((step.time, step.outcome) for step in expected.steps), []
        for step in everything:
            usual[step.time, step.outcome] -= 1
            steps += [step] if step.deviation or usual[step.time, step.outcome] < 0 else []
    return steps[:_MOST_STEPS], len(everything) - len(steps[:_MOST_STEPS])
