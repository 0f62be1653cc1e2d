"""A plan: a tree of state diagrams, whose transitions carry rules."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import inf

from whatelse.errors import Place, Problem, suggest
from whatelse.model.data import Data
from whatelse.model.definition import Model
from whatelse.model.shapes import INVALID, problem, quote
from whatelse.model.values import plain
from whatelse.sampling.keys import KEYS

Control = str | float | Mapping[str, str]
"""A level control: "auto" (undefined), a time factor, or the levels themselves (direct)."""

_DEEPEST = 20


@dataclass(frozen=True)
class Transition:
    """A change of state, caused by the outcome `on`, or by parts reaching their `goals`."""

    source: str
    to: str
    on: str | None = None
    goals: Mapping[str, str] = field(default_factory=dict)
    importance: float = 1.0
    duration: float = 0.0
    landmark: str | None = None
    earliest: float = -inf
    latest: float = inf
    after: tuple[str, ...] = ()
    during: Mapping[str, str] = field(default_factory=dict)
    level: Control | None = None


@dataclass(frozen=True)
class Diagram:
    """The states of a system, a subsystem or a component."""

    start: str
    transitions: tuple[Transition, ...]
    parts: tuple[str, ...] = ()

    @property
    def states(self) -> list[str]:
        return list(dict.fromkeys([self.start, *(state for t in self.transitions for state in (t.source, t.to))]))

    @property
    def sinks(self) -> list[str]:
        """The states that nothing leaves. Those of the system are the plan's end states."""
        left = {transition.source for transition in self.transitions}
        return [state for state in self.states if state not in left]


Diagrams = Mapping[str, Diagram]
"""A plan's diagrams by name. The first is the system's."""


def section(model: Model, key: str) -> Data:
    """Return one of this folder's sections in its tidy form; empty if the model has none."""
    data = KEYS[key][0].clean(model.sections.get(key) or {}, (key,), [])
    return {} if data is INVALID else data


def diagrams_from(data: Data) -> Diagrams:
    """Build a plan from data that has the shape of the key `plan`."""
    found = {}
    for name, diagram in data.items():
        transitions = tuple(map(_transition, diagram.get("transitions", ())))
        start = diagram.get("start") or next((transition.source for transition in transitions), "start")
        found[name] = Diagram(start, transitions, tuple(diagram.get("parts", ())))
    return found


def _transition(data: Data) -> Transition:
    given: Data = {key: data[key] for key in ("to", "on", "goals", "importance", "landmark", "level") if key in data}
    given |= {key: float(plain(data[key])) for key in ("duration", "earliest", "latest") if key in data}
    return Transition(data["from"], after=tuple(data.get("after", ())), during=data.get("while", {}), **given)


def check(model: Model) -> Iterator[Problem]:
    """Yield what a plan names but lacks. A plan that is merely mistaken about the model is no error."""
    diagrams = diagrams_from(section(model, "plan"))
    landmarks = {t.landmark for diagram in diagrams.values() for t in diagram.transitions if t.landmark}
    yield from _check_tree(diagrams)
    for name, diagram in diagrams.items():
        for number, transition in enumerate(diagram.transitions):
            place: Place = ("plan", name, "transitions", number)
            yield from _check_cause(model, diagram, transition, place)
            for key, states in (("goals", transition.goals), ("while", transition.during)):
                for other, state in states.items():
                    if other not in diagrams:
                        yield problem((*place, key), f'there is no diagram "{other}"{suggest(other, diagrams)}')
                    elif state not in (known := diagrams[other].states):
                        yield problem((*place, key), f'{other} has no state "{state}"{suggest(state, known)}')
            for landmark in sorted(set(transition.after) - landmarks):
                yield problem(
                    (*place, "after"), f'nothing sets the landmark "{landmark}"{suggest(landmark, landmarks)}'
                )


def _check_cause(model: Model, diagram: Diagram, transition: Transition, place: Place) -> Iterator[Problem]:
    if (transition.on is None) == (not transition.goals):
        yield problem(place, 'give it exactly one of the keys "on" and "goals"')
    elif transition.on is not None and transition.on not in model.outcomes:
        near = suggest(transition.on, model.outcomes)
        yield problem((*place, "on"), f"there is no outcome {quote(transition.on)}{near}")
    elif transition.goals and transition.level is not None:
        yield problem((*place, "level"), 'levels change at an outcome; move this to a transition with "on"')
    for part in sorted(transition.goals.keys() - diagram.parts):
        yield problem((*place, "goals"), f'"{part}" is not among the parts of {place[1]}; add it to "parts"')


def _check_tree(diagrams: Diagrams) -> Iterator[Problem]:
    parents: dict[str, str] = {}
    for name, diagram in diagrams.items():
        for part in diagram.parts:
            if part not in diagrams:
                yield problem(("plan", name, "parts"), f'there is no diagram "{part}"{suggest(part, diagrams)}')
            elif parents.setdefault(part, name) != name:
                advice = 'keep it in one, and read it elsewhere with "while"'
                yield problem(("plan", name, "parts"), f"{part} is a part of {parents[part]} already; {advice}")
    for name in diagrams:
        above: str | None = name
        for _ in range(_DEEPEST):
            above = parents.get(above or "")
        if above:
            yield problem(("plan", name), f"it is a part of itself, or lies more than {_DEEPEST} deep in the tree")
