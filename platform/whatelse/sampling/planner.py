"""Generates a plan's high-level scenarios: every way for the system to reach an end state within the rules."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from whatelse.sampling.plan import Diagrams, Transition

MOST_SCENARIOS = 5_000
_MOST_MOVES = 200_000
_MOST_VISITS = 2  # to one state, on the way to one goal


@dataclass(frozen=True)
class Planned:
    """A high-level scenario: its outcomes in order, the system's state at its end, and its durations added up."""

    end: str
    outcomes: tuple[str, ...]
    importance: float
    seconds: float


@dataclass(frozen=True)
class Planning:
    """The scenarios, most important first. They are not `complete` if a plan allows too many to list."""

    scenarios: list[Planned]
    complete: bool


@dataclass(frozen=True)
class _Draft:
    """A scenario so far. `moved` holds the diagrams that have left their start."""

    moved: Mapping[str, str] = field(default_factory=dict)
    outcomes: tuple[str, ...] = ()
    landmarks: frozenset[str | None] = frozenset()
    importance: float = 1.0
    seconds: float = 0.0


@dataclass(frozen=True)
class _Reach:
    """A task: bring a diagram to one of some states."""

    diagram: str
    goals: tuple[str, ...]
    visited: tuple[str, ...] = ()


_Tasks = tuple[_Reach | tuple[str, Transition], ...]
"""What is left to do, in order: states to reach, and transitions to complete."""


def generate(diagrams: Diagrams) -> Planning:
    """Work from the system down, expanding each sub-goal into the transitions that reach it."""
    found: dict[tuple[str, tuple[str, ...]], Planned] = {}
    system = next(iter(diagrams), "")
    waiting: list[tuple[_Draft, _Tasks]] = []
    if diagrams:
        waiting.append((_Draft(), (_Reach(system, tuple(diagrams[system].sinks)),)))
    moves = 0
    while waiting and len(found) < MOST_SCENARIOS and (moves := moves + 1) < _MOST_MOVES:
        draft, tasks = waiting.pop()
        if tasks:
            waiting += reversed([(new, (*more, *tasks[1:])) for new, more in _moves(diagrams, draft, tasks[0])])
        elif draft.outcomes:
            planned = Planned(draft.moved[system], draft.outcomes, draft.importance, draft.seconds)
            found.setdefault((planned.end, planned.outcomes), planned)
    return Planning(sorted(found.values(), key=lambda planned: -planned.importance), not waiting)


def _moves(diagrams: Diagrams, draft: _Draft, task: _Reach | tuple[str, Transition]) -> Iterator[tuple[_Draft, _Tasks]]:
    if not isinstance(task, _Reach):
        yield _completed(draft, *task), ()
        return
    state = draft.moved.get(task.diagram, diagrams[task.diagram].start)
    if state in task.goals:
        yield draft, ()
        return
    onward = replace(task, visited=(*task.visited, state))
    for transition in diagrams[task.diagram].transitions:
        fresh = transition.source == state and onward.visited.count(transition.to) < _MOST_VISITS
        if fresh and _allowed(diagrams, draft, transition):
            goals = (_Reach(part, (goal,)) for part, goal in transition.goals.items())
            yield draft, (*goals, (task.diagram, transition), onward)


def _allowed(diagrams: Diagrams, draft: _Draft, transition: Transition) -> bool:
    return (
        transition.earliest <= draft.seconds <= transition.latest
        and draft.landmarks.issuperset(transition.after)
        and all(draft.moved.get(name, diagrams[name].start) == state for name, state in transition.during.items())
    )


def _completed(draft: _Draft, diagram: str, transition: Transition) -> _Draft:
    return _Draft(
        {**draft.moved, diagram: transition.to},
        (*draft.outcomes, transition.on) if transition.on else draft.outcomes,
        draft.landmarks | {transition.landmark},
        min(max(draft.importance * transition.importance, 1e-100), 1e100),
        draft.seconds + transition.duration,
    )
