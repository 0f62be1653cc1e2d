"""Expands the short forms into the core format, in an order in which each can use those before it."""

from whatelse.errors import Problem
from whatelse.library import derived, measures, ranges, stores
from whatelse.library.following import begin_with, follow
from whatelse.model.data import Data


def expand(data: Data, problems: list[Problem]) -> None:
    """Rewrite a model's data, whose typed elements are written out already. What is in the core stays as it is."""
    ranges.expand(data, problems)
    formulas = derived.declare(data, problems)
    levels = stores.declare(data, problems)
    if levels:
        stores.read_as_now(data, levels, problems)
    states = derived.expand(data, formulas, levels, problems)
    rates, beginnings = stores.expand(data, levels, problems)
    if states or rates:
        follow(data, [*states, *rates])
    # A scenario may start from other states, so everything that is derived is worked out again then.
    begin_with(data, [*((edge["prompt"], edge["priority"]) for _, edge in states), *beginnings])
    measures.expand(data, problems)
