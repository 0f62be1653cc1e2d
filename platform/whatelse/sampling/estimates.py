"""Turns weighted runs into expected values with 95% intervals."""

from collections.abc import Sequence
from math import cbrt, log, sqrt

import numpy as np
from numpy.typing import NDArray

from whatelse.sampling.results import Estimate
from whatelse.sampling.sampler import Drawn

Array = NDArray[np.float64]

_Z = 1.959963984540054
_NONE_SEEN = -log(0.025)  # how many were to be expected, at most, of something that never came


def arrays(runs: Sequence[Drawn]) -> tuple[Array, Array]:
    """Return the runs' weights, and their values with a row for each run."""
    return np.array([run.weight for run in runs]), np.array([run.values for run in runs], dtype=float)


def medians(weights: Array, values: Array) -> Array:
    """Return each column's weighted median."""
    order = values.argsort(axis=0, kind="stable")
    middle = (weights[order].cumsum(axis=0) >= weights.sum() / 2).argmax(axis=0)
    columns = np.arange(values.shape[1])
    found: Array = values[order[middle, columns], columns]
    return found


class Tally:
    """The moments of weight x (value - centre) in each column.

    Weights average 1, so any centre gives the same expectation, if it was fixed beforehand. With the usual value
    as the centre, only unusual runs add variance.
    """

    def __init__(self, centres: Array) -> None:
        self.count = 0
        self._centres = centres
        self._shift = np.zeros_like(centres)
        self._scale = np.ones_like(centres)
        self._sums = np.zeros((3, len(centres)))

    def add(self, runs: Sequence[Drawn]) -> None:
        weights, values = arrays(runs)
        terms = weights[:, None] * (values - self._centres)
        if not self.count:
            # Powers are taken about the first mean and in its units, where they neither cancel nor overflow.
            self._shift, largest = np.median(terms, axis=0), np.abs(terms).max(axis=0)
            self._scale = np.where(largest > 1, largest, 1.0)
        terms = (terms - self._shift) / self._scale
        self._sums += [(terms**power).sum(axis=0) for power in (1, 2, 3)]
        self.count += len(runs)

    def estimate(self, column: int) -> Estimate:
        """Return a mean with Hall's interval, which allows for the skew that rare, costly runs bring."""
        mean, second, third = (self._sums[:, column] / self.count).tolist()
        scale = float(self._scale[column])
        expected = float(self._centres[column] + self._shift[column]) + mean * scale
        if (variance := second - mean * mean) <= 0 or not (variance**1.5):
            return Estimate(expected, expected, expected)
        bend = (third - 3 * mean * second + 2 * mean**3) / variance**1.5 / (3 * sqrt(self.count))
        error = scale * sqrt(variance / (self.count - 1))
        return Estimate(expected, expected - error * _unbent(_Z, bend), expected - error * _unbent(-_Z, bend))

    def probability(self, column: int, heaviest: float) -> Estimate:
        """Return the estimate of an end state. If all runs agreed, the heaviest possible weight bounds the rest."""
        found = self.estimate(column)
        slack = _NONE_SEEN * heaviest / self.count if found.low == found.high else 0.0
        return Estimate(*(min(max(p, 0.0), 1.0) for p in (found.expected, found.low - slack, found.high + slack)))


def _unbent(quantile: float, bend: float) -> float:
    return (cbrt(1 + 3 * bend * (quantile - bend / 2)) - 1) / bend if abs(bend) > 1e-6 else quantile
