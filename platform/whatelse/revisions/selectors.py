"""Keeps the selector of `any_failure` in order. It numbers the assets, so that each set of them is picked only once.

The numbers follow from the assets' places. They are nobody's change, and two assets must never share one.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from whatelse.model.definition import Model, Outcome, element_of
from whatelse.revisions.editing import with_outcomes, without

_NUMBERED = re.compile(r"last < [0-9]+")


def numbered(model: Model, blank: bool = False) -> Model:
    """Number the assets of each selector from 1, or give them all 0."""
    for name in _selectors(model):
        numbers, outcomes = dict[str, int](), dict(model.prompts[name].outcomes)
        for key, outcome in outcomes.items():
            if _NUMBERED.fullmatch(str(outcome.when)):
                # The halves of a divided outcome fail the same asset, and share its number.
                asset = next((element_of(edge.prompt) for edge in outcome.schedule if edge.prompt != name), key)
                outcomes[key] = _with_number(outcome, name, 0 if blank else numbers.setdefault(asset, len(numbers) + 1))
        model = with_outcomes(model, name, outcomes)
    return model


def unpicked(model: Model, asset: str) -> Model:
    """Take an asset out of each selector."""
    for name in _selectors(model):
        if (outcome := model.prompts[name].outcomes.get(asset)) and _NUMBERED.fullmatch(str(outcome.when)):
            model = with_outcomes(model, name, without(model.prompts[name].outcomes, [asset]))
    return numbered(model)


def _selectors(model: Model) -> Iterator[str]:
    return (name for name, prompt in model.prompts.items() if prompt.quiet and prompt.takes == ("last", "count"))


def _with_number(outcome: Outcome, selector: str, number: int) -> Outcome:
    edges = (
        replace(edge, attributes={**edge.attributes, "last": number}) if edge.prompt == selector else edge
        for edge in outcome.schedule
    )
    return replace(outcome, when=f"last < {number}", schedule=tuple(edges))
