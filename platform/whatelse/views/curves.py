"""Recovery curves: how much is being lost, or how a value stands, along a timeline."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from whatelse.model.definition import Model
from whatelse.model.timeline import Timeline
from whatelse.model.values import plain
from whatelse.views.sentences import duration, metric_words, number

WIDTH, HEIGHT = 300, 110
_SPANS = [minutes * 60 for minutes in (2, 10, 30, 60, 120, 240, 360, 480, 720, 1_440, 2_880)]

Level = tuple[float, float, float]
"""From one time to another, in seconds, a value holds."""


@dataclass(frozen=True)
class Curve:
    """A chart of one timeline: SVG points within WIDTH and HEIGHT, and the labels of its axes."""

    timeline: Timeline
    points: str
    floor: float
    values: tuple[str, str]
    times: tuple[str, str, str]


def levels(model: Model, metric: str, timeline: Timeline, start: float) -> list[Level]:
    """Return a value after each step, or for an integral the rate at which it grows."""
    after = {step.time: step.metrics[metric] for step in timeline.steps} | {timeline.end: timeline.metrics[metric]}
    if not model.metrics[metric].integral:
        return [(time, later, after[time]) for time, later in pairwise([*after, timeline.end])]
    per = float(plain(model.metrics[metric].per))
    spans = pairwise(({start: 0.0} | after).items())
    return [(time, later, (total - before) / (later - time) * per) for (time, before), (later, total) in spans]


def axis_title(model: Model, metric: str) -> str:
    """Say what the height of a curve is."""
    definition, words = model.metrics[metric], metric_words(model, metric)
    if not definition.integral:
        return f"{words} ({definition.unit})" if definition.unit else words
    per = duration(float(plain(definition.per)))
    if (definition.unit, per) == ("kWh", "1 h"):
        return f"the rate of {words}, in kW"
    if per == f"1 {definition.unit}":
        return f"how many count towards {words} at that moment"
    return f"the rate of {words}, in {definition.unit or 'units'} for each {per.removeprefix('1 ')}"


def curves(model: Model, metric: str, timelines: Sequence[Timeline], start: float) -> list[Curve]:
    """Return a chart for each timeline, all on the same axes."""
    drawn = [levels(model, metric, timeline, start) for timeline in timelines]
    values = [0.0, *(value for each in drawn for _, _, value in each)]
    low, high = min(values), max(values) if max(values) > min(values) else 1.0
    whole = max((timeline.end for timeline in timelines), default=start) - start or 1.0
    changes = (
        now[0] - start
        for each in drawn
        for before, now in pairwise(each)
        if abs(now[2] - before[2]) > 1e-6 * (high - low)
    )
    # The axis ends soon after the last change, unless something is still being lost by then.
    last = whole if any(each[-1][2] for each in drawn if each) else max(changes, default=whole)
    span = min([whole, *(span for span in _SPANS if span >= max(1.25 * last, whole / 12))])

    def height(value: float) -> float:
        return round((high - value) / (high - low) * HEIGHT, 1)

    def points(each: list[Level]) -> str:
        corners = [(min((t - start) / span, 1) * WIDTH, height(value)) for *times, value in each for t in times]
        ends = [(corners[0][0], height(0)), *corners, (corners[-1][0], height(0))] if corners else []
        return " ".join(f"{x:.1f},{y}" for x, y in ends)

    axes = (number(low), number(high)), (duration(start), duration(start + span / 2), duration(start + span))
    return [Curve(timeline, points(each), height(0), *axes) for timeline, each in zip(timelines, drawn, strict=True)]
