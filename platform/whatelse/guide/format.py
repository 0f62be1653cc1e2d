"""What this folder adds to the model format: distributions for delays, a plan, and levels of detail."""

from whatelse.errors import Problem
from whatelse.guide import delays, levels, plan
from whatelse.guide.delays import expand
from whatelse.guide.keys import KEYS
from whatelse.model.definition import Model

__all__ = ["KEYS", "check", "expand"]


def check(model: Model) -> list[Problem]:
    """Return what is wrong with a model's delays, plan and levels."""
    return [*delays.check(model), *plan.check(model), *levels.check(model)]
