"""Adds up the parts of a run: counts multiply, metrics add, and a bound on deviations is a convolution."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import fsum
from typing import NamedTuple

from whatelse.engine.search import End
from whatelse.engine.stretches import Stretch
from whatelse.engine.world import ONE, fixed


@dataclass(frozen=True)
class Summary:
    """A final metric over a run's timelines. `expected` is the mean weighted by probability, where there is one."""

    mean: float
    min: float
    max: float
    expected: float | None = None


class Pool(NamedTuple):
    """A number of timelines, and the mean of each tallied column over them."""

    size: int
    means: tuple[float, ...]


class Endings:
    """The ends of one part: how many of its paths reach each, and with what probability."""

    def __init__(self, stretches: Sequence[Stretch], columns: Sequence[int]) -> None:
        self.columns = columns
        self.ways: Counter[End] = Counter()
        self.mass: dict[End, float] = defaultdict(float)
        arriving = [1.0] + [0.0] * len(stretches)
        for stretch in stretches:
            stretch.ways_in = 0 if stretch.number else 1
        for stretch in stretches:
            mass = arriving[stretch.number] * stretch.chance
            for following in stretch.following:
                following.ways_in += stretch.ways_in
                arriving[following.number] += mass
            if stretch.end:
                self.ways[stretch.end] += stretch.ways_in
                self.mass[stretch.end] += mass
        self.by_deviations: list[list[End]] = [[] for _ in range(1 + max(end.deviations for end in self.ways))]
        for end in self.ways:
            self.by_deviations[end.deviations].append(end)

    def tallied(self, end: End, count: int) -> list[float]:
        """Return an end's value in each of the run's first `count` columns."""
        values = [0.0] * count
        for column, value in zip(self.columns[:count], end.finals, strict=False):
            if column < count:
                values[column] = value
        return values

    def pools(self, count: int) -> list[Pool]:
        """Return the part's paths by their number of deviations."""
        pools = ([Pool(self.ways[e], tuple(self.tallied(e, count))) for e in ends] for ends in self.by_deviations)
        return [_unite(each, count) for each in pools]


def the_rest(parts: Sequence[Endings], bound: int, count: int) -> list[list[Pool]]:
    """For each part and number of deviations in it, return what all the other parts can do within the bound."""
    own = [part.pools(count) for part in parts]
    bound = min(bound, sum(len(pools) - 1 for pools in own))
    nothing = Pool(1, (0.0,) * count)
    later = [[nothing] * (bound + 1)]  # with at most so many deviations
    for pools in reversed(own[1:]):
        later.append([_combine(pools, later[-1], total, count) for total in range(bound + 1)])
    earlier, found = [nothing], []  # with exactly so many
    for pools, after in zip(own, reversed(later), strict=True):
        found.append([_combine(earlier, after, bound - used, count) for used in range(len(pools))])
        earlier = [_combine(pools, earlier, n, count) for n in range(min(bound + 1, len(earlier) + len(pools) - 1))]
    return found


def _combine(first: Sequence[Pool], second: Sequence[Pool], total: int, count: int) -> Pool:
    pairs = ((one, second[total - used]) for used, one in enumerate(first) if 0 <= total - used < len(second))
    return _unite([Pool(a.size * b.size, tuple(map(float.__add__, a.means, b.means))) for a, b in pairs], count)


def _unite(pools: Sequence[Pool], count: int) -> Pool:
    if len(pools) == 1:
        return pools[0]
    size = sum(pool.size for pool in pools)
    shares = [(pool.size / size, pool.means) for pool in pools if pool.size]
    return Pool(size, tuple(fsum(share * means[column] for share, means in shares) for column in range(count)))


def summarise(
    parts: Sequence[Endings], weights: Sequence[Sequence[int]], bound: int, with_expected: bool
) -> dict[int, Summary]:
    """Return the summary of each column. A part's path with d deviations stands for `weights[part][d]` timelines."""
    holders: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for number, part in enumerate(parts):
        for position, column in enumerate(part.columns):
            holders[column].append((number, position))
    counted = [{end: n * weights[p][end.deviations] for end, n in part.ways.items()} for p, part in enumerate(parts)]
    totals = [sum(counts.values()) for counts in counted]

    def mean(part: int, position: int) -> float:
        return sum(n * fixed(end.finals[position]) for end, n in counted[part].items()) / (totals[part] * ONE)

    def extreme(column: int, pick: Callable[..., int]) -> float:
        best = {0: 0}
        for part, position in holders[column]:
            groups = enumerate(parts[part].by_deviations)
            own = {used: fixed(pick(end.finals[position] for end in ends)) for used, ends in groups if ends}
            sums = defaultdict(list)
            for before, value in best.items():
                for used in own.keys() & range(bound - before + 1):
                    sums[before + used].append(value + own[used])
            best = {used: pick(values) for used, values in sums.items()}
        return pick(best.values()) / ONE

    def expected(column: int) -> float:
        return fsum(mass * end.finals[at] for part, at in holders[column] for end, mass in parts[part].mass.items())

    return {
        column: Summary(
            fsum(mean(*holder) for holder in holders[column]),
            extreme(column, min),
            extreme(column, max),
            expected(column) if with_expected else None,
        )
        for column in sorted(holders)
    }
