"""Makes a federate an element: turns steps into its messages, and its answers into states and notices."""

import pkgutil
from collections.abc import Iterator, Sequence
from math import ceil
from typing import Any, NamedTuple

from whatelse.engine.exchange import Exchanged
from whatelse.engine.marks import mark
from whatelse.engine.setup import Setup
from whatelse.errors import InputError, Problem, suggest
from whatelse.federates import kinds
from whatelse.federates.branches import Branches, Point
from whatelse.federates.outside import Outside
from whatelse.federates.protocol import Change, Context, Federate, FederateError, TimeStep, Traffic, output_name
from whatelse.model.definition import element_of, place_of
from whatelse.model.keys import HIGHEST_PRIORITY
from whatelse.model.scope import Reference
from whatelse.model.shapes import quote
from whatelse.model.values import Value

# At one instant a federate first catches up, its reports go ahead of other notices, and it takes new inputs last.
_CATCH_UP, _REPORT, _TAKE_INPUTS = 1_000, 100, -1_000

Notice = tuple[str, int, int, tuple[Value, ...]]


class Memory(NamedTuple):
    """What a world knows of a federate. `waiting` is a chain of (earlier, message), and `due` is in milliseconds."""

    point: Point | None
    waiting: Any
    due: int | None
    mark: int


class Coupled:
    """The federate is only ever stepped to the engine's own clock, so it is never ahead of an event."""

    prompts: Sequence[str] = ("start", "change", "send", "advance")

    def __init__(self, setup: Setup, name: str) -> None:
        # Only a copy of the setup is kept: a cycle of references would keep the process alive.
        self._setup, self._name = Setup(setup.model, setup.scenario, setup.scenario_name), name
        element = setup.model.elements[name]
        self._kind = str(element.properties["federate"])
        reports = next(iter(element.prompts["advance"].outcomes.values()))
        self._outputs = dict.fromkeys(reports.sets)
        self._declared = dict.fromkeys(edge.prompt for edge in reports.schedule if edge.when is False)
        self._receivers = {element_of(p): p for p in self._declared if p.endswith(".receive")}
        own, outputs = self._setup, tuple(self._outputs)
        self.branches = Branches(name, lambda: start(own, name, outputs))

    def is_due(self, memory: Memory, prompt: str, time: int) -> bool:
        if prompt == "start" or memory is None:
            return prompt == "start" and memory is None
        return prompt != "advance" or memory.waiting is not None or memory.due == time

    def exchange(self, memory: Memory, prompt: str, attributes: Sequence[Value], time: int) -> Exchanged:
        advance = f"{self._name}.advance"
        if prompt == "start":
            memory = Memory(None, None, time, mark(self._name))
            return Exchanged(memory, memory.mark, {}, [(advance, time, HIGHEST_PRIORITY, ())])
        try:
            if prompt == "advance":
                return self._advance(memory, time)
            message = _message(prompt, attributes)
        except InputError as error:
            said = f"the federate {self._name}: "
            found = (Problem(said + str(each), each.place or place_of(self._name)) for each in error.problems)
            raise InputError(*found) from None
        except FederateError as error:
            raise FederateError(f"The federate {self._name} failed at {time / 1000:g} s: {error}") from None
        notices: list[Notice] = [] if memory.waiting else [(advance, time, _TAKE_INPUTS, ())]
        memory = memory._replace(waiting=(memory.waiting, message), mark=mark(memory.mark, message))
        return Exchanged(memory, memory.mark, {}, notices)

    def close(self) -> None:
        self.branches.close()

    def _advance(self, memory: Memory, time: int) -> Exchanged:
        point = self.branches.step(memory.point, time / 1000, list(_unchained(memory.waiting))[::-1])
        states: dict[str, Value] = {}
        notices: list[Notice] = []
        dues = []
        for answer in point.answers:
            if isinstance(answer, TimeStep):
                dues.append(_tick(answer.time, time + 1, "asked for its next step"))
            elif isinstance(answer, Traffic):
                notices.append(self._delivery(answer, time))
            else:
                if (name := output_name(answer.thing, answer.key)) in self._outputs:
                    states[f"{self._name}.{name}"] = answer.value
                prompt = f"{answer.thing}.{answer.key}"
                if prompt in self._declared or (self._kind == kinds.FLOW and answer.thing):
                    notices.append((prompt, time, _REPORT, (answer.value,) * len(self._takes(prompt))))
        if memory.point is None:
            self._check_outputs(point, states)
        if (due := min(dues, default=None)) is not None and due != memory.due:
            notices.append((f"{self._name}.advance", due, _CATCH_UP, ()))
        memory = Memory(point, None, due, mark(point.mark, due))
        return Exchanged(memory, memory.mark, states, notices)

    def _delivery(self, traffic: Traffic, now: int) -> Notice:
        if traffic.target not in self._receivers:
            raise FederateError(f'it delivered to {quote(traffic.target)}, which is not listed under "delivers"')
        prompt = self._receivers[traffic.target]
        time = now if traffic.time is None else _tick(traffic.time, now, "delivered traffic")
        return prompt, time, 0, tuple(getattr(traffic, name) for name in self._takes(prompt))

    def _takes(self, prompt: str) -> tuple[str, ...]:
        return self._setup.model.prompts[prompt].takes

    def _check_outputs(self, point: Point, states: dict[str, Value]) -> None:
        """A misspelt output would keep its first value for ever, and look like a result."""
        given = [output_name(each.thing, each.key) for each in point.answers if isinstance(each, Change)]
        for name in self._outputs:
            if f"{self._name}.{name}" not in states:
                raise InputError(f'its first step reports no output "{name}"{suggest(name, given)}')


def couple(setup: Setup, name: str) -> Coupled:
    """The engine's way in."""
    return Coupled(setup, name)


def start(setup: Setup, name: str, outputs: Sequence[str]) -> Federate:
    """Start the simulator of an element, alone and at the start of the scenario."""
    element = setup.model.elements[name]
    settings = {key: setup.initial(Reference("parameter", name, key)) for key in element.parameters}
    context = Context(name, settings, outputs, setup.start / 1000, None if setup.until is None else setup.until / 1000)
    if (kind := str(element.properties["federate"])) != kinds.FLOW:
        return Outside(context, kinds.command(kind, context))
    in_process: Federate = pkgutil.resolve_name(kinds.FLOW_SOLVER)(context, setup)
    return in_process


def _message(prompt: str, attributes: Sequence[Any]) -> Change | Traffic:
    if prompt == "change":
        return Change(str(attributes[0]), str(attributes[1]), attributes[2])
    source, target, size, tag = attributes
    if isinstance(size, str | bool) or size < 0:
        raise InputError(f"the size of traffic must be a number, 0 or more, not {quote(size)}")
    return Traffic(str(source), str(target), size, tag)


def _unchained(chain: Any) -> Iterator[Change | Traffic]:
    while chain:
        chain, message = chain
        yield message


def _tick(seconds: float, earliest: int, what: str) -> int:
    """Return the first millisecond that is not before a time, give or take the error of a float."""
    if (tick := ceil(round(seconds * 1000, 4))) < earliest:
        raise FederateError(f"it {what} at {seconds:g} s, which has passed")
    return tick
