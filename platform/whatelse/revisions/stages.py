"""Lets two steps at one instant do what one step did, with nothing between them."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from whatelse.model.definition import Edge, Expression, Model, Outcome, Scenario, element_of, prompt_of
from whatelse.model.keys import HIGHEST_PRIORITY
from whatelse.model.scope import Scope
from whatelse.model.values import Value
from whatelse.revisions.editing import unused, without
from whatelse.revisions.rewriting import each_scenario, names_in, operand


@dataclass(frozen=True)
class Stages:
    """An outcome's updates, shared out between a first and a second step."""

    first: dict[str, Expression]
    second: dict[str, Expression]
    passed: dict[str, Expression]
    """The attributes that the first passes to the second."""
    states: dict[str, Value]
    """New states, in which the first keeps values that it could no longer work out after its own updates."""

    def value_of(self, state: str) -> str:
        """Return what a state is about to become, as the first step's edges can read it."""
        value = self.second[state]
        return operand(self.passed.get(str(value), value))


def staged(model: Model, name: str, outcome: Outcome, later: Collection[str], taken: set[str]) -> Stages:
    """Leave the updates of the `later` states to a second step. The names that this uses up are added to `taken`."""
    first, scope = without(outcome.sets, later), Scope(model, prompt_of(name))
    changed = {f"{element_of(name)}.{state}" for state in first}
    stages = Stages(first, {}, {}, {})
    for state, value in without(outcome.sets, first).items():
        if read := names_in(value):
            if any(found.full_name in changed for found in map(scope.resolve, read) if found):
                taken.add(held := unused(f"next_{state}", taken))
                stages.first[held], stages.states[held], value = value, 0, held
            attribute = unused(f"new_{state}", {*taken, *stages.passed})
            stages.passed[attribute], value = value, attribute
        stages.second[state] = value
    return stages


def at_once(prompt: str, attributes: dict[str, Expression]) -> Edge:
    """Return an edge whose notice is the very next to be taken."""
    return Edge(prompt, priority=HIGHEST_PRIORITY, attributes=attributes)


def names_taken(model: Model, element: str) -> set[str]:
    """Return the bare names that already mean something in an element's expressions."""
    own = model.elements[element]
    return {*own.states, *own.parameters, *model.parameters, *(a for p in own.prompts.values() for a in p.takes)}


def may_stop(model: Model) -> bool:
    """Whether a timeline could end between two steps, so that they must mark when they are done."""
    return any(scenario.stop_when is not None for scenario in model.scenarios.values())


def stopping_later(model: Model, last_steps: dict[str, str], settled: str | None) -> Model:
    """Keep timelines from ending halfway: `stop_on` names the second step, and `stop_when` waits for `settled`."""

    def later(scenario: Scenario) -> Scenario:
        if settled and scenario.stop_when is not None:
            scenario = replace(scenario, stop_when=f"{settled} and {operand(scenario.stop_when)}")
        return replace(scenario, stop_on=tuple(last_steps.get(name, name) for name in scenario.stop_on))

    return each_scenario(model, later)
