"""Tells the dependencies of a site from those that only say who calls on whom.

A generator depends on its transfer switch, and a technician on all that may break, since these schedule their prompts.
Followed blindly, such ties lead from every asset to every other.
"""

from functools import cache

from whatelse.library.catalogue import catalogue
from whatelse.library.wiring import COMPONENT
from whatelse.model.definition import Model, element_of

NEEDS, CALLED, BOOKKEEPING = "needs", "called", "bookkeeping"


def kinds_of(model: Model) -> dict[tuple[str, str], str]:
    """Return the kind of each (dependent, element that it depends on)."""
    quiet = {name for name, element in model.elements.items() if element.quiet}
    kinds = {pair: CALLED if quiet.isdisjoint(pair) else BOOKKEEPING for pair in model.dependencies}
    for outcome, edge in model.edges():
        dependent, _, prompt = edge.prompt.partition(".")
        if kinds.get(pair := (dependent, element_of(outcome))) == CALLED and not (
            COMPONENT in model.elements[dependent].properties and prompt in _answering()
        ):
            kinds[pair] = NEEDS
    return kinds


@cache
def _answering() -> set[str]:
    """The prompts by which a component of the library answers a call."""
    types = catalogue().types.values()
    signals = {signal for kind in types for signal in kind.calls}
    prompts = (each for kind in types for each in kind.template.get("prompts", {}).items())
    return signals | {name for name, prompt in prompts if signals.intersection(prompt.get("on", ()))}
