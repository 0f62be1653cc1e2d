"""Takes an optimiser's bias out of its samples, with the two algorithms of Gore and Reynolds (2008)."""

from collections.abc import Sequence
from math import prod

import numpy
from numpy.typing import NDArray

from whatelse.causes.factors import Factor

Array = NDArray[numpy.float64]
Rows = NDArray[numpy.intp]


def uniform_divide(positions: Array, factors: Sequence[Factor]) -> list[Rows]:
    """Divide the space into as many equal buckets as leaves none empty, and return the samples in each."""
    cuts, open_axes = [1] * len(factors), list(range(len(factors)))

    def buckets(sizes: list[int]) -> Rows:
        found = numpy.zeros(len(positions), numpy.intp)
        for axis, size in enumerate(sizes):
            found = found * size + numpy.minimum((positions[:, axis] * size).astype(numpy.intp), size - 1)
        return found

    while open_axes:
        axis = min(open_axes, key=cuts.__getitem__)
        count = len(factors[axis].alternatives)
        # Alternatives can only be cut into groups of equal size.
        finer = next((n for n in range(cuts[axis] + 1, count + 1) if not count % n), 0) if count else cuts[axis] + 1
        trial = [*cuts[:axis], finer, *cuts[axis + 1 :]]
        if 0 < prod(trial) <= len(positions) and len(numpy.unique(buckets(trial))) == prod(trial):
            cuts = trial
        else:
            open_axes.remove(axis)
    found = buckets(cuts)
    return [numpy.flatnonzero(found == bucket) for bucket in range(prod(cuts))]


def random_sampling(buckets: Sequence[Rows], chance: numpy.random.Generator) -> Rows:
    """Draw a bucket at random and a sample from it, as often as there are buckets. A repeat is kept only once."""
    return numpy.unique([chance.choice(buckets[bucket]) for bucket in chance.integers(len(buckets), size=len(buckets))])
