"""Finds the flow that serves the most demand, highest priority first. All amounts here are whole numbers."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from whatelse.networks.layout import Array

LARGEST = 2**30 - 1  # SciPy counts in 32 bits, and what is left of a two-way edge can be twice its capacity


class Problem(NamedTuple):
    """For each edge its capacity; for each node what it offers and wants, and what its store can give and take."""

    capacity: Array
    supply: Array
    demand: Array
    draw: Array
    fill: Array


class Solution(NamedTuple):
    """For each node whether a path leads to it from a supply, and what it gives and takes; and each arc's flow."""

    reached: Array
    given: Array
    taken: Array
    flow: Array


class Solver:
    """One network's shape. Arcs come in opposite pairs, and two more nodes are where each push begins and ends."""

    def __init__(self, ends: Array, one_way: Array, priority: Array) -> None:
        self._count = count = len(priority)
        self._source, self._sink, self._size = count, count + 1, count + 2
        self._priority, self._two_way, self._loops = priority, ~one_way, ends[:, 0] == ends[:, 1]
        nodes = np.arange(count)
        tails = np.concatenate([ends[:, 0], np.full(count, self._source), nodes]).astype(np.int64)
        heads = np.concatenate([ends[:, 1], nodes, np.full(count, self._sink)]).astype(np.int64)
        keys = np.concatenate([tails * self._size + heads, heads * self._size + tails])
        arcs, places = np.unique(keys, return_inverse=True)
        self._tails, self._heads = (arcs // self._size).astype(np.int32), (arcs % self._size).astype(np.int32)
        self._starts = np.searchsorted(self._tails, np.arange(self._size + 1)).astype(np.int32)
        self._forward, self._giving, self._taking = np.split(places[: len(tails)], [len(ends), len(ends) + count])
        self._backward = places[len(tails) :][: len(ends)]
        self._opposite = np.searchsorted(arcs, arcs % self._size * self._size + arcs // self._size)
        self._inner = (self._tails < count) & (self._heads < count)

    def solve(self, problem: Problem, near: Solution | None = None) -> Solution:
        """Stores give only what producers cannot, and are filled with what producers have left.

        The solution of a problem `near` this one is mended, which is much faster than starting from nothing.
        """
        limits = self._limits(problem.capacity)
        offered = problem.supply + problem.draw
        reached = self._reached(limits, offered)
        demand, nothing = problem.demand * reached, np.zeros(self._count, dtype=np.int64)
        if near is None:
            work = _Flow(self, limits, np.zeros_like(limits), nothing, nothing)
        else:
            flow = np.clip(near.flow, -limits[self._opposite], limits)
            work = _Flow(self, limits, flow, np.minimum(near.given, offered), np.minimum(near.taken, demand))
            work.balance(offered, demand, self._priority)
        work.serve(offered, demand, self._priority)
        if problem.draw.any():
            work.spare(problem.supply, problem.draw > 0)
        if problem.fill.any():
            work.add(np.maximum(problem.supply - work.given, 0), problem.fill * (work.given == 0))
        return Solution(reached, work.given, work.taken, work.flow)

    def edge_flows(self, capacity: Array, flow: Array) -> list[int]:
        """Return each edge's flow, negative against its direction. Edges side by side are filled in their order."""
        left, found = flow.tolist(), []
        for forward, backward, most, two_way in zip(
            self._forward.tolist(), self._backward.tolist(), capacity.tolist(), self._two_way.tolist(), strict=True
        ):
            share = max(min(left[forward], most), -most if two_way else 0)
            left[forward] -= share
            left[backward] += share
            found.append(share)
        return found

    def surplus(self, flow: Array) -> Array:
        """Return how much more flows into each node than out of it."""
        return np.bincount(self._heads, flow, self._size)[: self._count].astype(np.int64)

    def push(self, room: Array, offered: Array, wanted: Array) -> tuple[Array, Array, Array]:
        """Move the most that there is room for. Return what each arc carries, and what each node gives and takes."""
        if np.count_nonzero(offered) > np.count_nonzero(wanted):
            # The search spreads from its sources and stops at the nearest sink, so it starts from the fewer.
            flow, taken, given = self.push(room[self._opposite], wanted, offered)
            return -flow, given, taken
        room = room.astype(np.int32)
        room[self._giving], room[self._taking] = np.minimum(offered, LARGEST), np.minimum(wanted, LARGEST)
        graph = csr_array((room, self._heads, self._starts), shape=(self._size, self._size))
        moved = maximum_flow(graph, self._source, self._sink).flow.data
        assert len(moved) == len(room), "every arc has its opposite already, so SciPy adds none"
        return moved * self._inner, moved[self._giving], moved[self._taking]

    def _limits(self, capacity: Array) -> Array:
        capacity, arcs = np.where(self._loops, 0, capacity), len(self._heads)
        both = np.bincount(self._forward, capacity, arcs) + np.bincount(self._backward, capacity * self._two_way, arcs)
        limits: Array = np.minimum(both, LARGEST).astype(np.int64)
        return limits

    def _reached(self, limits: Array, offered: Array) -> Array:
        usable = limits > 0
        usable[self._giving] = offered > 0
        starts = np.concatenate([[0], np.cumsum(usable)])[self._starts].astype(np.int32)
        graph = csr_array((np.ones(starts[-1]), self._heads[usable], starts), shape=(self._size, self._size))
        reached = np.zeros(self._size, dtype=bool)
        reached[breadth_first_order(graph, self._source, return_predecessors=False)] = True
        return reached[: self._count]


@dataclass
class _Flow:
    """A flow while it is worked on, with what each node gives and takes."""

    solver: Solver
    limits: Array
    flow: Array
    given: Array
    taken: Array

    def balance(self, offered: Array, demand: Array, priority: Array) -> None:
        """Where a flow was cut, one end has too much and the other too little. Even that out, as nearby as can be."""
        surplus = self.solver.surplus(self.flow) + self.given - self.taken
        excess, lack = np.maximum(surplus, 0), np.maximum(-surplus, 0)
        given, taken = self._push(excess, lack)
        excess, lack = excess - given, lack - taken
        given, taken = self._push(offered - self.given, lack)
        self.given, lack = self.given + given, lack - taken
        for among in (priority == priority[self.taken > 0].min(initial=np.inf), True):
            shed, taken = self._push(self.taken * among, lack)
            self.taken, lack = self.taken - shed, lack - taken
        given, taken = self._push(excess, demand - self.taken)
        self.taken, excess = self.taken + taken, excess - given
        self.given = self.given - self._push(excess, self.given)[1]

    def serve(self, offered: Array, demand: Array, priority: Array) -> None:
        """Add all that fits, and then let each class that is short take from those below it."""
        self.add(offered - self.given, demand - self.taken)
        done = np.inf
        while (short := (self.taken < demand) & (priority < done)).any():
            done = priority[short].max()
            shed, taken = self._push(self.taken * (priority < done), (demand - self.taken) * (priority == done))
            self.taken = self.taken - shed + taken

    def spare(self, supply: Array, stores: Array) -> None:
        """Let producers take over from stores."""
        given, relieved = self._push(np.maximum(supply - self.given, 0), self.given * stores)
        self.given = self.given + given - relieved

    def add(self, offered: Array, wanted: Array) -> None:
        given, taken = self._push(offered, wanted)
        self.given, self.taken = self.given + given, self.taken + taken

    def _push(self, offered: Array, wanted: Array) -> tuple[Array, Array]:
        if not (offered.any() and wanted.any()):
            return np.zeros_like(offered), np.zeros_like(wanted)
        moved, given, taken = self.solver.push(self.limits - self.flow, offered, wanted)
        self.flow = self.flow + moved
        return given, taken
