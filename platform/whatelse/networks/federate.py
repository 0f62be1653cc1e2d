"""The built-in federate: a network that carries one commodity, with stores that fill and drain."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import ceil, floor, log10
from typing import Any, NamedTuple

import numpy as np

from whatelse.engine.setup import Setup
from whatelse.errors import InputError, suggest
from whatelse.federates.protocol import Change, Context, Federate, Message, TimeStep, Traffic
from whatelse.model.shapes import quote
from whatelse.networks.layout import Array, exact, layout_of
from whatelse.networks.solver import LARGEST, Problem, Solution, Solver

_DIGITS = 12  # the most that are kept after the point

Input = tuple[str, str, int]
"""Which of the layout's amounts, and the place in it."""


class Solved(NamedTuple):
    """A problem and its solution, in units of 1 / `scale`, with the amounts that it was made from."""

    problem: Problem
    solution: Solution
    scale: Fraction
    demand: Array


@dataclass(frozen=True)
class State:
    """All that bears on the future. What was last reported follows from the rest, and is kept where it is unusual."""

    inputs: tuple[tuple[Input, float], ...] = ()
    levels: tuple[Fraction, ...] = ()
    rates: tuple[Fraction, ...] = ()
    tripped: tuple[str, ...] = ()
    time: int | None = None
    reported: Mapping[str, tuple[Array, Array]] = field(default_factory=dict, repr=False)


class FlowNetwork(Federate):
    """Rates are amounts for each `per` of time. Between two steps every rate is constant, so levels are exact."""

    def __init__(self, context: Context, setup: Setup) -> None:
        super().__init__(context)
        self.layout = layout = layout_of(setup, context.name)
        self._per = exact(context.number("per", 3_600)) * 1000
        self._stores = [store.node for store in layout.stores]
        self.solver = Solver(layout.ends, layout.one_way, layout.priority)
        self._places = {name: ("node", number) for number, name in enumerate(layout.nodes)}
        self._places |= {name: ("edge", number) for number, name in enumerate(layout.edges)}
        levels = tuple(store.level for store in layout.stores)
        self._state = State(levels=levels, rates=(Fraction(0),) * len(levels))
        self._first: Solved | None = None
        self._first = self.solve()

    def step(self, time: float, messages: Sequence[Change | Traffic]) -> list[Message]:
        before, now, stores = self._state, round(time * 1000), self.layout.stores
        passed = 0 if before.time is None else now - before.time
        drifted = zip(stores, before.levels, before.rates, strict=True)
        levels = tuple(min(max(level + rate * passed, Fraction(0)), store.volume) for store, level, rate in drifted)
        inputs = dict(before.inputs) | dict(map(self._input, messages))
        changed = sorted(item for item in inputs.items() if item[1] != self.layout.amounts[item[0][:2]][item[0][2]])
        self._state = replace(before, inputs=tuple(changed), levels=levels, time=now)
        solved = self.solve()
        net = (solved.solution.taken - solved.solution.given)[self._stores].tolist()
        points = ((point, level) for store, level in zip(stores, levels, strict=True) for point in store.set_points)
        outputs = self.outputs(solved)
        self._state = replace(
            self._state,
            rates=tuple(amount / solved.scale / self._per for amount in net),
            tripped=tuple(point.control for point, level in points if (level - point.level) * point.side >= 0),
            reported={key: _difference(values, getattr(self.layout, key)) for key, values in outputs.items()},
        )
        return [*self._totals(solved), *self._news(before, outputs), *self._next_step(now)]

    def save(self) -> State:
        return self._state

    def restore(self, saved: Any) -> None:
        self._state = saved

    def solve(self) -> Solved:
        """Solve the network as it stands. It always sets out from the first flow, so the past cannot bear on it."""
        layout, amounts = self.layout, dict(self.layout.amounts)
        for which in {place[:2] for place, _ in self._state.inputs}:
            amounts[which] = amounts[which].copy()
        for place, value in self._state.inputs:
            amounts[place[:2]][place[2]] = value
        works = amounts["node", "works"] > 0
        for outer, inside in layout.opened:
            works[inside] &= works[outer]
        supply, demand = amounts["node", "supply"] * layout.produces, amounts["node", "demand"] * layout.consumes
        draw, fill = np.zeros(len(works)), np.zeros(len(works))
        for store, level in zip(layout.stores, self._state.levels, strict=True):
            draw[store.node] = store.draw_rate if level > 0 else 0
            fill[store.node] = store.fill_rate if level < store.volume else 0
        scale = _scale(demand.sum() + min(supply.sum(), sum(store.fill_rate for store in layout.stores)))
        carries = (amounts["edge", "works"] > 0) & works[layout.ends[:, 0]] & works[layout.ends[:, 1]]
        problem = Problem(
            _whole(amounts["edge", "capacity"], scale) * carries,
            *(_whole(each, scale) * works for each in (supply, demand, draw, fill)),
        )
        near = self._first.solution if self._first and self._first.scale == scale else None
        return Solved(problem, self.solver.solve(problem, near), scale, amounts["node", "demand"])

    def outputs(self, solved: Solved) -> dict[str, Array]:
        """Return what each node is `served`, and whether it is `reached` by as much as it needs."""
        layout, (problem, solution, scale, demand) = self.layout, solved
        in_full = (solution.taken == problem.demand) & (problem.demand > 0)
        served = np.where(in_full, demand, solution.taken / float(scale)) * layout.consumes
        reached = solution.reached & (~layout.consumes | in_full | (served >= layout.at_least * demand))
        for outer, inside in reversed(layout.opened):
            served[outer] = served[inside].sum()
            reached[outer] = reached[outer] or reached[inside].any()
            reached[outer] &= served[outer] >= layout.at_least[outer] * demand[outer]
        hidden = np.flatnonzero(layout.stand_ins != np.arange(len(served)))
        closed = layout.stand_ins[hidden]
        served[hidden] = demand[hidden] * (served[closed] / np.where(demand[closed] > 0, demand[closed], 1))
        reached[hidden] = reached[closed]
        return {"reached": reached, "served": served}

    def _input(self, message: Change | Traffic) -> tuple[Input, float]:
        if isinstance(message, Traffic):
            raise InputError("a flow network carries no traffic")
        thing, key, value = message.thing, message.key, message.value
        if thing not in self._places:
            raise InputError(f"it has no node or edge {quote(thing)}{suggest(thing, self._places)}")
        role, number = self._places[thing]
        if (role, key) not in self.layout.amounts:
            known = [other for owner, other in self.layout.amounts if owner == role]
            raise InputError(f"the {role} {thing} has no {quote(key)} to change{suggest(key, known)}")
        if isinstance(value, str) or value < 0:
            raise InputError(f"the {key} of {thing} must be a number, 0 or more, not {quote(value)}")
        if key in ("supply", "demand") and not self.layout.has[key][number]:
            raise InputError(f'{thing} has no {key} to change; give it "{key}: 0" to start with')
        return (role, key, number), float(value)

    def _totals(self, solved: Solved) -> Iterator[Change]:
        consumes, scale = self.layout.consumes, solved.scale
        served, wanted = int(solved.solution.taken[consumes].sum()), int(_whole(solved.demand, scale)[consumes].sum())
        yield Change("", "served", float(served / scale))
        yield Change("", "unserved", float((wanted - served) / scale))

    def _news(self, before: State, outputs: Mapping[str, Array]) -> Iterator[Change]:
        layout, state = self.layout, self._state
        if before.time is None:
            yield from (Change(thing, "recheck", True) for thing in layout.edited)
        for key, values in outputs.items():
            known = getattr(layout, key).copy()
            if key in before.reported:
                known[before.reported[key][0]] = before.reported[key][1]
            places, news = _difference(values, known)
            yield from (Change(layout.nodes[n], key, v) for n, v in zip(places.tolist(), news.tolist(), strict=True))
        for store, level, earlier in zip(layout.stores, state.levels, before.levels, strict=True):
            if level != earlier:
                yield Change(layout.nodes[store.node], "level", float(level))
        yield from (Change(control, "trip", True) for control in state.tripped if control not in before.tripped)

    def _next_step(self, now: int) -> Iterator[TimeStep]:
        """The first millisecond at which a store is full or empty, or has reached a set point."""
        waits: list[Fraction] = []
        for store, level, rate in zip(self.layout.stores, self._state.levels, self._state.rates, strict=True):
            if rate:
                marks = [Fraction(0), store.volume, *(each.level for each in store.set_points if each.side * rate > 0)]
                waits += [wait for each in marks if (wait := (each - level) / rate) > 0]
        if waits:
            yield TimeStep((now + ceil(min(waits))) / 1000)


def _scale(most: float) -> Fraction:
    """The power of ten that keeps the most digits of the largest flow there can be."""
    return Fraction(10) ** (min(floor(log10(LARGEST * 0.999 / most)), _DIGITS) if most > 1e-100 else 0)


def _whole(amounts: Array, scale: Fraction) -> Array:
    """Round to whole units, but never to nothing: a trickle is still a path."""
    whole: Array = np.maximum(np.minimum(np.rint(amounts * float(scale)), LARGEST), amounts > 0).astype(np.int64)
    return whole


def _difference(values: Array, usual: Array) -> tuple[Array, Array]:
    places = np.flatnonzero(values != usual)
    return places, values[places]
