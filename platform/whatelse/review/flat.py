"""Finds the timeline along which a metric varies least."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum

from whatelse.model.timeline import Timeline
from whatelse.review import timelines
from whatelse.review.open_run import OpenRun
from whatelse.review.ranking import ranked

MOST_PATHS = 100_000  # timelines of one part that Cypher walks
MOST_REPLAYED = 30_000  # timelines of several parts, which have to be put together one by one
_STEPS_IF_EXACT, _STEPS_IF_SAMPLED = 2_000_000, 100_000


@dataclass(frozen=True)
class Flattest:
    """`among` is how many timelines were looked at, where that was not enough to be sure."""

    timeline: Timeline
    variation: float
    among: int | None = None


def flattest(run: OpenRun, metric: str) -> Flattest:
    """Return the timeline with the least mean of (metric after a step - final metric) squared."""
    if run.stored.properties["parts"] == 1 and run.stored.count <= MOST_PATHS:
        row = run.query("review/flat", metric=metric, column=list(run.model.metrics).index(metric))[0]
        return Flattest(next(timelines.read(run, [row["stretches"]])), row["value"])
    best, seen = None, 0
    for timeline in _within_budget(run):
        seen += 1
        final = timeline.metrics[metric]
        variation = fsum((step.metrics[metric] - final) ** 2 for step in timeline.steps) / (len(timeline.steps) or 1)
        if best is None or variation < best.variation:
            best = Flattest(timeline, variation)
        if not variation:
            return best
    assert best, "a run that is reviewed has a timeline"
    return best if seen == run.stored.count else Flattest(best.timeline, best.variation, seen)


def _within_budget(run: OpenRun) -> Iterator[Timeline]:
    """Yield timelines, fewest deviations first, until they hold as many steps as there is time for."""
    left = _STEPS_IF_EXACT if run.stored.count <= MOST_REPLAYED else _STEPS_IF_SAMPLED
    for timeline in timelines.read(run, ranked(run)):
        yield timeline
        if (left := left - len(timeline.steps) - 1) < 0:
            return
