"""A run's stored timelines as a small graph of stretches, for searches that Cypher would need every path for."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import dataclass

from whatelse.model.definition import element_of
from whatelse.model.timeline import Timeline
from whatelse.review import timelines
from whatelse.review.open_run import OpenRun


@dataclass(frozen=True, slots=True)
class Stretch:
    """Steps with no branch inside. `steps` are the time and outcome of those that were asked for.

    `deviation` is the outcome of its first step, if that is one. `finals` are the metrics, if a timeline ends here.
    """

    id: str
    deviation: str | None
    steps: Sequence[tuple[float, str]]
    following: Sequence[str]
    finals: Sequence[float] | None


Part = dict[str, Stretch]
"""Stretches by id, each before those that follow it."""


def parts_of(run: OpenRun, outcomes: Collection[str] = (), metrics: Sequence[str] = ()) -> list[Part]:
    """Read the stretches of each part."""
    elements = list({element_of(name) for name in outcomes})
    rows = run.query("team/stretches", outcomes=list(outcomes), elements=elements, metrics=list(metrics))
    parts: dict[int, Part] = defaultdict(dict)
    for row in rows:
        part = parts[row.pop("part")]
        part[row["id"]] = Stretch(**row)
    return list(parts.values())


def timeline_taking(run: OpenRun, parts: Sequence[Part], deviations: Container[str]) -> Timeline:
    """Return the timeline that takes these deviating stretches, and otherwise goes as expected."""
    return next(timelines.read(run, [[id for part in parts for id in _path(part, deviations)]]))


def _path(part: Part, deviations: Container[str]) -> Iterator[str]:
    following: Sequence[str] = [next(iter(part))]
    while following:
        taken = max(following, key=lambda id: (id in deviations, not part[id].deviation))
        yield taken
        following = part[taken].following
