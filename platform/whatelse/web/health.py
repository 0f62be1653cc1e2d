"""Sums up an element's states in one word, by which screens colour it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from whatelse.engine.setup import Setup
from whatelse.model.definition import element_of
from whatelse.model.scope import Reference
from whatelse.model.timeline import Step
from whatelse.model.values import Value
from whatelse.views.sentences import duration, happening, told

_BROKEN = {"failed", "broken", "stuck", "tripped", "damaged", "struck"}
_SERVING = {"works", "working", "up", "on", "ok", "powered", "supplying", "supplied", "available"}


def health(states: Mapping[str, Value], initial: Mapping[str, Value]) -> str:
    """Return "failed", "down", "changed" or "normal"."""
    if states.get("intact") is False or any(states[name] is True for name in _BROKEN & states.keys()):
        return "failed"
    if any(initial[name] is True and states[name] is False for name in _SERVING & states.keys()):
        return "down"
    return "normal" if states == initial else "changed"


def initial_states(setup: Setup, element: str) -> dict[str, Value]:
    return {name: setup.initial(Reference("state", element, name)) for name in setup.model.elements[element].states}


def states_after(setup: Setup, element: str, steps: Iterable[Step]) -> dict[str, Value]:
    states = initial_states(setup, element)
    for step in steps:
        if element_of(step.outcome) == element:
            states |= step.sets
    return states


def frames(setup: Setup, steps: Sequence[Step]) -> dict[str, Any]:
    """Return what a slider needs: who is not normal at the start, and for each step its sentence and its effect."""
    model, in_story = setup.model, set(map(id, told(setup.model, steps)))
    initial = {name: initial_states(setup, name) for name in {element_of(step.outcome) for step in steps}}
    initial |= {(name := element_of(state)): initial_states(setup, name) for state in setup.scenario.states}
    states = {name: dict(each) for name, each in initial.items()}
    rows = []
    for step in steps:
        states[name := element_of(step.outcome)] |= step.sets
        says = happening(model, step.outcome) if step.deviation or id(step) in in_story else ""
        rows.append([duration(step.time), says, name, health(states[name], initial[name]), step.deviation])
    start = {name: word for name, each in initial.items() if (word := health(each, each)) != "normal"}
    return {"start": start, "steps": rows, "worst": _worst_moment(rows)}


def _worst_moment(rows: Sequence[Sequence[Any]]) -> int:
    """After how many steps the most elements are out, and all that happens with that at the same time has."""
    out: set[str] = set()
    most, moment = 0, len(rows)
    for taken, (time, _, name, word, _) in enumerate(rows, 1):
        (out.add if word in ("failed", "down") else out.discard)(name)
        if len(out) > most or (len(out) == most > 0 and time == rows[moment - 1][0]):
            most, moment = len(out), taken
    return moment
