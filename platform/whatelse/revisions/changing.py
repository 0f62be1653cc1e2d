"""The revisions that change a parameter, an outcome or a scheduling edge where it stands."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from whatelse.errors import InputError
from whatelse.model import keys
from whatelse.model.data import Data
from whatelse.model.definition import Model, element_of, prompt_of
from whatelse.model.spelling import fitted
from whatelse.model.values import Value
from whatelse.revisions.adding import SETS, balanced, condition, edge_with, with_states
from whatelse.revisions.details import clean
from whatelse.revisions.editing import short, with_element, with_outcome, with_outcomes, without


def change_parameter(model: Model, parameter: str, value: Value) -> Model:
    owner, _, name = parameter.rpartition(".")
    holder = model.elements[owner] if owner else model
    key = "parameters" if name in holder.parameters else "states"
    changes: Data = {key: {**getattr(holder, key), name: fitted(model, parameter, clean(keys.VALUE, value, "value"))}}
    return with_element(model, owner, **changes) if owner else replace(model, **changes)


def change_outcome(
    model: Model,
    outcome: str,
    sets: Data | None = None,
    states: Data | None = None,
    leaves: Sequence[str] = (),
    **details: Any,
) -> Model:
    old, prompt = model.outcomes[outcome], prompt_of(outcome)
    if "when" in details:
        details["when"] = condition(details["when"])
    updates = without(old.sets, [short(state) for state in leaves]) | clean(SETS, sets or {}, "sets")
    model = with_outcome(model, outcome, replace(old, sets=updates, **details))
    if details.get("probability", old.probability) != old.probability:
        model = with_outcomes(model, prompt, balanced(model.prompts[prompt].outcomes, short(outcome)))
    return with_states(model, element_of(outcome), states)


def change_edge(model: Model, outcome: str, prompt: str, number: Value | None = None, **details: Any) -> Model:
    edges, place = list(model.outcomes[outcome].schedule), place_of_edge(model, outcome, prompt, number)
    edges[place] = edge_with(edges[place], **details)
    return with_outcome(model, outcome, replace(model.outcomes[outcome], schedule=tuple(edges)))


def place_of_edge(model: Model, outcome: str, prompt: str, number: Value | None) -> int:
    """Return where an edge stands in its outcome's schedule."""
    edges = model.outcomes[outcome].schedule
    places = [place for place, edge in enumerate(edges) if edge.prompt == prompt]
    if not places:
        others = ", ".join(edge.prompt for edge in edges) or "nothing"
        raise InputError(f"{outcome} does not schedule {prompt}; it schedules {others}")
    if number is None and len(places) == 1:
        return places[0]
    if not isinstance(number, int) or not 1 <= number <= len(places):
        raise InputError(f'say which edge from {outcome} to {prompt} with "number", from 1 to {len(places)}')
    return places[number - 1]
