"""Finds every timeline of one part, as a graph in which timelines that meet again share their future."""

from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from math import inf, log
from typing import Literal, NamedTuple

from whatelse.engine.marks import PRIME, mark
from whatelse.engine.program import Program
from whatelse.engine.world import Saved, World

Key = int
"""The hash of a world at a junction: just before a branch, or before the clock moves on."""

Way = tuple[Key, int]
"""A junction, and the choice made there."""

Segment = tuple[tuple[int, ...], Key, float]
"""The outcomes along a way, the junction or end that it leads to, and the chance of passing the branches inside it."""

START: Key = 0
LEFT_OUT: Segment = ((), -1, 0.0)
_PER_DEVIATION, _PER_SURPRISE = mark("deviation"), mark("surprise")
_SURPRISE_UNITS = 2**40  # -log(probability) in whole units, so that a sum is the same in any order
_MOST_STEPS_BETWEEN_CHECKS = 2_000  # fewer at first, so that a small limit is noticed


@dataclass(frozen=True)
class Bounds:
    """Which timelines a run holds: those with at most so many deviations, and at least this probability."""

    deviations: int | None = None
    cutoff: float | None = None


class End(NamedTuple):
    """How timelines end. `deviations` is 0 in a run with no bound on them."""

    time: int
    deviations: int
    finals: tuple[float, ...]


@dataclass
class Graph:
    """What a search has found. A way that is None is still to be followed. Graphs of one part can be united."""

    ways: dict[Key, list[Segment | None]] = field(default_factory=lambda: {START: [None]})
    ends: dict[Key, End] = field(default_factory=dict)
    chances: dict[Key, tuple[float, ...]] = field(default_factory=dict)
    has_probabilities: bool = True


class StoppedError(Exception):
    """The search must stop here. Its graph stays sound, and can be taken up again."""


class Search:
    """Follows each open way along the expected outcomes, and queues the deviations that it passes.

    `check` is told of new steps every so often, and `at_end` of each ending world; either may raise StoppedError.
    """

    def __init__(self, program: Program, bounds: Bounds, graph: Graph | None = None) -> None:
        self.world = World(program)
        self.bounds = bounds
        self.graph = graph or Graph()
        self.open: deque[Way] = deque()
        self.came_from: dict[Key, tuple[Key, int, int]] = {}  # the way that first led to a junction, and its length
        self.followed: list[Way] | None = None
        self.check: Callable[[int, World], None] = lambda steps, world: None
        self.at_end: Callable[[World], None] | None = None
        self._surprise = self._unchecked = self._between_checks = 0
        self._trail: dict[Key, tuple[Saved, int]] = {START: (self.world.save(), 0)}
        self._most_surprise = -log(bounds.cutoff) * _SURPRISE_UNITS + 1_000 if bounds.cutoff else inf
        self._end_keys: dict[End, Key] = {}
        self.reopen()

    def reopen(self) -> None:
        """Queue every way that the graph leaves unfinished."""
        ways, ends = self.graph.ways, self.graph.ends
        self.open.clear()
        self.came_from.clear()
        junctions = [START]
        for key in junctions:
            for choice, segment in enumerate(ways[key]):
                if segment and segment[1] in ways:
                    if segment[1] not in self.came_from:
                        self.came_from[segment[1]] = key, choice, len(segment[0])
                        junctions.append(segment[1])
                elif segment != LEFT_OUT and (segment is None or segment[1] not in ends):
                    ways[key][choice] = None
                    self.open.append((key, choice))

    def run(self, order: Literal["depth", "breadth"] = "depth", most_ways: float = inf) -> None:
        """Follow open ways until there are none. Breadth first takes those with the fewest deviations first."""
        take = self.open.pop if order == "depth" else self.open.popleft
        while self.open and most_ways > 0:
            self._follow(*take())
            most_ways -= 1
        self._report()

    def follow_only(self, deviations: Iterable[tuple[int, int]]) -> None:
        """Find just the timeline with these deviations, each a step's position and the choice made there."""
        self.run(most_ways=1)
        for position, choice in deviations:
            key = next(key for key, (saved, _) in self._trail.items() if key != START and saved[-1][2] == position)
            self.graph.ways[key][0] = None
            self._follow(key, choice)

    def _follow(self, key: Key, choice: int) -> None:
        world, graph, most = self.world, self.graph, self.bounds.deviations
        ways, taken, step, pruning = graph.ways, world.taken, world.step, bool(self.bounds.cutoff)
        self._go_to(key)
        if pruning:
            self._count_surprise(key, choice)
        while True:
            first, passing = len(taken), 1.0
            if key != START:
                # With the bound used up, a branch has only its expected way, but that still has a chance.
                if len(world.options) > len(ways[key]) and (chances := world.chances()):
                    passing = chances[0]
                step(choice)
            may_deviate = most is None or len(world.deviations) < most
            chances = None
            while options := world.options:
                if len(options) > 1:
                    if (chances := world.chances()) is None:
                        graph.has_probabilities = False
                    if may_deviate or pruning:
                        break
                if world.next_time != world.now:
                    break
                if chances and len(options) > 1:
                    passing *= chances[0]
                step(0)
            self._unchecked += len(taken) - first
            reached = self._junction() if options else self._end()
            ways[key][choice] = tuple(taken[first:]), reached, passing
            if self.followed is not None:
                self.followed.append((key, choice))
            if new := bool(options) and reached not in ways:
                self.came_from[reached] = key, choice, len(taken) - first
                if len(options) > 1 and (may_deviate or pruning):
                    new = self._branch(reached, chances, may_deviate)
                else:
                    ways[reached] = [None]
            elif not options and self.at_end:
                self.at_end(world)
            if self._unchecked > self._between_checks:
                self._report()
            if not new:
                return
            key, choice = reached, 0

    def _junction(self) -> Key:
        world = self.world
        used = 0 if self.bounds.deviations is None else len(world.deviations) * _PER_DEVIATION
        return (world.hash + used + self._surprise * _PER_SURPRISE) % PRIME + 1

    def _end(self) -> Key:
        world, time = self.world, self.world.end_time
        end = End(time, 0 if self.bounds.deviations is None else len(world.deviations), tuple(world.measure(time)))
        if (key := self._end_keys.get(end)) is None:
            key = self._end_keys[end] = mark(*end)
        self.graph.ends[key] = end
        return key

    def _branch(self, key: Key, chances: tuple[float, ...] | None, may_deviate: bool) -> bool:
        """Open the ways of a new branch, and return whether to go on along the expected one."""
        world = self.world
        ways: list[Segment | None] = [None] * len(world.options)
        self.graph.ways[key] = ways
        self._trail[key] = world.save(), self._surprise
        if chances:
            self.graph.chances[key] = chances
        if self.bounds.cutoff:
            if not chances:
                raise world.error((), "--cutoff needs probabilities, and here the model gives none or disables one")
            for choice, chance in enumerate(chances):
                if (choice and not may_deviate) or self._surprise + _surprise(chance) > self._most_surprise:
                    ways[choice] = LEFT_OUT
            self._count_surprise(key, 0)
        self.open.extend([(key, choice) for choice in range(1, len(ways)) if ways[choice] is None])
        return ways[0] is None

    def _count_surprise(self, key: Key, choice: int) -> None:
        if chances := self.graph.chances.get(key):
            self._surprise += _surprise(chances[choice])

    def _go_to(self, key: Key) -> None:
        """Bring the world to a junction: back along the trail of saved points, then forward by replay."""
        world, trail, route = self.world, self._trail, []
        while key not in trail:
            route.append((key, *self.came_from[key]))
            key = route[-1][1]
        while next(reversed(trail)) != key:
            trail.popitem()
        saved, self._surprise = trail[key]
        world.rewind(saved)
        for reached, _, choice, length in reversed(route):
            if self.bounds.cutoff and length and (chances := world.chances()):
                self._surprise += _surprise(chances[choice])
            for index in range(length):
                world.step(0 if index else choice)
            trail[reached] = world.save(), self._surprise

    def _report(self) -> None:
        steps, self._unchecked = self._unchecked, 0
        self._between_checks = min(self._between_checks + steps, _MOST_STEPS_BETWEEN_CHECKS)
        self.check(steps, self.world)


def _surprise(chance: float) -> int:
    return round(-log(chance) * _SURPRISE_UNITS) if chance > 0 else 1_000 * _SURPRISE_UNITS
