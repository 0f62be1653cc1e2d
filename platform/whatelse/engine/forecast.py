"""Estimates the size of a run from random probes (Knuth, "Estimating the efficiency of backtrack programs", 1975)."""

import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from math import exp, inf, log

from whatelse.engine.program import Program
from whatelse.engine.world import World

_STEPS = 150_000  # for all probes together
_MOST_PROBES = 400  # of one part
_DEEPEST = 6  # deviations that are estimated one by one
_LARGEST = 1e300


@dataclass(frozen=True)
class Size:
    """The estimated size of a run with at most so many deviations (None: any). Shared steps make it store fewer."""

    deviations: int | None
    timelines: float
    steps: float


@dataclass(frozen=True)
class Forecast:
    """The estimated size of the run that was asked for, and of the runs with smaller bounds."""

    asked: Size
    smaller: tuple[Size, ...]
    parts: int
    most_steps: int
    coupling: str | None

    @property
    def fits(self) -> bool:
        return self.asked.steps <= self.most_steps

    @property
    def suggestion(self) -> Size | None:
        """The largest smaller bound that fits, where the run as asked may not."""
        return None if self.fits else next((s for s in reversed(self.smaller) if s.steps <= self.most_steps), None)

    def __str__(self) -> str:
        text = f"Forecast: {_about(self.asked)}."
        if not self.fits:
            text += f" That may pass the limit of {self.most_steps:,} steps."
        if self.suggestion:
            text += f" Try --deviations {self.suggestion.deviations}: {_about(self.suggestion)}."
        return f"{text} It cannot be split further: {self.coupling}." if self.coupling else text


def estimate(programs: Sequence[Program], bound: int | None) -> list[Size]:
    """Return sizes for 0, 1, 2, ... deviations, and last for the bound itself."""
    chance = random.Random(0)
    depth = _DEEPEST if bound is None else min(bound, _DEEPEST)
    probed = [_Probes(World(program), chance, _STEPS / len(programs), depth, bound) for program in programs]
    counts = [1.0] + [0.0] * depth
    for part in probed:
        counts = [sum(counts[n - k] * part.timelines[k] for k in range(n + 1)) for n in range(depth + 1)]
    steps = [sum(part.steps[k] for part in probed) for k in range(depth + 1)]
    sizes = [Size(k, sum(counts[: k + 1]), sum(steps[: k + 1])) for k in range(depth + 1)]
    if bound != depth:
        timelines = exp(min(sum(log(part.timelines[None]) for part in probed), log(_LARGEST)))
        total = sum(part.steps[None] for part in probed)
        sizes.append(Size(bound, max(timelines, sizes[-1].timelines), max(total, sizes[-1].steps)))
    return sizes


class _Probes:
    """Mean estimates for one part, by exact number of deviations, and under None for the whole bound."""

    def __init__(self, world: World, chance: random.Random, budget: float, depth: int, bound: int | None) -> None:
        self._world, self._chance, self._left = world, chance, budget
        self.timelines: dict[int | None, float] = defaultdict(float)
        self.steps: dict[int | None, float] = defaultdict(float)
        start, probes = world.save(), 0
        while not probes or (self._left > 0 and probes < _MOST_PROBES):
            self._by_deviations(depth)
            world.rewind(start)
            if bound != depth:
                self._at_random(inf if bound is None else bound)
                world.rewind(start)
            probes += 1
        for totals in (self.timelines, self.steps):
            totals.update({key: total / probes for key, total in totals.items()})

    def _by_deviations(self, depth: int) -> None:
        """Follow the expected outcomes, then one of all the deviations passed, and so on."""
        world, weight, choice = self._world, 1.0, 0
        for deviations in range(depth + 1):
            first = len(world.taken)
            if deviations:
                world.step(choice)
            picked, passed = None, 0
            while world.options and len(world.taken) - first < _STEPS:
                passed += (others := len(world.options) - 1)
                if others and self._chance.random() * passed < others:
                    picked = world.save(), self._chance.randint(1, others)
                world.step()
            self._left -= len(world.taken) - first + 1
            self.timelines[deviations] += weight
            self.steps[deviations] += weight * (len(world.taken) - first)
            if picked is None:
                return
            weight, choice = weight * passed, picked[1]
            world.rewind(picked[0])

    def _at_random(self, bound: float) -> None:
        world, weight = self._world, 1.0
        while world.options and len(world.taken) < _STEPS:
            ways = len(world.options) if len(world.deviations) < bound else 1
            weight = min(weight * ways, _LARGEST)
            self.steps[None] = min(self.steps[None] + weight, _LARGEST)
            world.step(self._chance.randrange(ways) if ways > 1 else 0)
        self._left -= len(world.taken)
        self.timelines[None] += weight


def _about(size: Size) -> str:
    def rough(number: float) -> str:
        return f"{float(f'{number:.2g}'):,.0f}" if number < 1e12 else f"10^{log(number, 10):.0f}"

    more = "more than" if size.timelines >= _LARGEST / 2 else "about"
    return f"{more} {rough(size.timelines)} timelines, in up to {rough(size.steps)} steps"
