"""Follows sampled timelines through a written plan, and suggests what to add to it and what to take out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from whatelse.model.definition import Model, element_of
from whatelse.sampling.plan import Transition, diagrams_from, section
from whatelse.views.sentences import happening, listing

_MOST_OF_A_KIND = 10


class Sighting(NamedTuple):
    """A change seen in a diagram: its planned transition with this `number`, or else one that the plan lacks.

    That is an `outcome` in a state, or the end state `to` with the system's `parts` in these states.
    """

    diagram: str
    number: int | None = None
    state: str = ""
    outcome: str = ""
    to: str = ""
    parts: tuple[tuple[str, str], ...] = ()


class Tracker:
    """Moves a plan's diagrams as a timeline's outcomes come. It goes by states, and not by the other rules."""

    def __init__(self, model: Model) -> None:
        self.diagrams = diagrams_from(section(model, "plan"))
        named = {t.on: name for name, diagram in self.diagrams.items() for t in diagram.transitions if t.on}
        self._owners = {element_of(outcome): name for outcome, name in named.items()} | named
        surprises = {
            f"{name}.{outcome}"
            for name, prompt in model.prompts.items()
            if not prompt.quiet and any(each.probability is not None for each in prompt.outcomes.values())
            for outcome in list(prompt.outcomes)[1:]
        }
        self._watched = {model.numbers[outcome]: outcome for outcome in (*named, *surprises)}
        self._follow = lru_cache(10_000)(self._followed)

    def sightings(self, taken: Sequence[int], ended: Sequence[str]) -> frozenset[Sighting]:
        """Return what a timeline shows, given its outcomes and the model's end states that it met."""
        return self._follow(tuple([self._watched[n] for n in taken if n in self._watched]), tuple(ended))

    def _followed(self, outcomes: Sequence[str], ended: Sequence[str]) -> frozenset[Sighting]:
        states = {name: diagram.start for name, diagram in self.diagrams.items()}
        seen: set[Sighting] = set()
        for outcome in outcomes:
            if not (moves := list(self._move(states, outcome))):
                owner = self._owners.get(outcome) or self._owners.get(element_of(outcome), "")
                seen.add(Sighting(owner, None, states.get(owner, ""), outcome))
            # Goals that were met move the diagrams above, until nothing new follows.
            since: set[Sighting] = set()
            while not since.issuperset(moves):
                since.update(moves)
                moves = list(self._move(states, None))
            seen |= since
        name, system = next(iter(self.diagrams.items()))
        parts = tuple((part, states[part]) for part in system.parts if states[part] != self.diagrams[part].start)
        if states[name] not in ended:
            seen.update(Sighting(name, None, states[name], to=end, parts=parts) for end in ended if end in system.sinks)
        return frozenset(seen)

    def _move(self, states: dict[str, str], outcome: str | None) -> Iterator[Sighting]:
        """Move each diagram that an outcome moves, or with None each whose goals are met."""
        for name, diagram in self.diagrams.items():
            due = [
                (number, t)
                for number, t in enumerate(diagram.transitions)
                if t.source == states[name] and t.on == outcome and t.goals.items() <= states.items()
            ]
            if due:
                states[name] = due[0][1].to
                yield from (Sighting(name, number) for number, _ in due)


def suggestions(model: Model, sightings: Counter[Sighting], runs: int) -> list[dict[str, Any]]:
    """Return review questions about transitions that were seen but not planned, and planned but never seen."""
    lacking = sorted((each for each in sightings if each.number is None), key=lambda each: (-sightings[each], each[2:]))
    unseen = [
        (name, number, transition)
        for name, diagram in diagrams_from(section(model, "plan")).items()
        for number, transition in enumerate(diagram.transitions)
        if Sighting(name, number) not in sightings
    ]
    return [
        *(_unplanned(model, each, sightings[each], runs) for each in lacking[:_MOST_OF_A_KIND]),
        *(_unseen(model, *each, runs) for each in unseen[:_MOST_OF_A_KIND]),
    ]


def _unplanned(model: Model, seen: Sighting, times: int, runs: int) -> dict[str, Any]:
    if seen.outcome:
        what = happening(model, seen.outcome) + (f" while {seen.diagram} is {seen.state}" if seen.diagram else "")
    else:
        what = f"{seen.diagram} ends {seen.to} with {_states(seen.parts) or 'all its parts as they began'}"
    text = f"In {times:,} of {runs:,} sampled runs {what}, and the plan has no transition for that. Should it have one?"
    where = [seen.diagram, seen.state, *(f"{part}={state}" for part, state in seen.parts)]
    subject = seen.outcome or seen.to
    identity = ":".join(filter(None, ("unplanned", subject, *where)))
    return {"id": identity, "question": "unplanned", "subject": subject, "value": times, "text": text}


def _unseen(model: Model, name: str, number: int, transition: Transition, runs: int) -> dict[str, Any]:
    cause = f"when {happening(model, transition.on)}" if transition.on else f"with {_states(transition.goals.items())}"
    planned = f"The plan has {name} go from {transition.source} to {transition.to} {cause}"
    text = (
        f"{planned}, which none of {runs:,} sampled runs showed. Is the plan wrong, or does the model lack something?"
    )
    subject = transition.on or name
    return {"id": f"unseen:{name}:{number + 1}", "question": "unseen", "subject": subject, "value": 0, "text": text}


def _states(pairs: Any) -> str:
    return listing(f"{part} {state}" for part, state in pairs)
