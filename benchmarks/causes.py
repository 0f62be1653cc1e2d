"""How often a known causal graph is recovered from an optimiser's samples, with and without the resampling."""

import random
import sys
from collections.abc import Callable
from math import sin
from typing import Any

from whatelse import Progress
from whatelse.causes.claims import Claim
from whatelse.causes.factors import Factor
from whatelse.causes.searching import draw
from whatelse.causes.theory import discover

System = Callable[[float, float, float, Callable[[], float]], tuple[float, float]]
"""Takes the factors a, b and c and a source of noise, and returns the measured m and y."""

SYSTEMS: dict[str, tuple[System, str, set[str]]] = {
    "a chain": (lambda a, b, c, e: (m := a + b + e(), 2 * m + e()), "y > 3.4", {"am", "bm", "my"}),
    "a fork": (lambda a, b, c, e: (a + b + e(), a - c + e()), "m > 1.7 and y > 0.7", {"am", "bm", "ay", "cy"}),
    "a ridge": (
        lambda a, b, c, e: (m := 1 - 4 * (a - b) ** 2 + e(), m + 2 * c + e()),
        "m > 1 and y > 2.8",
        {"am", "bm", "my", "cy"},
    ),
    "no noise": (lambda a, b, c, e: (m := a * b + c, sin(3 * m)), "y < -0.9", {"am", "bm", "cm", "my"}),
}


def recovered(system: System, condition: str, truth: set[str], seed: int, samples: int = 400) -> list[bool]:
    """Return whether exactly the true links were found, in their directions: with the resampling, and without."""
    chance, factors = random.Random(seed), [Factor(name) for name in "abc"]

    def measure(values: dict[str, Any]) -> dict[str, float]:
        a, b, c = values.values()
        return dict(zip("my", system(a, b, c, lambda: chance.gauss(0, 0.1)), strict=True))

    drawn = draw(measure, factors, Claim(condition, "condition"), samples, seed, Progress())
    found = (discover(drawn, factors, None, resample, seed) for resample in (True, False))
    return [{link.cause + link.effect for link in causes.links} == truth for causes in found]


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 20)
    for title, known in SYSTEMS.items():
        resampled, raw = map(sum, zip(*(recovered(*known, seed) for seed in seeds), strict=True))
        print(f"{title}: {resampled} of {len(seeds)} seeds with the resampling, {raw} without", flush=True)
