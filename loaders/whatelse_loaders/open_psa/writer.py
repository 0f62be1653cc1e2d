"""Writes the chains of Open-PSA files out as elements, metrics, scenarios and end states."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from whatelse.errors import some
from whatelse.model.checks import STEP_PROPERTIES
from whatelse.model.definition import (
    CalendarEntry,
    Edge,
    Element,
    Expression,
    Metric,
    Model,
    Outcome,
    Prompt,
    Scenario,
)
from whatelse_loaders.open_psa.chains import Case, Chains, Stop
from whatelse_loaders.open_psa.names import Definition, Names

_RESULT, _FAILED = "result", "failed"


class Writer:
    """Writes chains out as a model."""

    def __init__(self, chains: Chains, starts: Mapping[Definition, Stop]) -> None:
        self._chains, self._starts = chains, starts
        self._elements, self._scenarios = Names([_RESULT]), Names()
        self._ends = Names([_FAILED, *STEP_PROPERTIES])

    def model(self, name: str, description: str | None) -> Model:
        chains = self._chains
        events = [event for event in chains.definitions.all if chains.cases.get(event)]
        elements = {self._name(event): self._element(event, chains.cases[event]) for event in events}
        reached: dict[Definition, dict[str, None]] = defaultdict(dict)
        for start, ends in chains.results:
            for end in [start] if start.kind == "gate" else ends:
                reached[end][self._scenarios(start.name)] = None
        in_order = [each for each in chains.definitions.all if each in reached]
        sequences = [each for each in in_order if each.kind == "sequence"]
        metrics = {
            state: Metric({"": (f"{_RESULT}.{state}",)}, better="lower")
            for state in (_FAILED, *(self._ends(each.name) for each in sequences))
        }
        scenarios = {
            self._scenarios(start.name): Scenario(
                start.tag.label or None, calendar=(CalendarEntry(self._prompt(event), attributes={"case": case}),)
            )
            for start, (event, case) in self._starts.items()
        }
        end_states = {self._ends(end.name): self._end_state(end, list(reached[end])) for end in in_order}
        elements[_RESULT] = self._result(sequences)
        assumed = tuple(chains.numbers.assumed)
        return Model(name, description, {}, elements, metrics, scenarios, assumed, {"end_states": end_states})

    def warnings(self) -> Iterator[str]:
        chains, scenarios = self._chains, list(self._scenarios.given.values())
        if len(scenarios) > 1:
            yield f"Each top event and initiating event is a scenario: {some(scenarios)}. Choose one with --scenario."
        given = self._elements.given | self._scenarios.given | self._ends.given
        if renamed := [f"{old} is {new}" for old, new in given.items() if old != new]:
            yield f"Some names were changed to fit the format: {some(renamed)}."
        if idle := [each.name for each in chains.definitions.of("basic-event") if not chains.cases.get(each)]:
            yield f"These basic events bear on no result, and are left out: {some(idle)}."
        if bare := [each.name for each in chains.definitions.of("initiating-event") if each not in self._starts]:
            yield f"These initiating events have no event tree, and are left out: {some(bare)}."

    def _name(self, event: Definition) -> str:
        # A functional event is private to its tree, but needs that in its name only where another is called the same.
        namesakes = self._chains.definitions.of("functional-event") if event.kind == "functional-event" else []
        alone = sum(each.tag["name"] == event.tag["name"] for each in namesakes) == 1
        short = alone and not self._chains.definitions.get("event", event.tag["name"])
        return self._elements(event.tag["name"] if short else event.name)

    def _prompt(self, event: Definition | None) -> str:
        return f"{self._name(event)}.demand" if event else f"{_RESULT}.settle"

    def _element(self, event: Definition, cases: Sequence[Case]) -> Element:
        basic, answers, outcomes = event.kind == "basic-event", Names(), {}
        for answer in dict.fromkeys(answer for case in cases for answer in case):
            own = {number: case[answer] for number, case in enumerate(cases) if answer in case}
            when = _table({number: number in own for number in range(len(cases))})
            chance = _table({number: probability for number, (probability, _) in own.items()})
            outcomes[answers(answer)] = Outcome(
                None if len(own) == len(cases) else when,
                {"works": None, "fails": "probability"}[answer] if basic else chance,
                schedule=tuple(self._edges({number: stop for number, (_, stop) in own.items()})),
                says=answer if basic else f"ends in {answer}",
            )
        return Element(
            label=event.tag["name"] if event.name == event.tag["name"] or not basic else event.name,
            parameters={"probability": cases[0]["fails"][0]} if basic else {},
            prompts={"demand": Prompt(outcomes, ("case",), "is called on")},
            properties={"description": event.tag.label[:1000]} if event.tag.label else {},
        )

    def _edges(self, stops: Mapping[int, Stop]) -> Iterator[Edge]:
        targets = dict.fromkeys(event for event, _ in stops.values())
        for target in targets:
            when = _table({number: event is target for number, (event, _) in stops.items()})
            onward = _table({number: case for number, (event, case) in stops.items() if event is target})
            yield Edge(self._prompt(target), when if len(targets) > 1 else None, attributes={"case": onward})

    def _result(self, sequences: Sequence[Definition]) -> Element:
        results = self._chains.results
        as_expected = {start: self._expected(stop) for start, stop in self._starts.items()}
        failed = [bool(ends) if start.kind == "gate" else ends != as_expected[start] for start, ends in results]
        columns = {_FAILED: failed} | {self._ends(s.name): [s in ends for _, ends in results] for s in sequences}
        sets = {state: _table(dict(enumerate(values))) for state, values in columns.items()}
        settle = Prompt({"settled": Outcome(sets=sets, says="the result is known")}, ("case",), "it ends", quiet=True)
        return Element(states=dict.fromkeys(sets, False), prompts={"settle": settle})

    def _expected(self, stop: Stop) -> frozenset[Definition]:
        event, case = stop
        while event:
            answers = self._chains.cases[event][case]
            first = next(each for other in self._chains.cases[event] for each in other if each in answers)
            event, case = answers[first][1]
        return self._chains.results[case][1]

    def _end_state(self, end: Definition, scenarios: list[str]) -> dict[str, str | list[str]]:
        if end.kind == "gate":
            return {"when": f"{_FAILED} > 0", "label": f"{end.name} occurs", "scenarios": scenarios}
        return {"when": f"{self._ends(end.name)} > 0", "label": f"it ends in {end.name}", "scenarios": scenarios}


def _table(values: Mapping[int, bool | int | float]) -> Expression:
    """Return an expression that looks up the value of a `case`, by halving."""

    def look_up(rows: Sequence[tuple[int, bool | int | float]]) -> str:
        if len({value for _, value in rows}) == 1:
            return repr(rows[0][1])
        if type(rows[0][1]) is int and len(shifts := {value - case for case, value in rows}) == 1:
            shift = shifts.pop()
            return f"case {'-' if shift < 0 else '+'} {abs(shift)}" if shift else "case"
        half = len(rows) // 2
        first = look_up(rows[:half])
        return f"{f'({first})' if ' if ' in first else first} if case < {rows[half][0]} else {look_up(rows[half:])}"

    return next(iter(values.values())) if len(set(values.values())) == 1 else look_up(sorted(values.items()))
