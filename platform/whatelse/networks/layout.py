"""Reads a flow network out of a model's elements, as arrays, with the sub-networks opened that the run asks for."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from whatelse.engine.setup import Setup
from whatelse.errors import InputError
from whatelse.model.definition import element_of, place_of
from whatelse.model.scope import Reference
from whatelse.model.shapes import problem, quote

Array = NDArray[Any]


@dataclass(frozen=True)
class SetPoint:
    """A control's condition: the level is at most `level` (`side` is -1), or at least (1)."""

    control: str
    level: Fraction
    side: int


@dataclass(frozen=True)
class Store:
    node: int
    volume: Fraction
    level: Fraction
    draw_rate: float
    fill_rate: float
    set_points: Sequence[SetPoint]


@dataclass(frozen=True)
class Layout:
    """`amounts` are what a Change can alter, by ("node" or "edge", key). A node in a closed sub-network takes no part.

    `stand_ins` gives for each node the closed one that stands for it, or itself. `opened` lists each open node with
    those directly inside it, outermost first. `edited` are the things whose states the scenario sets.
    """

    nodes: Sequence[str]
    edges: Sequence[str]
    ends: Array
    one_way: Array
    amounts: Mapping[tuple[str, str], Array]
    priority: Array
    at_least: Array
    has: Mapping[str, Array]
    produces: Array
    consumes: Array
    stores: Sequence[Store]
    stand_ins: Array
    opened: Sequence[tuple[int, Array]]
    reached: Array
    served: Array
    edited: Sequence[str]


def layout_of(setup: Setup, network: str) -> Layout:
    """Return a network as it is at the start of a scenario."""
    return _Reader(setup, network).layout()


class _Reader:
    def __init__(self, setup: Setup, network: str) -> None:
        self._setup, self._elements = setup, setup.model.elements
        members = {name: e.properties for name, e in self._elements.items() if e.properties.get("network") == network}
        self._nodes, self._edges, self._controls = (
            [name for name, properties in members.items() if properties.get("role") == role]
            for role in ("node", "edge", "control")
        )
        self._members, self._numbers = members, {name: number for number, name in enumerate(self._nodes)}

    def layout(self) -> Layout:
        nodes, edges, members = self._nodes, self._edges, self._members
        stand_ins = np.array([self._numbers[self._closed_around(name) or name] for name in nodes], dtype=np.intp)
        opened = list(self._opened())
        takes_part = stand_ins == np.arange(len(nodes))
        takes_part[[outer for outer, _ in opened]] = False
        ends = np.array([[self._numbers[str(members[e][end])] for end in ("from", "to")] for e in edges], dtype=np.intp)
        amounts = {
            ("node", "works"): self._states(nodes, "running", True),
            ("node", "supply"): self._column(nodes, "supply", 0),
            ("node", "demand"): self._column(nodes, "demand", 0),
            ("edge", "works"): self._states(edges, "works", True),
            ("edge", "capacity"): self._column(edges, "capacity", inf),
        }
        ends = stand_ins[ends.reshape(-1, 2)]
        ends[[number for number, name in enumerate(edges) if self._closed_around(name)]] = 0
        edited = dict.fromkeys(map(element_of, self._setup.scenario.states))
        has = {key: np.array([self._has(name, key) for name in nodes], dtype=bool) for key in ("supply", "demand")}
        return Layout(
            nodes=nodes,
            edges=edges,
            ends=ends,
            one_way=np.array([bool(members[name].get("one_way")) for name in edges], dtype=bool),
            amounts=amounts,
            priority=self._column(nodes, "priority", 0, least=-inf),
            at_least=self._column(nodes, "at_least", 0),
            has=has,
            produces=takes_part & has["supply"],
            consumes=takes_part & has["demand"],
            stores=[self._store(name) for n, name in enumerate(nodes) if self._has(name, "volume") and takes_part[n]],
            stand_ins=stand_ins,
            opened=opened,
            reached=self._states(nodes, "reached", True) > 0,
            served=self._states(nodes, "served", 0),
            edited=[name for name in edited if name in members and "recheck" in self._elements[name].prompts],
        )

    def _around(self, name: str) -> Iterator[str]:
        while (outer := self._members[name].get("inside")) is not None:
            yield (name := str(outer))

    def _is_open(self, node: str) -> bool:
        switch = f"open_{node}"
        return switch in self._setup.model.parameters and bool(self._setup.initial(Reference("parameter", "", switch)))

    def _closed_around(self, name: str) -> str | None:
        return next((outer for outer in reversed(list(self._around(name))) if not self._is_open(outer)), None)

    def _opened(self) -> Iterator[tuple[int, Array]]:
        inside: dict[str, list[int]] = {}
        for name in self._nodes:
            if "inside" in self._members[name] and not self._closed_around(name):
                inside.setdefault(next(self._around(name)), []).append(self._numbers[name])
        for outer in sorted(inside, key=lambda name: len(list(self._around(name)))):
            yield self._numbers[outer], np.array(inside[outer])

    def _store(self, name: str) -> Store:
        set_points = [
            SetPoint(control, exact(self._amount(control, key, 0)), side)
            for control in self._controls
            for key, side in (("below", -1), ("above", 1))
            if self._members[control].get("watches") == name and self._has(control, key)
        ]
        volume = exact(self._amount(name, "volume", 0))
        level = min(exact(self._amount(name, "level", float(volume), kind="state")), volume)
        rates = (self._amount(name, key, inf) for key in ("draw_rate", "fill_rate"))
        return Store(self._numbers[name], volume, level, next(rates), next(rates), set_points)

    def _has(self, name: str, key: str) -> bool:
        return key in self._elements[name].parameters

    def _column(self, names: Iterable[str], key: str, default: float, least: float = 0) -> Array:
        return np.array([self._amount(name, key, default, least) for name in names], dtype=float)

    def _states(self, names: Iterable[str], key: str, default: float) -> Array:
        return np.array([self._amount(name, key, default, kind="state") for name in names], dtype=float)

    def _amount(self, name: str, key: str, default: float, least: float = 0, kind: Any = "parameter") -> float:
        if key not in getattr(self._elements[name], f"{kind}s"):
            return default
        value = self._setup.initial(Reference(kind, name, key))
        if isinstance(value, str) or value < least:
            wanted = "a number, 0 or more" if least == 0 else "a number"
            raise InputError(problem((*place_of(name), f"{kind}s", key), f"expected {wanted}, not {quote(value)}"))
        return value


def exact(number: float) -> Fraction:
    """Return a number as it was typed: 0.1 is a tenth."""
    return Fraction(repr(float(number)))
