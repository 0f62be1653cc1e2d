"""Fits one variable to others with polynomials, and judges each fit by what it predicts of samples left out."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import numpy

from whatelse.causes.resampling import Array

_SHAPES = ((1, 1), (2, 2), (4, 2), (3, 3), (7, 2), (5, 5))  # the highest power of one input, and of a product
_SAMPLES_PER_TERM = 3

Terms = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Fit:
    """`misses` are the errors on each sample when it is left out, and `error` is their mean square."""

    terms: Terms
    coefficients: Array
    misses: Array
    error: float

    def predict(self, inputs: Array) -> Array:
        return _design(inputs, self.terms) @ self.coefficients


def best_fit(inputs: Array, target: Array) -> Fit:
    """Return the polynomial that predicts best. Inputs run from 0 to 1."""
    return min(_fits(inputs, target), key=lambda fit: fit.error)


def _fits(inputs: Array, target: Array) -> Iterator[Fit]:
    shapes = dict.fromkeys(_terms(inputs.shape[1], *shape) for shape in _SHAPES)
    for terms in [each for each in shapes if len(each) * _SAMPLES_PER_TERM <= len(target)] or [((),)]:
        design = _design(inputs, terms)
        inverse = numpy.linalg.inv(design.T @ design + 1e-7 * numpy.eye(len(terms))) @ design.T
        coefficients, leverage = inverse @ target, numpy.einsum("ij,ji->i", design, inverse)
        misses = (target - design @ coefficients) / numpy.maximum(1 - leverage, 1e-3)
        yield Fit(terms, coefficients, misses, float(numpy.mean(misses**2)))


@cache
def _terms(inputs: int, alone: int, together: int) -> Terms:
    together = together if inputs <= 6 else min(together, 2)
    products = (term for size in range(together + 1) for term in combinations_with_replacement(range(inputs), size))
    powers = ((each,) * power for each in range(inputs) for power in range(together + 1, alone + 1))
    return (*products, *powers)


def _design(inputs: Array, terms: Terms) -> Array:
    centred = 2 * inputs.T - 1
    columns: dict[tuple[int, ...], Array] = {(): numpy.ones(len(inputs))}
    for term in terms[1:]:
        columns[term] = columns[term[:-1]] * centred[term[-1]]
    return numpy.array(list(columns.values())).T
