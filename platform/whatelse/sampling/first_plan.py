"""Derives a first plan from a model: each element goes wrong alone, and those that back one another up together."""

from collections import defaultdict

from whatelse.model.data import Data
from whatelse.model.definition import Model, element_of
from whatelse.sampling.intervals import BEYOND
from whatelse.sampling.plan import section

_MOST_ELEMENTS = 500
_LARGEST_GROUP = 30


def first_plan(model: Model) -> Data:
    """Return the data of a plan, as it would stand under the key `plan`."""
    troubles = dict(list(_troubles(model).items())[:_MOST_ELEMENTS])
    if not troubles:
        return {}
    system = "system"
    while system in troubles:
        system += "_"
    groups = dict.fromkeys([*_groups(model, troubles), *((name,) for name in troubles)])
    transitions = [
        {"from": "normal", "to": "troubled", "goals": dict.fromkeys(group, "troubled"), "importance": len(group)}
        for group in groups
    ]
    return {system: {"parts": list(troubles), "transitions": transitions}} | {
        name: {"transitions": [{"from": "normal", "to": "troubled", "on": outcome} for outcome in outcomes]}
        for name, outcomes in troubles.items()
    }


def _troubles(model: Model) -> dict[str, list[str]]:
    """Return, by element, each unexpected outcome, and each that follows a delay which may pass the end."""
    delays = section(model, "delays")
    found: dict[str, list[str]] = defaultdict(list)
    for name, prompt in model.prompts.items():
        first, *others = prompt.outcomes.values()
        if name not in delays:
            chancy = any(outcome.probability is not None for outcome in (first, *others))
            found[element_of(name)] += [f"{name}.{outcome}" for outcome in list(prompt.outcomes)[1:] if chancy]
        elif BEYOND in prompt.outcomes:
            target = first.schedule[0].prompt
            found[element_of(name)].append(f"{target}.{next(iter(model.prompts[target].outcomes))}")
    return {element: list(dict.fromkeys(outcomes)) for element, outcomes in found.items() if outcomes}


def _groups(model: Model, troubles: dict[str, list[str]]) -> list[tuple[str, ...]]:
    """Return the elements that one element depends on, with it if it can go wrong too; and all, if they are few."""
    sources: dict[str, list[str]] = defaultdict(list)
    for dependent, source in model.dependencies:
        sources[dependent].append(source)
    groups = [tuple(e for e in (*others, dependent) if e in troubles) for dependent, others in sources.items()]
    distinct = {frozenset(group): group for group in (*groups, tuple(troubles))}
    return [group for group in distinct.values() if 1 < len(group) <= _LARGEST_GROUP]
