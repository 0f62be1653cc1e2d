"""Lists a run's timelines by their deviations alone, the fewest first, without reading their steps."""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import add
from typing import NamedTuple, TypeVar

from whatelse.team.paths import Part, Stretch

_Sum = TypeVar("_Sum")


class Outline(NamedTuple):
    """A timeline's deviating stretches, and its final metrics."""

    deviations: tuple[Stretch, ...]
    finals: tuple[float, ...]


def counts(parts: Sequence[Part], most: int) -> list[int]:
    """Return how many timelines there are with each number of deviations, up to `most`."""
    return _by_deviations(parts, most, int, lambda _: 1, lambda _, later: later, int.__mul__)


def outlines(parts: Sequence[Part], most: int) -> list[Outline]:
    """Return the timelines with at most so many deviations, the fewest first."""

    def ending(stretch: Stretch) -> list[Outline]:
        return [Outline((), tuple(stretch.finals or ()))]

    def deviating(stretch: Stretch, later: list[Outline]) -> list[Outline]:
        return [Outline((stretch, *each.deviations), each.finals) for each in later]

    def both(one: list[Outline], other: list[Outline]) -> list[Outline]:
        return [Outline(a.deviations + b.deviations, tuple(map(add, a.finals, b.finals))) for a in one for b in other]

    return [outline for level in _by_deviations(parts, most, list, ending, deviating, both) for outline in level]


def _by_deviations(
    parts: Sequence[Part],
    most: int,
    none: Callable[[], _Sum],
    ending: Callable[[Stretch], _Sum],
    deviating: Callable[[Stretch, _Sum], _Sum],
    both: Callable[[_Sum, _Sum], _Sum],
) -> list[_Sum]:
    """Add up each part from its ends back, and then multiply the parts, all by the number of deviations."""

    def total(terms: Sequence[_Sum]) -> _Sum:
        return reduce(add, terms) if terms else none()

    def of_part(part: Part) -> list[_Sum]:
        later: dict[str, list[_Sum]] = {}
        for stretch in reversed(part.values()):
            ways = [later[id] for id in stretch.following] or [[ending(stretch)]]
            own = [total([way[n] for way in ways if n < len(way)]) for n in range(max(map(len, ways)))]
            later[stretch.id] = (
                [none(), *(deviating(stretch, each) for each in own[:most])] if stretch.deviation else own
            )
        return later[next(iter(part))]

    def product(one: list[_Sum], other: list[_Sum]) -> list[_Sum]:
        sizes = range(min(len(one) + len(other) - 1, most + 1))
        return [total([both(one[n - k], each) for k, each in enumerate(other) if 0 <= n - k < len(one)]) for n in sizes]

    return reduce(product, map(of_part, parts)) if parts else []
