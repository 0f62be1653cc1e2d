"""Reads a delay such as `exponential(1100h)`, and cuts it into intervals that the core format can express."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import sqrt

from whatelse.model.definition import Expression
from whatelse.model.document import scalar
from whatelse.model.values import plain
from whatelse.sampling.distributions import FAMILIES, Family

CALL = re.compile(rf"\b({'|'.join(FAMILIES)})\s*\(", re.IGNORECASE)
BEYOND = "past_the_end"
USUAL_INTERVALS, MOST_INTERVALS = 8, 200
_NAMED = re.compile(r"([a-z]+)\s*=(?!=)\s*(.*)", re.DOTALL)
_LEAST_BEYOND = 1e-3  # a smaller chance of passing the scenario's end gets no interval of its own
_LEAST_WITHIN = 1e-200


class DelayError(ValueError):
    """A distribution is written wrongly. The message continues a sentence about it."""


@dataclass(frozen=True)
class Delay:
    """A distribution as it was written."""

    kind: str
    arguments: dict[str, Expression]
    intervals: int

    @property
    def family(self) -> Family:
        return FAMILIES[self.kind]


@dataclass(frozen=True)
class Interval:
    """Its probability and its median, which may read the distribution's arguments, and a chance within it."""

    name: str
    probability: Expression
    median: str
    middle: float | None


def read(text: str) -> Delay:
    """Return the distribution that a delay spells out."""
    if not (call := CALL.match(text := text.strip())) or not text.endswith(")"):
        raise DelayError("has a distribution inside an expression; it must be the whole delay")
    kind, given = call[1].lower(), {}
    family = FAMILIES[kind]
    usage = f"write {kind}({', '.join(family.arguments)})"
    for position, piece in enumerate(_split(text[call.end() : -1], usage)):
        name, value = named.groups() if (named := _NAMED.fullmatch(piece)) else (None, piece)
        name = name or next(iter(family.arguments[position:]), "")
        if name not in (*family.arguments, "intervals") or name in given or scalar(value) is None:
            raise DelayError(f"has an argument too many, or an empty or unknown one; {usage}")
        given[name] = scalar(value)
    intervals = given.pop("intervals", USUAL_INTERVALS)
    if missing := [name for name in family.arguments if name not in given]:
        raise DelayError(f"lacks its {missing[0]}; {usage}")
    if type(intervals) is not int or not 2 <= intervals <= MOST_INTERVALS:
        raise DelayError(f"needs a whole number of intervals, from 2 to {MOST_INTERVALS}")
    if family.shape and type(given[family.shape]) not in (int, float):
        raise DelayError(f"needs a plain number for its {family.shape}, since that sets the intervals")
    delay = Delay(kind, {name: given[name] for name in family.arguments}, intervals)
    values = [plain(value) for value in delay.arguments.values()]
    # A length of time that is an expression is checked when a delay is drawn; here a sound one stands in for it.
    known = [1.0, values[-1]] if family.shape and isinstance(values[0], str) else values
    if not any(isinstance(value, str) for value in known) and not family.allows(*known):
        raise DelayError(f"needs {family.rule}")
    return delay


def _split(text: str, usage: str) -> list[str]:
    pieces, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if depth < 0:
            raise DelayError("has a distribution inside an expression; it must be the whole delay")
        if character == "," and not depth:
            pieces.append("")
        else:
            pieces[-1] += character
    if depth:
        raise DelayError(f"has a bracket that is not closed; {usage}")
    return [piece.strip() for piece in pieces]


def cut(delay: Delay, values: Sequence[float] | None, horizon: float | None) -> list[Interval]:
    """Return intervals of equal probability, shortest first. What lies past the horizon is one more.

    `values` are the arguments where they are known. They only place the cuts, which hold for any other values too.
    """
    family, count = delay.family, delay.intervals
    if delay.kind == "triangular":
        return _two_slopes(count)
    within = family.chance_under(*values, horizon) if values and horizon else 1.0
    within = within if _LEAST_WITHIN < within < 1 - _LEAST_BEYOND else 1.0
    bounds = [within * number / count for number in range(count + 1)] + ([1.0] if within < 1 else [])
    found = []
    for number, (low, high) in enumerate(pairwise(bounds), 1):
        middle = (low + high) / 2
        if delay.kind == "uniform":
            median = f"low + {middle!r} * (high - low)"
        else:
            shape = [delay.arguments[family.shape]] if family.shape else []
            median = f"{family.quantile(1.0, *shape, middle)!r} * {family.times[0]}"
        name, chance = (BEYOND, 1 - within) if number > count else (f"interval_{number}", within / count)
        found.append(Interval(name, chance, median, middle))
    return found


def _two_slopes(count: int) -> list[Interval]:
    """Each side of the mode is cut alone, which keeps every median a straight line in the arguments."""
    rising, falling = count // 2, count - count // 2
    sides = [
        (f"(mode - low) / (high - low) / {rising}", f"low + {sqrt((n + 0.5) / rising)!r} * (mode - low)")
        for n in range(rising)
    ] + [
        (f"(high - mode) / (high - low) / {falling}", f"high - {sqrt(1 - (n + 0.5) / falling)!r} * (high - mode)")
        for n in range(falling)
    ]
    return [Interval(f"interval_{number}", *side, None) for number, side in enumerate(sides, 1)]


def error_of(intervals: Sequence[Interval]) -> float:
    """Return how far off the chance can be that the delay is over by a given moment: half an interval's."""
    chances = [i.probability for i in intervals if i.name != BEYOND and isinstance(i.probability, float)]
    return max(chances, default=1 / (len(intervals) // 2)) / 2


def rank(outcome: str) -> int:
    """Return the place of an interval among its fellows, from its outcome's name."""
    number = outcome.rpartition("_")[2]
    return int(number) if number.isdecimal() else MOST_INTERVALS + 1
