"""What is asked of a run: a condition as it was typed, an end state by its name, or the usual one."""

import re
from collections.abc import Sequence

from whatelse.engine.setup import Setup
from whatelse.engine.world import fixed
from whatelse.errors import InputError
from whatelse.explain.condition import Condition, fault_of
from whatelse.explain.format import EndState, end_states
from whatelse.explain.graph import RunGraph
from whatelse.explain.ladder import total
from whatelse.model.definition import Model
from whatelse.model.shapes import quote
from whatelse.views.sentences import amount, metric_words

_SIMPLE = re.compile(r"\s*([\w.]+)\s*(<=|>=|==|!=|<|>)\s*(-?[0-9]+\.?[0-9]*(?:e[-+]?[0-9]+)?)\s*")
_SIGNS = {">": "is above", ">=": "is at least", "<": "is below", "<=": "is at most", "==": "is", "!=": "is not"}


def asked(setup: Setup, text: str) -> EndState:
    """Return the end state that text names, or else one that is just that condition."""
    model, text = setup.model, text.strip()
    known = end_states(model, setup.scenario_name)
    if state := known.get(text) or next((each for each in known.values() if each.label == text), None):
        return state
    if elsewhere := end_states(model).get(text):
        raise InputError(f'the end state "{text}" needs a run of the scenario {" or ".join(elsewhere.scenarios)}')
    if fault := fault_of(model, text, list(known)):
        raise InputError(f"--when {quote(text)} {fault}")
    return EndState(text, text)


def worse_than_expected(setup: Setup, graph: RunGraph, metric: str) -> EndState:
    """Return the usual condition: a metric ends worse than in the expected timeline."""
    value = graph.expected(metric)
    return worse_than(setup, metric, total(fixed(value)) if len(graph.parts) > 1 else value)


def worse_than(setup: Setup, metric: str, value: float) -> EndState:
    """Return the condition that a metric ends worse than a value, as a named end state where there is one."""
    text = f"{metric} {'>' if setup.model.worse(metric) > 0 else '<'} {repr(value + 0.0).removesuffix('.0')}"
    named = (each for each in end_states(setup.model, setup.scenario_name).values() if each.when == text)
    return next(named, EndState(text, text))


def chosen_metric(setup: Setup, name: str | None) -> str:
    """Return a metric or a term after checking its name; by default the first."""
    if (metric := setup.metric(name)) is None:
        raise InputError(f"{setup.model.name} has no metric, so no timeline is worse than another; add one")
    return metric


def columns_of(states: Sequence[EndState]) -> list[str]:
    """Return the metrics and terms that some end states read."""
    return [column for state in states for column in Condition(state.when).columns]


def in_words(model: Model, state: EndState) -> str:
    """Return a clause for a condition: "unserved energy is above 0 kWh"."""
    if state.label:
        return state.label
    if match := _SIMPLE.fullmatch(state.when):
        column, sign, value = match.groups()
        if column in Condition(state.when).columns:
            return f"{metric_words(model, column)} {_SIGNS[sign]} {amount(model, column, float(value))}"
    return f'"{state.when}" holds'
