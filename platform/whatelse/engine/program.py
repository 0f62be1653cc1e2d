"""Compiles one part of a model for stepping. A prompt is compiled when a timeline first meets it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from whatelse.engine.exchange import Coupling
from whatelse.engine.marks import mark
from whatelse.engine.setup import Addend, Part, Setup
from whatelse.errors import Place
from whatelse.model import expressions
from whatelse.model.definition import Edge, Expression, element_of, place_of
from whatelse.model.expressions import Binding, Compiled, Parsed
from whatelse.model.scope import Reference, Scope
from whatelse.model.values import Value, milliseconds, plain


class Assignment(NamedTuple):
    """One entry of `set`: a constant with its mark, or else an expression."""

    slot: int
    expression: Compiled | None
    constant: Any
    mark: int
    state: str


class Scheduling(NamedTuple):
    """A scheduling edge. Its delay is `after` where that is an expression, and else `delay` milliseconds."""

    when: Compiled | None
    after: Compiled | None
    delay: int
    priority: int
    attributes: tuple[Compiled, ...]
    target: "Target"


class Gauge(NamedTuple):
    """An addend of a metric, with the slots of its own value and of each column's rate and offset."""

    expression: Compiled
    slot: int
    column_slots: tuple[int, ...]
    mark: int


class Call(NamedTuple):
    """An outcome's call to its federate, whose memory a world keeps at `slot`."""

    coupling: Coupling
    prompt: str
    slot: int


@dataclass(slots=True, eq=False)
class Action:
    """An outcome, compiled."""

    name: str
    number: int
    when: Compiled | None
    probability: Compiled | None
    assignments: tuple[Assignment, ...]
    constant_sets: tuple[tuple[str, Value, type], ...] | None
    schedule: tuple[Scheduling, ...]
    gauges: tuple[Gauge, ...]
    stops: bool
    may_stop: bool
    call: Call | None = None


@dataclass(slots=True, eq=False)
class Choices:
    """The enabled outcomes of a prompt. `chances` are kept where they can never differ."""

    actions: tuple[Action, ...]
    conditional: bool
    quantified: bool
    constant: bool
    chances: tuple[float, ...] | None = None


@dataclass(slots=True, eq=False)
class Target:
    """A prompt, with the condition under which a notice for it still counts."""

    prompt: str
    only_if: Compiled | None
    identity: str
    choices: Choices | None = None


@dataclass(eq=False)
class Program:
    """The compiled form of a part. A world keeps its states and metrics in one list, at the slots given here."""

    setup: Setup
    part: Part
    states: list[str] = field(default_factory=list, init=False)
    initial: list[Any] = field(default_factory=list, init=False)
    sources: dict[Compiled, tuple[Place, Expression]] = field(default_factory=dict, init=False)

    def __post_init__(self) -> None:
        setup = self.setup
        self.elements = frozenset(self.part.elements)
        for element in self.part.elements:
            for state in setup.model.elements[element].states:
                self.states.append(f"{element}.{state}")
                self.initial.append(setup.initial(Reference("state", element, state)))
        self.slots = {name: slot for slot, name in enumerate(self.states)}
        self._choices: dict[str, Choices] = {}
        self._targets: dict[tuple[str, str], Target] = {}
        self._lay_out_metrics([setup.addends[number] for number in self.part.addends])
        self.federates = {name: len(self.initial) + n for n, name in enumerate(setup.couplings)}
        self.initial += [None] * len(self.federates)
        stop_when = setup.scenario.stop_when
        self.stop_when = self._compile(stop_when, Scope(setup.model), ("scenarios", setup.scenario_name, "stop_when"))
        self._stop_reads = set(expressions.parse(stop_when).names) if stop_when is not None else set()

    def _lay_out_metrics(self, addends: Sequence[Addend]) -> None:
        metrics = range(len(self.setup.model.metrics))
        self.columns = sorted({*metrics, *(column for addend in addends for column in addend.columns)})
        self.column_slots = {column: len(self.initial) + 2 * n for n, column in enumerate(self.columns)}
        self.initial += [0, 0] * len(self.columns)
        self.gauges: list[Gauge] = []
        self.volatile: list[Gauge] = []
        self._watching: dict[str, list[Gauge]] = {}
        scope = Scope(self.setup.model)
        marks = {column: mark("column", column) for column in self.columns}
        for addend in addends:
            expression = self.build(addend.parsed, scope)
            self.sources[expression] = addend.place, addend.written
            slots = tuple(self.column_slots[column] for column in addend.columns)
            # A value follows from the states, so only an integral needs a place in the hash.
            weight = sum(marks[column] for column in addend.columns) if addend.integral else 0
            gauge = Gauge(expression, len(self.initial), slots, weight)
            self.initial.append(0)
            if is_volatile(self.setup, addend):
                self.volatile.append(gauge)
                continue
            self.gauges.append(gauge)
            for name in addend.parsed.names:
                self._watching.setdefault(name, []).append(gauge)

    def build(self, parsed: Parsed, scope: Scope) -> Compiled:
        """Compile an expression to read this program's slots."""
        return expressions.build(parsed, lambda name: self.bind(name, scope))

    def bind(self, name: str, scope: Scope) -> Binding:
        """Return what a name stands for. A state outside the part is one that never changes."""
        reference = scope.resolve(name)
        assert reference, "the model was checked"
        if reference.kind == "now":
            return "now", None
        if reference.kind == "attribute":
            return "attribute", scope.model.prompts[scope.prompt].takes.index(reference.name)
        if reference.kind == "state" and reference.full_name in self.slots:
            return "state", self.slots[reference.full_name]
        return "constant", self.setup.initial(reference)

    def target(self, prompt: str, only_if: Expression | None = None, place: Place = ()) -> Target:
        """Return what a notice for a prompt points at."""
        key = prompt, repr(only_if)
        if key not in self._targets:
            condition = self._compile(only_if, Scope(self.setup.model, prompt), (*place, "only_if"))
            self._targets[key] = Target(prompt, condition, " ".join(key))
        return self._targets[key]

    def choices(self, prompt: str) -> Choices:
        """Return the enabled outcomes of a prompt."""
        if prompt not in self._choices:
            model = self.setup.model
            names = [f"{prompt}.{name}" for name in model.prompts[prompt].outcomes]
            actions = tuple(self._action(name, prompt) for name in names if name not in self.setup.disabled)
            if element_of(prompt) in self.federates:
                actions = tuple(self._coupled(action, prompt, action.name == names[0]) for action in actions)
            conditional = any(action.when for action in actions)
            constant = not conditional and not any(isinstance(model.outcomes[name].probability, str) for name in names)
            quantified = any(action.probability for action in actions) and not self.setup.disabled
            self._choices[prompt] = Choices(actions, conditional, quantified, constant)
        return self._choices[prompt]

    def _coupled(self, action: Action, prompt: str, first: bool) -> Action:
        element, _, name = prompt.partition(".")
        coupling, slot, when = self.setup.couplings[element], self.federates[element], action.when
        if name not in coupling.prompts:
            return action

        def is_possible(values: Sequence[Any], attributes: Sequence[Any], now: float) -> Any:
            due = coupling.is_due(values[slot], name, round(now * 1000))
            return due and (when is None or when(values, attributes, now))

        if when:
            self.sources[is_possible] = self.sources[when]
        return replace(action, when=is_possible, call=Call(coupling, name, slot) if first else None)

    def _action(self, name: str, prompt: str) -> Action:
        model = self.setup.model
        outcome, scope, place = model.outcomes[name], Scope(model, prompt), place_of(name)
        states = {f"{element_of(name)}.{state}": (state, value) for state, value in outcome.sets.items()}
        assignments = tuple(
            self._assignment(full_name, value, scope, (*place, "set", state))
            for full_name, (state, value) in states.items()
        )
        computes = any(assignment.expression for assignment in assignments)
        # An edge with `when: false` only declares a dependency: a federate has one for each prompt that it may raise.
        edges = ((n, edge) for n, edge in self.setup.edges_into(name, self.elements) if edge.when is not False)
        return Action(
            name=name,
            number=model.numbers[name],
            when=self._compile(outcome.when, scope, (*place, "when")),
            probability=self._compile(outcome.probability, scope, (*place, "probability")),
            assignments=assignments,
            constant_sets=None if computes else tuple((a.state, a.constant, type(a.constant)) for a in assignments),
            schedule=tuple(self._scheduling(edge, scope, (*place, "schedule", n)) for n, edge in edges),
            gauges=tuple({g.slot: g for state in states for g in self._watching.get(state, ())}.values()),
            stops=name in self.setup.scenario.stop_on,
            may_stop="now" in self._stop_reads or not self._stop_reads.isdisjoint(states),
        )

    def _assignment(self, state: str, value: Expression, scope: Scope, place: Place) -> Assignment:
        parsed, slot, name = expressions.parse(value), self.slots[state], state.partition(".")[2]
        if parsed.shape == "{}" and not parsed.names:
            return Assignment(slot, None, parsed.operands[0], mark(slot, parsed.operands[0]), name)
        return Assignment(slot, self._compile(value, scope, place), None, 0, name)

    def _scheduling(self, edge: Edge, scope: Scope, place: Place) -> Scheduling:
        fixed = not isinstance(plain(edge.after), str)
        takes = scope.model.prompts[edge.prompt].takes
        attributes = (self._compile(edge.attributes[name], scope, (*place, "with", name)) for name in takes)
        return Scheduling(
            when=self._compile(edge.when, scope, (*place, "when")),
            after=None if fixed else self._compile(edge.after, scope, (*place, "after")),
            delay=milliseconds(edge.after) if fixed else 0,
            priority=edge.priority,
            attributes=tuple(filter(None, attributes)),
            target=self.target(edge.prompt, edge.only_if, place),
        )

    def _compile(self, expression: Expression | None, scope: Scope, place: Place) -> Compiled | None:
        if expression is None:
            return None
        compiled = self.build(expressions.parse(expression), scope)
        self.sources[compiled] = place, expression
        return compiled


def is_volatile(setup: Setup, addend: Addend) -> bool:
    """Whether a piece of a value must be evaluated whenever it is read: it reads the clock, or has no value yet."""
    if addend.integral:
        return False
    if "now" in addend.parsed.names:
        return True
    scope = Scope(setup.model)
    values: dict[str, Value] = {n: setup.initial(r) for n in addend.parsed.names if (r := scope.resolve(n))}
    try:
        return isinstance(expressions.build(addend.parsed, lambda name: ("constant", values[name]))((), (), 0), str)
    except (ArithmeticError, TypeError, ValueError):
        return True
