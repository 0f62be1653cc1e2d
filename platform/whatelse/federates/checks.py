"""Checks the elements that a simulator relies on, since they may also be written or revised by hand."""

from collections.abc import Iterator

from whatelse.engine.exchange import federates_of
from whatelse.errors import Problem
from whatelse.federates.elements import DELIVERED, TAKES
from whatelse.model.definition import Model, place_of
from whatelse.model.shapes import problem


def check(model: Model) -> list[Problem]:
    """Return what is wrong with a model's federates."""
    return [each for name in federates_of(model) for each in _check_federate(model, name)]


def _check_federate(model: Model, name: str) -> Iterator[Problem]:
    prompts = model.elements[name].prompts
    if "advance" not in prompts:
        yield problem(place_of(name), 'a federate needs the prompt "advance"; write it under "federates"')
        return
    for key, takes in TAKES.items():
        if key in prompts and prompts[key].takes != takes:
            yield problem(place_of(f"{name}.{key}"), f"a federate's {key} takes {', '.join(takes) or 'nothing'}")
    for edge in next(iter(prompts["advance"].outcomes.values())).schedule:
        takes, place = model.prompts[edge.prompt].takes, place_of(edge.prompt)
        if edge.when is False and edge.prompt.endswith(".receive"):
            if not set(takes) <= set(DELIVERED):
                yield problem(place, f"{name} delivers to it, so it can take only {', '.join(DELIVERED)}")
        elif edge.when is False and len(takes) > 1:
            yield problem(place, f"{name} raises it, so it can take only one attribute: the value reported")
