"""The revisions that remove a mistake, with whatever merely points to it."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from whatelse.errors import InputError
from whatelse.model.checks import all_names
from whatelse.model.definition import Model, Outcome, Scenario, element_of, prompt_of
from whatelse.model.scope import Scope
from whatelse.model.values import Value, plain
from whatelse.revisions import rewriting, selectors
from whatelse.revisions.adding import balanced
from whatelse.revisions.changing import place_of_edge
from whatelse.revisions.editing import each_outcome, short, with_element, with_outcome, with_outcomes, without


def remove_edge(model: Model, outcome: str, prompt: str, number: Value | None = None) -> Model:
    old, place = model.outcomes[outcome], place_of_edge(model, outcome, prompt, number)
    return with_outcome(model, outcome, replace(old, schedule=old.schedule[:place] + old.schedule[place + 1 :]))


def remove(model: Model, subject: str, freeze: bool = False) -> Model:
    """A name that several things share is followed by the others' word: `metric load`."""
    word, _, name = subject.rpartition(" ")
    if subject in model.numbers:
        return pruned(_without_subject(model, subject, freeze))
    if word in ("", "value") and name in (*all_names(model, "parameters"), *all_names(model, "states")):
        return pruned(_without_value(model, name, freeze))
    if word != "scenario" and name in model.metrics:
        return replace(model, metrics=without(model.metrics, [name]))
    return replace(model, scenarios=without(model.scenarios, [name]))


def pruned(model: Model) -> Model:
    """Drop the edges, the updates and the entries of scenarios that name something which is gone."""
    states, parameters = set(all_names(model, "states")), set(all_names(model, "parameters"))

    def outcome(name: str, old: Outcome) -> Outcome:
        sets = {state: value for state, value in old.sets.items() if f"{element_of(name)}.{state}" in states}
        return replace(old, sets=sets, schedule=tuple(edge for edge in old.schedule if edge.prompt in model.prompts))

    def scenario(old: Scenario) -> Scenario:
        return replace(
            old,
            states={name: value for name, value in old.states.items() if name in states},
            parameters={name: value for name, value in old.parameters.items() if name in parameters},
            calendar=tuple(entry for entry in old.calendar if entry.prompt in model.prompts),
            stop_on=tuple(name for name in old.stop_on if name in model.outcomes),
            disable=tuple(name for name in old.disable if name in model.outcomes),
        )

    return rewriting.each_scenario(each_outcome(model, outcome), scenario)


def _without_subject(model: Model, subject: str, freeze: bool) -> Model:
    owner = model.elements[element_of(subject)]
    if subject in model.prompts:
        return with_element(model, element_of(subject), prompts=without(owner.prompts, [short(subject)]))
    if subject in model.outcomes:
        if not (rest := without(model.prompts[prompt_of(subject)].outcomes, [short(subject)])):
            raise InputError(f"{subject} is its prompt's only outcome; remove {prompt_of(subject)} instead")
        return with_outcomes(model, prompt_of(subject), balanced(rest))
    values = {f"{subject}.{name}": value for name, value in {**owner.parameters, **owner.states}.items()}
    model = selectors.unpicked(_unmeasured(model, values), subject)
    model = _unread(pruned(with_element(model, subject, prompts={})), values, freeze)
    return replace(model, elements=without(model.elements, [subject]))


def _without_value(model: Model, name: str, freeze: bool) -> Model:
    owner, key = name.rpartition(".")[0], short(name)
    if not owner:
        model = _unread(model, {name: model.parameters[key]}, freeze)
        return replace(model, parameters=without(model.parameters, [key]))
    old = model.elements[owner]
    model = with_element(model, owner, states=without(old.states, [key]))
    model = with_element(pruned(model), owner, states=old.states)  # its updates go, and may have read it
    model = _unread(_unmeasured(model, [name]), {name: {**old.parameters, **old.states}[key]}, freeze)
    return with_element(model, owner, states=without(old.states, [key]), parameters=without(old.parameters, [key]))


def _unmeasured(model: Model, gone: Collection[str]) -> Model:
    """Drop each expression of a metric that is about nothing else."""

    def stays(expression: Value) -> bool:
        read = [name for name in rewriting.names_in(expression) if "." in name]
        return not read or any(name not in gone for name in read)

    return rewriting.each_term(model, lambda term: tuple(filter(stays, term)))


def _unread(model: Model, gone: dict[str, Value], freeze: bool) -> Model:
    """Put initial values in the place of what is gone, or else refuse while something reads it."""
    readers: dict[str, None] = {}

    def rewrite(expression: Any, prompt: str) -> Any:
        texts = {}
        for name in rewriting.names_in(expression):
            if (found := Scope(model, prompt).resolve(name)) and found.kind != "attribute" and found.full_name in gone:
                value = plain(gone[found.full_name])
                texts[name] = repr(value) if isinstance(value, str) else rewriting.operand(value)
                readers[f"{prompt or 'a metric or stop_when'} reads {found.full_name}"] = None
        return rewriting.substituted(expression, texts)

    frozen = each_outcome(model, lambda name, outcome: rewriting.rewritten(outcome, prompt_of(name), rewrite))
    frozen = rewriting.rewritten_measures(frozen, rewrite)
    if readers and not freeze:
        raise InputError(*readers, 'Change these first, or give "freeze" to let them read the initial values.')
    return frozen
