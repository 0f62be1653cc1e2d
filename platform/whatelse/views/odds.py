"""Puts probabilities in words."""

from collections.abc import Sequence
from typing import TypeVar

from whatelse.views.sentences import number, percent

_Item = TypeVar("_Item")
_RARE = 0.001  # below this, "1 in 4,000" reads better than a percentage
_RAREST = 1e-8


def chance(probability: float) -> str:
    """Return "1.25%", or "1 in 4,000"."""
    if _RAREST <= probability < _RARE:
        return f"1 in {number(float(f'{1 / probability:.3g}'))}"
    return f"{probability:.3g}" if 0 < probability < _RARE else percent(probability)


def odds(low: float, high: float) -> str:
    """Return a probability, or the bounds on one where they read differently."""
    return chance(low) if chance(low) == chance(high) else f"between {chance(low)} and {chance(high)}"


def spread(items: Sequence[_Item], most: int) -> list[_Item]:
    """Return at most so many items, evenly from the first to the last."""
    places = {round(n * (len(items) - 1) / (most - 1)) for n in range(most)} if items else set()
    return [items[place] for place in sorted(places)]
