"""Leaves weights on the stretches, so that a subset is a sum over stretches and never a walk along paths."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import fsum, gcd, prod
from operator import add

from whatelse.engine.program import Program
from whatelse.engine.search import End
from whatelse.engine.stretches import Stretch
from whatelse.engine.totals import Endings, Pool, Summary, summarise, the_rest
from whatelse.engine.world import ONE, fixed
from whatelse.model.definition import element_of, prompt_of

LARGEST_EXACT = 2**53  # a float holds every whole number up to this
_SMALLEST_REST = 100_000  # a rest of less than one in so many loses its digits when it is had by subtraction


@dataclass(frozen=True)
class ExactSubset:
    """A subset that sums of floats would get wrong, worked out in whole numbers."""

    share: float
    timelines: int
    means: list[float]
    means_of_rest: list[float] | None


@dataclass(frozen=True)
class WeighedPart:
    """The timelines of one part. Its weights are in units of which the whole run has `total`."""

    program: Program
    stretches: list[Stretch]
    total: int
    exact: dict[int, ExactSubset]


@dataclass(frozen=True)
class Timelines:
    """Every timeline that a run found, weighed. `probability` is that of all of them together."""

    parts: list[WeighedPart] = field(default_factory=list)
    count: int = 0
    metrics: dict[str, Summary] = field(default_factory=dict)
    probability: float | None = None

    @property
    def steps(self) -> int:
        return sum(len(stretch.outcomes) for part in self.parts for stretch in part.stretches)


def weigh(
    parts: Sequence[tuple[Program, list[Stretch]]], bound: int | None, has_probabilities: bool, whole: bool
) -> Timelines:
    """Weigh the parts of a run. `whole` says that nothing was left out, so that there are expected values."""
    if not all(stretches for _, stretches in parts):
        return Timelines()
    setup = parts[0][0].setup
    endings = [Endings(stretches, program.columns) for program, stretches in parts]
    rests = the_rest(endings, bound or 0, setup.tallied)
    units = [gcd(*(pool.size for pool in rest)) for rest in rests]
    weights = [[pool.size // unit for pool in rest] for rest, unit in zip(rests, units, strict=True)]
    weighed = []
    for (program, stretches), ends, rest, own, unit in zip(parts, endings, rests, weights, units, strict=True):
        _weigh_futures(stretches, {end: _worth(ends, end, rest[end.deviations], own) for end in ends.ways})
        _weigh_pasts(stretches, _Subjects(program))
        weighed.append(WeighedPart(program, stretches, stretches[0].ways_out, _exact_subsets(stretches, unit)))
    summaries = summarise(endings, weights, bound or 0, has_probabilities and whole)
    metrics = {c.name: summaries.get(n, _nothing(has_probabilities and whole)) for n, c in enumerate(setup.columns)}
    single = len(parts) == 1 or bound is None
    probability = prod(fsum(ends.mass.values()) for ends in endings) if has_probabilities and single else None
    return Timelines(weighed, weighed[0].total * units[0], metrics, probability)


def _nothing(with_expected: bool) -> Summary:
    return Summary(0.0, 0.0, 0.0, 0.0 if with_expected else None)


def _worth(ends: Endings, end: End, rest: Pool, weights: Sequence[int]) -> tuple[int, list[int]]:
    """An end stands for every way that the other parts can go, so their mean is added to its own values."""
    weight, own = weights[end.deviations], ends.tallied(end, len(rest.means))
    return weight, [weight * (fixed(value) + fixed(other)) for value, other in zip(own, rest.means, strict=True)]


def _weigh_futures(stretches: Sequence[Stretch], worth: Mapping[End, tuple[int, list[int]]]) -> None:
    for stretch in reversed(stretches):
        if stretch.end:
            stretch.ways_out, stretch.sums = worth[stretch.end]
            continue
        first, *others = stretch.following
        ways, sums = first.ways_out, first.sums
        for other in others:
            ways += other.ways_out
            sums = list(map(add, sums, other.sums))
        stretch.ways_out, stretch.sums = ways, sums


class _Subjects(dict[int, tuple[int, ...]]):
    """For each outcome, the subjects that a step of it counts for: itself, its prompt and its element."""

    def __init__(self, program: Program) -> None:
        self._model, self._borrowed = program.setup.model, program.part.borrowed

    def __missing__(self, outcome: int) -> tuple[int, ...]:
        name, numbers = self._model.subjects[outcome], self._model.numbers
        own = element_of(name) not in self._borrowed
        self[outcome] = (outcome, numbers[prompt_of(name)], numbers[element_of(name)]) if own else ()
        return self[outcome]


_Past = tuple[int, frozenset[int], dict[int, int]]
"""A number of ways; the subjects that all of them have met; and for each other subject, how many have."""


def _weigh_pasts(stretches: Sequence[Stretch], subjects_of: _Subjects) -> None:
    pasts: dict[int, _Past] = {0: (1, frozenset(), {})}
    known: dict[tuple[int, ...], frozenset[int]] = {}
    for stretch in stretches:
        past = ways, sure, partial = pasts.pop(stretch.number)
        if (subjects := known.get(outcomes := tuple(stretch.outcomes))) is None:
            subjects = frozenset().union(*map(subjects_of.__getitem__, set(outcomes)))
            if len(outcomes) < 30:  # short stretches repeat, and long ones would only fill memory
                known[outcomes] = subjects
        new = subjects - sure
        stretch.firsts = firsts = dict.fromkeys(new, ways)
        if partial and (met := new & partial.keys()):
            partial = partial.copy()
            for subject in met:
                firsts[subject] -= partial.pop(subject)
        if following := stretch.following:
            past = (ways, sure | new, partial) if new else past
            if (other := pasts.get(following[0].number)) is not None:
                past = _join(past, other)
            for each in following:
                pasts[each.number] = past


def _join(one: _Past, other: _Past) -> _Past:
    sure = one[1] & other[1]
    partial = other[2].copy()
    partial.update(dict.fromkeys(other[1] - sure, other[0]))
    for subject, ways in one[2].items():
        partial[subject] = partial.get(subject, 0) + ways
    for subject in one[1] - sure:
        partial[subject] = partial.get(subject, 0) + one[0]
    return one[0] + other[0], sure, partial


def _exact_subsets(stretches: Sequence[Stretch], unit: int) -> dict[int, ExactSubset]:
    total, all_sums = stretches[0].ways_out, stretches[0].sums
    if total < _SMALLEST_REST:
        return {}
    sizes: Counter[int] = Counter()
    for stretch in stretches:
        ways_out = stretch.ways_out
        for subject, ways in stretch.firsts.items():
            sizes[subject] += ways * ways_out
    sums = {
        subject: [0] * len(all_sums)
        for subject, size in sizes.items()
        if total > LARGEST_EXACT or 0 < (total - size) * _SMALLEST_REST < total
    }
    for stretch in stretches if sums else ():
        for subject in stretch.firsts.keys() & sums.keys():
            ways = stretch.firsts[subject]
            sums[subject] = [so_far + ways * more for so_far, more in zip(sums[subject], stretch.sums, strict=True)]

    def exact(size: int, own: list[int]) -> ExactSubset:
        rest = [(a - b) / ((total - size) * ONE) for a, b in zip(all_sums, own, strict=True)] if size < total else None
        return ExactSubset(size / total, size * unit, [value / (size * ONE) for value in own], rest)

    return {subject: exact(sizes[subject], own) for subject, own in sums.items()}
