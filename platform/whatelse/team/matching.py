"""Finds the timeline of a run that holds the most of a sequence of events, without walking every path.

Each part is searched alone, a stretch at a time. The parts' results are then joined by the times of the events whose
neighbours in the sequence lie in another part, and by the run's bound on deviations.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import TypeVar

from whatelse.team.paths import Part

_Times = tuple[float | None, ...]
"""When each event so far happened; None where that does not matter to any other part."""

_Instant = tuple[float, tuple[str, ...]]
"""A time, and the outcomes that were met at it. They count in any order, since nobody could have told it."""

_Way = tuple[str, ...]
"""The deviating stretches that lead somewhere."""

_Key = TypeVar("_Key")


@dataclass(frozen=True)
class Wanted:
    """An event: a step of one of these outcomes, between two times."""

    outcomes: frozenset[str]
    earliest: float = float("-inf")
    latest: float = float("inf")


def furthest(parts: Sequence[Part], events: Sequence[Wanted], bound: int | None) -> tuple[int, _Way]:
    """Return how many events one timeline can hold, from the first on, and the fewest deviations that do it."""
    homes = defaultdict(set)
    for number, part in enumerate(parts):
        for stretch in part.values():
            for _, outcome in stretch.steps:
                homes[outcome].add(number)
    # An event lies in one part, unless its element was divided and the halves have come apart.
    choices = [sorted({home for outcome in event.outcomes for home in homes[outcome]}) for event in events]
    possible = next((place for place, own in enumerate(choices) if not own), len(events))
    found = (_placed(parts, events[:possible], places, bound) for places in product(*choices[:possible]))
    return max(found, key=lambda each: (each[0], -len(each[1])))


def _placed(
    parts: Sequence[Part], events: Sequence[Wanted], homes: Sequence[int], bound: int | None
) -> tuple[int, _Way]:
    places = [[place for place, home in enumerate(homes) if home == number] for number in range(len(parts))]
    timed = [len(set(homes[max(place - 1, 0) : place + 2])) > 1 for place in range(len(homes))]
    results = [_search(part, [(events[p], timed[p]) for p in own]) for part, own in zip(parts, places, strict=True)]
    for size in range(len(events), -1, -1):
        ways = _joined(results, [[place for place in own if place < size] for own in places], size)
        if ways and (bound is None or len(min(ways, key=len)) <= bound):
            return size, min(ways, key=len)
    raise AssertionError("a run that is searched has a timeline")


def _search(part: Part, events: Sequence[tuple[Wanted, bool]]) -> dict[_Times, _Way]:
    """Return how far the paths of a part get through its own events, each by the fewest deviations."""
    arriving: dict[str, dict[tuple[_Times, _Instant], _Way]] = defaultdict(dict)
    arriving[next(iter(part))][(), (0.0, ())] = ()
    ended: dict[_Times, _Way] = {}
    for stretch in part.values():
        states = arriving.pop(stretch.id, {})
        for time, outcome in stretch.steps:
            before, states = states, {}
            for (times, instant), way in before.items():
                if instant[0] == time:
                    _keep(states, (times, (time, tuple(sorted((*instant[1], outcome))))), way)
                    continue
                for longer in _extended(times, instant, events):
                    _keep(states, (longer, (time, (outcome,))), way)
        for state, way in states.items():
            way = (*way, stretch.id) if stretch.deviation else way
            for following in stretch.following:
                _keep(arriving[following], state, way)
            for longer in () if stretch.following else _extended(*state, events):
                _keep(ended, longer, way)
    return ended


def _extended(times: _Times, instant: _Instant, events: Sequence[tuple[Wanted, bool]]) -> Iterator[_Times]:
    """Take all the events that an instant offers. One whose time matters to another part may also wait for a later."""
    (now, outcomes), taken = instant, list[frozenset[str]]()
    for event, timed in events[len(times) :]:
        offered = sum(outcome in event.outcomes for outcome in outcomes)
        if offered <= taken.count(event.outcomes) or not event.earliest <= now <= event.latest:
            break
        if timed:
            yield times
        times = (*times, now if timed else None)
        taken.append(event.outcomes)
    yield times


def _joined(results: Sequence[dict[_Times, _Way]], places: Sequence[Sequence[int]], size: int) -> list[_Way]:
    """Return ways through all parts in which the first `size` events happen in order."""
    joined: dict[tuple[tuple[int, float], ...], _Way] = {(): ()}
    done = {-1, size}
    for result, own in zip(results, places, strict=True):
        done.update(own)
        options: dict[_Times, _Way] = {}
        for times, way in result.items():
            if len(times) >= len(own):
                _keep(options, times[: len(own)], way)
        before, joined = joined, {}
        for fixed, so_far in before.items():
            for times, way in options.items():
                at = dict(fixed) | {place: time for place, time in zip(own, times, strict=True) if time is not None}
                if all(time <= at.get(place + 1, time) for place, time in at.items()):
                    still_open = ((p, time) for p, time in sorted(at.items()) if not done.issuperset((p - 1, p + 1)))
                    _keep(joined, tuple(still_open), so_far + way)
    return list(joined.values())


def _keep(ways: dict[_Key, _Way], key: _Key, way: _Way) -> None:
    if key not in ways or len(way) < len(ways[key]):
        ways[key] = way
