"""The distributions that a delay may have. Each takes its arguments in seconds, then a chance or a delay."""

from collections.abc import Callable
from dataclasses import dataclass
from math import erfc, exp, expm1, log, log1p, sqrt
from statistics import NormalDist


@dataclass(frozen=True)
class Family:
    """`times` name the arguments that are lengths of time, and `shape` the one after them that is a plain number."""

    times: tuple[str, ...]
    shape: str | None
    rule: str
    allows: Callable[..., bool]
    quantile: Callable[..., float]
    chance_under: Callable[..., float]

    @property
    def arguments(self) -> tuple[str, ...]:
        return (*self.times, self.shape) if self.shape else self.times


def _triangular_quantile(low: float, mode: float, high: float, chance: float) -> float:
    width = high - low
    if chance * width < mode - low:
        return low + sqrt(chance * width * (mode - low))
    return high - sqrt((1 - chance) * width * (high - mode))


def _triangular_chance(low: float, mode: float, high: float, delay: float) -> float:
    if not low < delay < high:
        return float(delay > low)
    if delay < mode:
        return (delay - low) ** 2 / ((high - low) * (mode - low))
    return 1 - (high - delay) ** 2 / ((high - low) * (high - mode))


FAMILIES = {
    "exponential": Family(
        ("mean",),
        None,
        "a mean above 0",
        lambda mean: mean > 0,
        lambda mean, chance: -mean * log1p(-chance),
        lambda mean, delay: -expm1(-delay / mean),
    ),
    "weibull": Family(
        ("scale",),
        "shape",
        "a scale above 0 and a shape from 0.1 to 100",
        lambda scale, shape: scale > 0 and 0.1 <= shape <= 100,
        lambda scale, shape, chance: scale * (-log1p(-chance)) ** (1 / shape),
        lambda scale, shape, delay: -expm1(-exp(min(shape * log(delay / scale), 700))) if delay > 0 else 0.0,
    ),
    "lognormal": Family(
        ("median",),
        "sigma",
        "a median above 0 and a sigma above 0, up to 10",
        lambda median, sigma: median > 0 and 0 < sigma <= 10,
        lambda median, sigma, chance: median * exp(sigma * NormalDist().inv_cdf(chance)) if chance else 0.0,
        lambda median, sigma, delay: erfc(-log(delay / median) / (sigma * sqrt(2))) / 2 if delay > 0 else 0.0,
    ),
    "uniform": Family(
        ("low", "high"),
        None,
        "0 <= low < high",
        lambda low, high: 0 <= low < high,
        lambda low, high, chance: low + chance * (high - low),
        lambda low, high, delay: min(max((delay - low) / (high - low), 0.0), 1.0),
    ),
    "triangular": Family(
        ("low", "mode", "high"),
        None,
        "0 <= low <= mode <= high, and low < high",
        lambda low, mode, high: 0 <= low <= mode <= high and low < high,
        _triangular_quantile,
        _triangular_chance,
    ),
}
