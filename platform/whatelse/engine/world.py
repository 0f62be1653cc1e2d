"""A timeline in progress. `World.step` holds the rules, and everything that simulates calls it."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import fsum, inf
from typing import Any

from whatelse.engine import faults
from whatelse.engine.faults import EVALUATION_ERRORS, FaultError
from whatelse.engine.marks import PRIME, mark
from whatelse.engine.program import Action, Call, Gauge, Program, Target
from whatelse.errors import InputError, Place
from whatelse.model.checks import TOLERANCE
from whatelse.model.definition import element_of, place_of
from whatelse.model.expressions import Compiled
from whatelse.model.keys import HIGHEST_PRIORITY
from whatelse.model.shapes import quote
from whatelse.model.values import Value, fault_in, milliseconds, plain

MOST_STEPS_AT_ONCE = 100_000  # and ten more for each prompt of the model
# Metrics are whole multiples of 1 / ONE, so their sums are exact and the same in any order.
ONE = 1 << 256
_NO_PRIORITY = 1 << 31  # a due date is the time above bit 32, and this less the priority below it
_MOST_REMEMBERED = 500_000

Notice = tuple[Target, tuple[Value, ...], int, int]
"""Its target, its attributes, its mark, and its rank among the notices with the same due date."""

Saved = tuple[Any, ...]


def fixed(number: float) -> int:
    """Return a number in multiples of 1 / ONE."""
    return number * ONE if isinstance(number, int) else int(number * float(ONE))


class World:
    """The clock, the states, the calendar and the running metrics of one timeline, with a log to undo steps.

    `options` are the possible outcomes of the next notice, due at `next_time`; there are none at the end.
    Times are in milliseconds. `taken` and `times` list the steps so far, and `deviations` their (step, choice).
    """

    def __init__(self, program: Program) -> None:
        setup = program.setup
        self.program = program
        self.now = self.next_time = setup.start
        self.values = list(program.initial)
        self.options: Sequence[Action] = ()
        self.taken: list[int] = []
        self.times: list[int] = []
        self.deviations: list[tuple[int, int]] = []
        self.hash = 0
        self.stopped = False
        self._marks = [mark(slot, value) for slot, value in enumerate(self.values[: len(program.states)])]
        self._marks += [0] * (len(self.values) - len(self._marks))
        self._dues: list[int] = []
        self._notices: list[Notice] = []
        self._head = 0  # notices before this one are past, and stay only for undoing
        self._overwritten: list[tuple[int, Any, int]] = []
        self._inserted: list[int] = []
        self._remembered: dict[Any, Any] = {}
        self._until = inf if setup.until is None else setup.until
        self._most_at_once = MOST_STEPS_AT_ONCE + 10 * len(setup.model.prompts)
        self._last_of_instant = self._most_at_once
        self._scales = [_scale(setup.columns[column].per) for column in program.columns]
        self._read_gauges(program.gauges)
        for federate in program.federates:
            self.schedule(program.target(f"{federate}.start"), setup.start, HIGHEST_PRIORITY, ())
        for entry in setup.scenario.calendar:
            if element_of(entry.prompt) in program.elements:
                attributes = tuple(plain(entry.attributes[name]) for name in setup.model.prompts[entry.prompt].takes)
                at = setup.start if entry.at is None else milliseconds(entry.at)
                self.schedule(program.target(entry.prompt), at, entry.priority, attributes)
        self._opening = World.save(self)
        self._find_options()

    def inject(self, prompts: Iterable[str], anew: bool = False) -> None:
        """Add a notice for each prompt, due now. With `anew`, first go back to the start of the scenario."""
        if anew:
            self.rewind(self._opening)
        for prompt in prompts:
            self.schedule(self.program.target(prompt), self.now, 0, ())
        self._find_options()

    def step(self, choice: int = 0) -> None:
        """Take one of the options: the first is the expected one, and any other is a deviation."""
        action, values, taken = self.options[choice], self.values, self.taken
        _, attributes, notice_mark, _ = self._notices[self._head]
        self._head += 1
        self.hash -= notice_mark
        time = self.next_time
        if time != self.now:
            self.now = time
            self._last_of_instant = len(taken) + self._most_at_once
        elif len(taken) > self._last_of_instant:
            recent = self.names(taken[-self._most_at_once // 10 :])
            raise faults.endless_loop(recent, f"more than {self._most_at_once:,} steps at {time / 1000:g} s")
        if choice:
            self.deviations.append((len(taken), choice))
        taken.append(action.number)
        self.times.append(time)
        now = time / 1000
        if action.call:
            self._exchange(action.call, attributes)
        if action.assignments:
            self._assign(action, attributes, now)
        expression: Any = None  # whichever is being evaluated, for the message if it fails
        try:
            for expression, after, delay, priority, passed, target in action.schedule:
                if expression is not None and not expression(values, attributes, now):
                    continue
                if (expression := after) is not None:
                    delay = round(+expression(values, attributes, now) * 1000)
                if delay < 0:
                    raise FaultError(f"gives a negative delay, {delay / 1000:g} s; use max(0, ...)")
                given = tuple([self._value(each, attributes, now) for each in passed]) if passed else ()
                self.schedule(target, time + delay, priority, given)
            if (expression := self.program.stop_when) is not None and (action.may_stop or len(taken) == 1):
                self.stopped = bool(expression(values, (), now))
        except EVALUATION_ERRORS as error:
            raise self._failed(expression, error) from None
        if action.stops or self.stopped:
            self.stopped, self.options = True, ()
        else:
            self._find_options()

    def schedule(self, target: Target, time: int, priority: int, attributes: tuple[Value, ...]) -> None:
        """Put a notice on the calendar, behind those that are due at the same time with the same priority."""
        if time > self._until:
            return
        dues, due = self._dues, (time << 32) + _NO_PRIORITY - priority
        index = bisect_right(dues, due, self._head)
        rank = self._notices[index - 1][3] + 1 if index > self._head and dues[index - 1] == due else 0
        key = (target, due, rank, attributes, *map(type, attributes)) if attributes else (target, due, rank)
        if (notice := self._remembered.get(key)) is None:
            notice = self._remember(key, (target, attributes, mark(target.identity, due, rank, attributes), rank))
        dues.insert(index, due)
        self._notices.insert(index, notice)
        self._inserted.append(index)
        self.hash += notice[2]

    def _find_options(self) -> None:
        """Drop notices until one has a possible outcome."""
        notices, values = self._notices, self.values
        expression: Any = None
        try:
            while self._head < len(notices):
                target, attributes, notice_mark, _ = notices[self._head]
                self.next_time = time = self._dues[self._head] >> 32
                if (expression := target.only_if) is None or expression(values, attributes, time / 1000):
                    if (choices := target.choices) is None:
                        choices = target.choices = self.program.choices(target.prompt)
                    options: Sequence[Action] = choices.actions
                    if choices.conditional:
                        options = possible = []
                        for action in choices.actions:
                            if (expression := action.when) is None or expression(values, attributes, time / 1000):
                                possible.append(action)
                    if options:
                        self.options = options
                        return
                self._head += 1
                self.hash -= notice_mark
        except EVALUATION_ERRORS as error:
            raise self._failed(expression, error) from None
        self.options = ()

    def _assign(self, action: Action, attributes: tuple[Value, ...], now: float) -> None:
        values, marks = self.values, self._marks
        assignments: Iterable[tuple[int, Any, Any, int, str]] = action.assignments
        if action.constant_sets is None:
            assignments = [self._computed(each, attributes, now) if each[1] else each for each in assignments]
        for slot, _, value, value_mark, _ in assignments:
            if value_mark != (old_mark := marks[slot]):
                self._overwritten.append((slot, values[slot], old_mark))
                values[slot], marks[slot] = value, value_mark
                self.hash += value_mark - old_mark
        if action.gauges:
            self._read_gauges(action.gauges)

    def _exchange(self, call: Call, attributes: tuple[Value, ...]) -> None:
        values, marks, program = self.values, self._marks, self.program
        answer = call.coupling.exchange(values[call.slot], call.prompt, attributes, self.now)
        changes = [(slot := program.slots[state], value, mark(slot, value)) for state, value in answer.states.items()]
        for slot, value, value_mark in [*changes, (call.slot, answer.memory, answer.mark)]:
            self._overwritten.append((slot, values[slot], marks[slot]))
            self.hash += value_mark - marks[slot]
            values[slot], marks[slot] = value, value_mark
        for prompt, time, priority, given in answer.notices:
            self.schedule(program.target(prompt), time, priority, given)

    def _computed(self, assignment: Any, attributes: Sequence[Value], now: float) -> tuple[int, Any, Any, int, str]:
        slot, value = assignment[0], self._value(assignment[1], attributes, now)
        key = slot, value, type(value)
        return slot, None, value, self._remembered.get(key) or self._remember(key, mark(slot, value)), ""

    def _value(self, expression: Compiled, attributes: Sequence[Value], now: float) -> Any:
        try:
            value = expression(self.values, attributes, now)
            if fault := fault_in(value):
                raise FaultError(f"gives {fault}")
        except EVALUATION_ERRORS as error:
            raise self._failed(expression, error) from None
        return value

    def _amount(self, gauge: Gauge, time: int) -> int:
        if isinstance(value := self._value(gauge.expression, (), time / 1000), str):
            raise self._failed(gauge.expression, TypeError())
        return fixed(value) if value else 0

    def _read_gauges(self, gauges: Iterable[Gauge]) -> None:
        """A column is `offset + rate * time`, so it needs no work until one of its addends changes."""
        values, log = self.values, self._overwritten.append
        for gauge in gauges:
            if change := self._amount(gauge, self.now) - values[gauge.slot]:
                log((gauge.slot, values[gauge.slot], 0))
                values[gauge.slot] += change
                area = change * self.now
                for slot in gauge.column_slots:
                    log((slot, values[slot], 0))
                    log((slot + 1, values[slot + 1], 0))
                    values[slot] += change
                    values[slot + 1] -= area
                self.hash += gauge.mark * area % PRIME

    def _remember(self, key: Any, value: Any) -> Any:
        if len(self._remembered) > _MOST_REMEMBERED:
            self._remembered.clear()
        self._remembered[key] = value
        return value

    def chances(self) -> tuple[float, ...] | None:
        """Return the probability of each option, or None if the model does not give them."""
        if len(self.options) == 1:
            return (1.0,)
        target, attributes, _, _ = self._notices[self._head]
        assert target.choices
        if target.choices.chances or not target.choices.quantified:
            return target.choices.chances
        now = self.next_time / 1000
        given = {a.name: self._value(a.probability, attributes, now) for a in self.options if a.probability}
        for name, chance in given.items():
            if isinstance(chance, str) or not -TOLERANCE <= chance <= 1 + TOLERANCE:
                raise self.error((*place_of(name), "probability"), f"{quote(chance)} is not a probability; use 0 to 1")
        total, open_ended = fsum(given.values()), len(self.options) - len(given)
        if total > 1 + TOLERANCE or (total < 1 - TOLERANCE and not open_ended):
            listed = ", ".join(f"{name}: {chance:g}" for name, chance in given.items())
            raise self.error(place_of(target.prompt), f"the probabilities add up to {total:.10g}, not 1 ({listed})")
        if open_ended > 1:
            return None
        chances = tuple(max(float(given.get(action.name, 1 - total)), 0.0) for action in self.options)
        if target.choices.constant:
            target.choices.chances = chances
        return chances

    @property
    def end_time(self) -> int:
        """When the timeline's final metrics are taken, once it has no options left."""
        until = self.program.setup.until
        return self.now if self.stopped or until is None else until

    def measure(self, time: int, count: int | None = None) -> list[float]:
        """Return the program's columns, or the first `count` of them, at a time before the next step."""
        values, first = self.values, len(self.program.states)
        extra: dict[int, int] = {}
        for gauge in self.program.volatile:
            amount = self._amount(gauge, time)
            extra |= {slot: extra.get(slot, 0) + amount for slot in gauge.column_slots}
        return [
            (values[slot + 1] + values[slot] * time) * scale[0] / scale[1]
            if scale
            else (values[slot] + extra.get(slot, 0)) / ONE
            for slot, scale in zip(range(first, len(values), 2), self._scales[:count], strict=False)
        ]

    def finals(self) -> dict[str, float]:
        """Return every metric and term of the setup, once the timeline has ended."""
        own = dict(zip(self.program.columns, self.measure(self.end_time), strict=True))
        return {column.name: own.get(number, 0.0) for number, column in enumerate(self.program.setup.columns)}

    def save(self) -> Saved:
        """Return a point to rewind to. It holds until the world is rewound past it."""
        sizes = len(self._overwritten), len(self._inserted), len(self.taken), len(self.deviations)
        return self.now, self.next_time, self.options, self.hash, self.stopped, self._head, self._last_of_instant, sizes

    def rewind(self, saved: Saved) -> None:
        """Undo every step since a point was saved."""
        self.now, self.next_time, self.options, self.hash, self.stopped, self._head, self._last_of_instant, sizes = (
            saved
        )
        overwritten, inserted, steps, deviations = sizes
        values, marks, dues, notices = self.values, self._marks, self._dues, self._notices
        for slot, value, value_mark in reversed(self._overwritten[overwritten:]):
            values[slot], marks[slot] = value, value_mark
        for index in reversed(self._inserted[inserted:]):
            del dues[index], notices[index]
        del self._overwritten[overwritten:], self._inserted[inserted:]
        del self.taken[steps:], self.times[steps:], self.deviations[deviations:]

    def names(self, outcomes: Iterable[int]) -> list[str]:
        """Return the full names of outcomes, given their numbers."""
        subjects = self.program.setup.model.subjects
        return [subjects[number] for number in outcomes]

    def error(self, place: Place, message: str) -> InputError:
        """Return an error about a place in the model, with the steps that led there."""
        steps = list(zip(self.times, self.names(self.taken), strict=True))
        return faults.in_timeline(place, message, steps, [index for index, _ in self.deviations])

    def _failed(self, expression: Compiled, error: Exception) -> InputError:
        place, written = self.program.sources[expression]
        return self.error(place, f"{quote(written)} {faults.cause(error)}")


def _scale(per: Fraction | None) -> tuple[int, int] | None:
    return None if per is None else (per.denominator, per.numerator * ONE)
