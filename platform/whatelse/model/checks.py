"""Checks what a well-shaped model means: references, expressions, locality, probabilities and times."""

from collections.abc import Collection, Iterator

from whatelse.errors import Place, Problem, suggest
from whatelse.model import expressions
from whatelse.model.definition import (
    Edge,
    Element,
    Expression,
    Metric,
    Model,
    Outcome,
    Prompt,
    Scenario,
    element_of,
    place_of,
    terms_of,
)
from whatelse.model.expressions import ExpressionError, Parsed
from whatelse.model.scope import Scope
from whatelse.model.shapes import is_one_line, problem, quote
from whatelse.model.values import Value, milliseconds, plain

TOLERANCE = 1e-9  # on a sum of probabilities
_LONGEST_NAME = 250  # of a model, which Neo4j must fit in an index
STEP_PROPERTIES = ("time", "outcome", "sets", "deviation", "probability")
ELEMENT_PROPERTIES = ("name", "label")
_KEYWORDS = ("now", "true", "false", "True", "False", "None")

Problems = Iterator[Problem]


def check(model: Model) -> list[Problem]:
    """Return everything that is wrong with a model."""
    found = list(_check_names(model.parameters, ("parameters",)))
    if not 0 < len(model.name.strip()) <= _LONGEST_NAME or "@" in model.name or not is_one_line(model.name):
        advice = f"use one line of up to {_LONGEST_NAME} characters, with no @ and no hidden marks"
        found.append(problem(("name",), f"{quote(model.name)} cannot name a model; {advice}"))
    for name, element in model.elements.items():
        found += _check_element(name, element)
    for name, prompt in model.prompts.items():
        found += _check_prompt(Scope(model, name), prompt)
    for name, metric in model.metrics.items():
        found += _check_metric(model, name, metric)
    for name, scenario in model.scenarios.items():
        found += check_scenario(model, name, scenario)
    return found


def _check_names(names: Collection[str], place: Place) -> Problems:
    for name in names:
        if name in _KEYWORDS:
            yield problem((*place, name), f'"{name}" already means something in expressions; choose another name')


def _check_element(name: str, element: Element) -> Problems:
    place = place_of(name)
    yield from _check_names(element.states, (*place, "states"))
    yield from _check_names(element.parameters, (*place, "parameters"))
    for key in element.properties:
        if key in ELEMENT_PROPERTIES or key.startswith("_"):
            yield problem((*place, "properties", key), f'the graph keeps "{key}" for itself; choose another name')


def _check_prompt(scope: Scope, prompt: Prompt) -> Problems:
    place = place_of(scope.prompt)
    if not prompt.outcomes:
        yield problem(place, 'this prompt has no outcome; add one under "outcomes", such as "happens: {}"')
    if len(set(prompt.takes)) < len(prompt.takes):
        yield problem((*place, "takes"), "an attribute is repeated; name each once")
    yield from _check_names(prompt.takes, (*place, "takes"))
    for name, outcome in prompt.outcomes.items():
        yield from _check_outcome(scope, outcome, (*place, "outcomes", name))
    if len(prompt.outcomes) > 1:
        yield from _check_total(prompt, place)


def _check_total(prompt: Prompt, place: Place) -> Problems:
    """Outcomes with no `when` are always possible together. A run checks the other combinations as it meets them."""
    always = {name: o.probability for name, o in prompt.outcomes.items() if o.when is None}
    given = {name: p for name, p in always.items() if isinstance(p, int | float) and 0 <= p <= 1}
    total = sum(given.values())
    if total > 1 + TOLERANCE or (len(given) == len(prompt.outcomes) and total < 1 - TOLERANCE):
        listed = ", ".join(f"{name}: {p}" for name, p in given.items())
        advice = "they must add up to 1 (one outcome may leave its probability out, and takes the rest)"
        yield problem(place, f"the probabilities add up to {total:.10g} ({listed}); {advice}")


def _check_outcome(scope: Scope, outcome: Outcome, place: Place) -> Problems:
    owner = element_of(scope.prompt)
    states = scope.model.elements[owner].states
    yield from check_expression(scope, outcome.when, (*place, "when"))
    yield from check_expression(scope, outcome.probability, (*place, "probability"))
    if isinstance(outcome.probability, int | float) and not 0 <= outcome.probability <= 1:
        yield problem((*place, "probability"), f"{quote(outcome.probability)} is not a probability; use 0 to 1")
    for state, value in outcome.sets.items():
        if "." in state:
            advice = f'name a state of {owner} alone, or schedule a prompt of "{element_of(state)}" that sets it'
            yield problem((*place, "set", state), f"an outcome sets only its own element's states; {advice}")
        elif state not in states:
            advice = suggest(state, states) or '; declare it under "states"'
            yield problem((*place, "set", state), f'{owner} has no state "{state}"{advice}')
        yield from check_expression(scope, value, (*place, "set", state))
    for index, edge in enumerate(outcome.schedule):
        yield from _check_edge(scope, edge, (*place, "schedule", index))


def _check_edge(scope: Scope, edge: Edge, place: Place) -> Problems:
    yield from _check_target(scope.model, edge.prompt, edge.attributes, place)
    if edge.when is not None:
        yield from check_expression(scope, edge.when, (*place, "when"))
    if edge.after != 0:
        yield from check_expression(scope, edge.after, (*place, "after"))
        if not isinstance(plain(edge.after), str) and milliseconds(edge.after) < 0:
            yield problem((*place, "after"), f"the delay {quote(edge.after)} is negative; use 0 or more")
    for attribute, value in edge.attributes.items():
        yield from check_expression(scope, value, (*place, "with", attribute))
    if edge.only_if is not None and edge.prompt in scope.model.prompts:
        yield from check_expression(Scope(scope.model, edge.prompt), edge.only_if, (*place, "only_if"))


def _check_target(model: Model, prompt: str, passed: Collection[str], place: Place) -> Problems:
    if prompt not in model.prompts:
        owner = model.elements.get(element_of(prompt))
        near = [f"{element_of(prompt)}.{name}" for name in owner.prompts] if owner and owner.prompts else model.prompts
        yield problem((*place, "prompt"), f"there is no prompt {quote(prompt)}{suggest(prompt, near)}")
    elif set(passed) != set(takes := model.prompts[prompt].takes):
        given, wanted = ", ".join(passed) or "nothing", ", ".join(takes) or "nothing"
        yield problem((*place, "with"), f'{prompt} takes {wanted}, but is passed {given}; make "with" match "takes"')


def check_expression(scope: Scope, expression: Expression | None, place: Place) -> Problems:
    """Yield what is wrong with an expression where it stands."""
    if isinstance(expression, str):
        try:
            yield from _check_reads(scope, expression, expressions.parse(expression), place)
        except ExpressionError as error:
            yield problem(place, f"{quote(expression)} {error}")


def _check_reads(scope: Scope, expression: Expression, parsed: Parsed, place: Place) -> Problems:
    own, network = element_of(scope.prompt), scope.model.dependencies
    for name in parsed.names:
        if (reference := scope.resolve(name)) is None:
            yield problem(place, f"{quote(expression)} {scope.explain_unknown(name)}")
        elif (
            own and (other := reference.element) not in ("", own) and not {(own, other), (other, own)} & network.keys()
        ):
            missing = f"there is no dependency between {own} and {other}"
            advice = f"let an outcome of {other} schedule a prompt of {own}, or the other way round"
            yield problem(place, f'{quote(expression)} reads "{name}", but {missing}; {advice}')


def _check_metric(model: Model, name: str, metric: Metric) -> Problems:
    if name in STEP_PROPERTIES or name.startswith("_"):
        yield problem(("metrics", name), f'the name "{name}" clashes with a property of steps; choose another')
    if float(plain(metric.per)) <= 0:
        yield problem(("metrics", name, "per"), f"{quote(metric.per)} is not a length of time; use 1s or 1h, say")
    for key in metric.breakdown.keys() & metric.terms.keys():
        yield problem(("metrics", name, "breakdown", key), "a term has this name already; choose another")
    for _, term, place in terms_of(name, metric):
        for index, expression in enumerate(term):
            yield from _check_addends(model, metric, expression, (*place, index) if len(term) > 1 else place)


def _check_addends(model: Model, metric: Metric, expression: Expression, place: Place) -> Problems:
    try:
        for addend in expressions.addends(expression):
            yield from _check_reads(Scope(model), expression, addend, place)
            if metric.integral and "now" in addend.names:
                yield problem(place, f'{quote(expression)} reads "now", which an integral may not; use a state')
    except ExpressionError as error:
        yield problem(place, f"{quote(expression)} {error}")


def check_scenario(model: Model, name: str, scenario: Scenario) -> Problems:
    """Yield what is wrong with a scenario of this model."""
    place: Place = ("scenarios", name)
    yield from _check_clock(model, scenario, place)
    yield from check_expression(Scope(model), scenario.stop_when, (*place, "stop_when"))
    for key, names in (("states", scenario.states), ("parameters", scenario.parameters)):
        for full_name in names:
            owner, _, short = full_name.rpartition(".")
            holder = model.elements.get(owner) if owner else model
            if short not in getattr(holder, key, ()):
                advice = suggest(full_name, all_names(model, key))
                yield problem((*place, key, full_name), f'"{full_name}" is not among the model\'s {key}{advice}')
    for key, outcomes in (("stop_on", scenario.stop_on), ("disable", scenario.disable)):
        for index, outcome in enumerate(outcomes):
            if outcome not in model.outcomes:
                advice = suggest(outcome, model.outcomes)
                yield problem((*place, key, index), f"there is no outcome {quote(outcome)}{advice}")
    for index, entry in enumerate(scenario.calendar):
        yield from _check_target(model, entry.prompt, entry.attributes, (*place, "calendar", index))
        if entry.at is not None and milliseconds(entry.at) < milliseconds(scenario.start):
            message = f"{quote(entry.at)} is before the start, {quote(scenario.start)}; times are on the clock"
            yield problem((*place, "calendar", index, "at"), message)


def _check_clock(model: Model, scenario: Scenario, place: Place) -> Problems:
    until = end_of(model, scenario)
    if until is None:
        if integrals := [name for name, metric in model.metrics.items() if metric.integral]:
            yield problem(place, f'it needs "until", since {integrals[0]} is an integral; add "until: 24h", say')
    elif isinstance(until, str):
        advice = "use a duration such as 24h, or the name of a parameter that holds one"
        yield problem((*place, "until"), f"{quote(until)} is not a time; {advice}")
    elif milliseconds(until) < milliseconds(scenario.start):
        yield problem((*place, "until"), f"{quote(scenario.until)} is before the start; times are on the clock")


def end_of(model: Model, scenario: Scenario) -> Value | None:
    """Return a scenario's `until` in seconds, looking it up where it names a parameter."""
    until = scenario.until
    if isinstance(until, str) and until in model.parameters:
        until = scenario.parameters.get(until, model.parameters[until])
    return None if until is None else plain(until)


def all_names(model: Model, key: str) -> list[str]:
    """Return the full names of the model's "states", or of its "parameters"."""
    owned = [f"{owner}.{name}" for owner, element in model.elements.items() for name in getattr(element, key)]
    return [*getattr(model, key, ()), *owned]
