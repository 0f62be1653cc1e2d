"""The messages for what goes wrong in the middle of a timeline."""

from collections.abc import Sequence

from whatelse.errors import InputError, Place, Problem
from whatelse.model.definition import place_of
from whatelse.model.shapes import problem

EVALUATION_ERRORS = (ArithmeticError, TypeError, ValueError)
_SHOWN = 20


class FaultError(ValueError):
    """A value is of no use where it stands. The message continues a sentence about its expression."""


def cause(error: Exception) -> str:
    """Say what an expression did, given what it raised."""
    if isinstance(error, FaultError):
        return str(error)
    if isinstance(error, ZeroDivisionError):
        return "met a division by zero; guard it, as in 0 if b == 0 else a / b"
    if isinstance(error, TypeError):
        return "mixes text and numbers, or gives text where a number is needed"
    return f"gives a number that cannot be used ({error})"


def in_timeline(place: Place, message: str, steps: Sequence[tuple[int, str]], deviating: Sequence[int]) -> InputError:
    """Return an error that shows the steps that led to it: the last few, and the earlier deviations."""
    shown = sorted({*deviating[-_SHOWN:], *range(max(len(steps) - _SHOWN, 0), len(steps))})
    lines = ["The steps that led there:" if steps else "This was at the start, before any step."]
    for before, index in zip([-1, *shown], shown, strict=False):
        if index > before + 1:
            lines.append(f"  ... {index - before - 1:,} more")
        lines.append(f"  {steps[index][0] / 1000:>10.10g} s  {steps[index][1]}")
    return InputError(problem(place, "\n".join([message, *lines])))


def endless_loop(recent: Sequence[str], detail: str) -> InputError:
    """Return the error for a timeline whose clock never moves on, given its latest outcomes."""
    loop = list(dict.fromkeys(recent))
    names = " -> ".join([*loop[:_SHOWN], loop[0] if len(loop) <= _SHOWN else "..."])
    advice = 'give one of its edges a delay ("after") or a condition ("when")'
    return InputError(Problem(f"a loop at one instant ({detail}): {names}; {advice}", place_of(loop[0])))
