"""The revisions that add an outcome, a prompt, a scheduling edge, an element or a library component."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from whatelse.errors import InputError
from whatelse.library import attaching
from whatelse.model import keys, lookup
from whatelse.model.data import Data
from whatelse.model.definition import CalendarEntry, Edge, Expression, Model, Outcome, Prompt, element_of
from whatelse.model.shapes import MapOf
from whatelse.revisions.details import clean
from whatelse.revisions.editing import require_new, with_element, with_outcome, with_outcomes, with_prompt

VALUES = MapOf(keys.VALUE)
SETS = MapOf(keys.EXPRESSION, any_key=True)


def add_outcome(
    model: Model,
    prompt: str,
    name: str,
    says: str | None = None,
    when: Expression | None = None,
    probability: Expression | None = None,
    sets: Data | None = None,
    states: Data | None = None,
    schedules: Sequence[str] = (),
    after: Expression = 0,
) -> Model:
    outcomes = model.prompts[prompt].outcomes
    require_new([name], outcomes, prompt, "an outcome")
    if when is None and outcomes:
        when = next(iter(outcomes.values())).when
    edges = tuple(Edge(target, after=after) for target in schedules)
    outcome = Outcome(condition(when), probability, clean(SETS, sets or {}, "sets"), edges, says)
    model = with_outcomes(model, prompt, balanced({**outcomes, name: outcome}, name))
    return with_states(model, element_of(prompt), states)


def add_prompt(
    model: Model,
    element: str,
    name: str,
    scheduled_by: Sequence[str] = (),
    after: Expression = 0,
    scenario: str | None = None,
    outcome: str = "happens",
    **details: Any,
) -> Model:
    require_new([name], model.elements[element].prompts, element, "a prompt")
    prompt = f"{element}.{name}"
    model = add_outcome(with_prompt(model, prompt, Prompt()), prompt, outcome, **details)
    for cause in scheduled_by:
        model = add_edge(model, cause, prompt, after=after)
    if scenario is not None:
        old = model.scenarios[scenario]
        started = replace(old, calendar=(*old.calendar, CalendarEntry(prompt)))
        model = replace(model, scenarios={**model.scenarios, scenario: started})
    return model


def add_edge(model: Model, outcome: str, prompt: str, **details: Any) -> Model:
    old = model.outcomes[outcome]
    return with_outcome(model, outcome, replace(old, schedule=(*old.schedule, edge_with(Edge(prompt), **details))))


def add_element(
    model: Model,
    name: str,
    label: str | None = None,
    states: Data | None = None,
    parameters: Data | None = None,
    properties: Data | None = None,
    prompt: str | None = None,
    **details: Any,
) -> Model:
    require_new([name], model.elements, model.name, "an element")
    facts = clean(MapOf(keys.VALUE, any_key=True), properties or {}, "properties")
    constants = clean(VALUES, parameters or {}, "parameters")
    model = with_states(with_element(model, name, label=label, parameters=constants, properties=facts), name, states)
    if prompt is None and details:
        raise InputError(f'"{next(iter(details))}" describes the element\'s first prompt; name that with "prompt"')
    return model if prompt is None else add_prompt(model, name, prompt, **details)


def attach(model: Model, type: str, name: str, connect: Data | None = None, **details: Any) -> Model:
    def elements(given: Any) -> list[str]:
        texts = given if isinstance(given, list | tuple) else str(given).split(",")
        return [lookup.find(model, str(text).strip(), model.elements, "element") for text in texts]

    require_new([name], model.elements, model.name, "an element")
    details["parameters"] = clean(VALUES, details.get("parameters", {}), "parameters")
    ports = {port: elements(given) for port, given in (connect or {}).items()}
    return attaching.attach(model, name, type, connect=ports, **details)


def edge_with(edge: Edge, passing: Data | None = None, **details: Any) -> Edge:
    """Return an edge with the details that were given."""
    details |= {key: condition(details[key]) for key in ("when", "only_if") if key in details}
    clean(keys.PRIORITY, details.get("priority", 0), "priority")
    attributes = {**edge.attributes, **clean(MapOf(keys.EXPRESSION), passing or {}, "passing")}
    return replace(edge, attributes=attributes, **details)


def with_states(model: Model, element: str, states: Data | None) -> Model:
    """Give an element new states."""
    old, new = model.elements[element], clean(VALUES, states or {}, "states")
    require_new(new, {*old.states, *old.parameters}, element, "a state or parameter")
    require_new(new if old.prompts else (), model.parameters, model.name, "a parameter")
    return with_element(model, element, states={**old.states, **new})


def condition(expression: Expression | None) -> Expression | None:
    """A condition that always holds is left out."""
    return None if expression is True else expression


def balanced(outcomes: Mapping[str, Outcome], changed: str | None = None) -> Mapping[str, Outcome]:
    """Where every outcome has a probability, let the first but the `changed` one take the rest instead."""
    first = next((name for name in outcomes if name != changed), None)
    if first is None or any(outcome.probability is None for outcome in outcomes.values()):
        return outcomes
    return {**outcomes, first: replace(outcomes[first], probability=None)}
