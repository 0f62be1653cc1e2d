"""Compares two runs: their timelines, their metrics, and the dependencies of their models."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from itertools import accumulate
from math import isclose

from whatelse.library.dependencies import CALLED, NEEDS, kinds_of
from whatelse.model.definition import Model
from whatelse.model.values import digits
from whatelse.review.open_run import OpenRun
from whatelse.team import listing
from whatelse.team.edition import Edition
from whatelse.team.lineage import Revised
from whatelse.team.listing import Outline
from whatelse.team.paths import parts_of, timeline_taking
from whatelse.team.reproducing import Match, matches
from whatelse.views.sentences import caveats, gist

MOST_COMPARED = 50_000  # timelines of each run
_MOST_DEVIATIONS = 100
_VERBS = {NEEDS: "depends on", CALLED: "is called on by"}


@dataclass(frozen=True)
class Side:
    """One of the two runs. `caveats` say what it changed or left out."""

    run: str
    model: str
    version: int
    scenario: str
    timelines: int
    caveats: list[str]


@dataclass(frozen=True)
class Moved:
    """A figure (mean, min, max or expected) of a metric that differs. It is None where a run does not have it."""

    metric: str
    figure: str
    before: float | None
    after: float | None


@dataclass(frozen=True)
class Shown:
    """A timeline with its final metrics; `before` has the earlier ones of a timeline that ends differently now."""

    id: str
    text: str
    metrics: dict[str, float]
    before: dict[str, float] | None = None


@dataclass(frozen=True)
class Group:
    """How many timelines there are of one sort, and those with the fewest deviations."""

    count: int
    first: list[Shown]


@dataclass(frozen=True)
class Dependency:
    """The element `dependent` depends on the element `on`."""

    dependent: str
    on: str
    text: str


@dataclass(frozen=True)
class Comparison:
    """Two timelines are the same one if they take the same deviations; it has `changed` if it ends differently.

    Where there are too many, only those with up to `compared_up_to` deviations are compared. The rest is exact.
    """

    before: Side
    after: Side
    new: Group
    lost: Group
    changed: Group
    compared_up_to: int | None
    metrics: list[Moved]
    new_outcomes: list[str]
    lost_outcomes: list[str]
    new_dependencies: list[Dependency]
    lost_dependencies: list[Dependency]
    revisions: list[Revised]
    incidents: list[Match]


def compare(before: OpenRun, after: OpenRun, shown: int) -> Comparison:
    """Return what differs from one run to another. What was divided in between still counts as the same."""
    older, newer = sorted((before, after), key=lambda run: run.stored.version)
    origins, revisions = {}, []
    if before.stored.model == after.stored.model:
        edition, since = Edition.of(newer), older.stored.version
        origins = {new: old for old in older.model.subjects for new in edition.follow(old, since)}
        revisions = [each for each in edition.lineage.revisions if since < each.version <= edition.number]

    def origin(name: str) -> str:
        return origins.get(name, name)

    def only_in(one: Iterable[str], other: Iterable[str]) -> list[str]:
        known = set(map(origin, other))
        return sorted(name for name in one if origin(name) not in known)

    was, now = ([row["name"] for row in run.query("review/occurring")] for run in (before, after))
    return Comparison(
        _side(before),
        _side(after),
        *_timelines(before, after, origin, shown),
        _moved(before, after),
        only_in(now, was),
        only_in(was, now),
        _dependencies(after.model, before.model, origin),
        _dependencies(before.model, after.model, origin),
        revisions,
        matches(after),
    )


def _side(run: OpenRun) -> Side:
    stored = run.stored
    facts = stored.properties | {"timelines": digits(stored.count)}
    return Side(stored.id, stored.model, stored.version, facts["scenario"], stored.count, caveats(facts))


def _moved(before: OpenRun, after: OpenRun) -> list[Moved]:
    was, now = (
        {(name, key): value for name, summary in run.stored.metrics.items() for key, value in asdict(summary).items()}
        for run in (before, after)
    )
    return [Moved(*key, was.get(key), now.get(key)) for key in now | was if not _same(was.get(key), now.get(key))]


def _same(one: float | None, other: float | None) -> bool:
    return one == other if one is None or other is None else isclose(one, other, rel_tol=1e-9, abs_tol=1e-12)


def _dependencies(model: Model, other: Model, origin: Callable[[str], str]) -> list[Dependency]:
    known = {(origin(dependent), origin(on)) for dependent, on in other.dependencies}
    return [
        Dependency(dependent, on, f"{model.label(dependent)} {_VERBS[kind]} {model.label(on)}")
        for (dependent, on), kind in kinds_of(model).items()
        if kind in _VERBS and (origin(dependent), origin(on)) not in known
    ]


class _Listed:
    """The timelines of one run, as far as they can be listed."""

    def __init__(self, run: OpenRun, metrics: Sequence[str]) -> None:
        self._run, self._metrics, self._parts = run, metrics, parts_of(run, metrics=metrics)
        self._bound = run.stored.properties.get("deviations", _MOST_DEVIATIONS)
        totals = list(accumulate(listing.counts(self._parts, min(self._bound, _MOST_DEVIATIONS))))
        fitting = sum(total <= MOST_COMPARED for total in totals)
        self.limit = None if run.stored.count in (0, *totals[:fitting]) else max(fitting - 1, 0)

    def by_deviations(self, most: int | None, origin: Callable[[str], str]) -> dict[tuple[str, ...], list[Outline]]:
        found = defaultdict(list)
        for outline in listing.outlines(self._parts, min(self._bound, _MOST_DEVIATIONS if most is None else most)):
            found[tuple(sorted(origin(each.deviation or "") for each in outline.deviations))].append(outline)
        return found

    def group(self, pairs: list[tuple[Outline, Outline | None]], most: int) -> Group:
        first = []
        for outline, earlier in sorted(pairs, key=lambda pair: len(pair[0].deviations))[:most]:
            timeline = timeline_taking(self._run, self._parts, {stretch.id for stretch in outline.deviations})
            finals = {name: timeline.metrics[name] for name in self._run.model.metrics}
            was = dict(zip(self._metrics, earlier.finals, strict=True)) if earlier else None
            first.append(Shown(timeline.id, gist(self._run.model, timeline), finals, was))
        return Group(len(pairs), first)


def _timelines(
    before: OpenRun, after: OpenRun, origin: Callable[[str], str], shown: int
) -> tuple[Group, Group, Group, int | None]:
    metrics = [name for name in after.model.metrics if name in before.model.metrics]
    old, new = _Listed(before, metrics), _Listed(after, metrics)
    limit = min((side.limit for side in (old, new) if side.limit is not None), default=None)
    was, now = old.by_deviations(limit, origin), new.by_deviations(limit, origin)
    gained: list[tuple[Outline, Outline | None]] = []
    lost, changed = gained.copy(), gained.copy()
    for key in was | now:
        # One deviation may be possible at several moments. Such timelines are paired by how they end.
        earlier, later = _unpaired(was.get(key, []), now.get(key, [])), _unpaired(now.get(key, []), was.get(key, []))
        changed += zip(later, earlier, strict=False)
        gained += [(outline, None) for outline in later[len(earlier) :]]
        lost += [(outline, None) for outline in earlier[len(later) :]]
    return new.group(gained, shown), old.group(lost, shown), new.group(changed, shown), limit


def _unpaired(own: Sequence[Outline], others: Sequence[Outline]) -> list[Outline]:
    def ending(outline: Outline) -> tuple[str, ...]:
        return tuple(f"{round(value, 9) + 0.0:.9g}" for value in outline.finals)

    left: dict[tuple[str, ...], list[Outline]] = defaultdict(list)
    for outline in own:
        left[ending(outline)].append(outline)
    for outline in others:
        del left[ending(outline)][-1:]
    return [outline for alike in left.values() for outline in alike]
