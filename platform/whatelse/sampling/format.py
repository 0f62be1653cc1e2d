"""What this folder adds to the model format: distributions for delays, a plan, and levels of detail."""

from whatelse.errors import Problem
from whatelse.model.definition import Model
from whatelse.sampling import delays, levels, plan
from whatelse.sampling.delays import expand
from whatelse.sampling.keys import KEYS

__all__ = ["KEYS", "check", "expand"]


def check(model: Model) -> list[Problem]:
    """Return what is wrong with a model's delays, plan and levels."""
    return [*delays.check(model), *plan.check(model), *levels.check(model)]
