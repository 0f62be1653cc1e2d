"""Finds the flow that serves the most demand, highest priority first. All amounts here are whole numbers."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from whatelse.federates.flow_layout import Array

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
    """One network's shape. Arcs come in opposite pairs, and two more nodes are the source and the sink of all flow."""

    def __init__(self, ends: Array, one_way: Array, priority: Array, givers: Array, takers: Array) -> None:
        self._count = count = len(priority)
        self._source, self._sink, self._size = count, count + 1, count + 2
        self._givers, self._takers = np.flatnonzero(givers), np.flatnonzero(takers)
        self._two_way, self._loops = ~one_way, ends[:, 0] == ends[:, 1]
        tails = np.concatenate([ends[:, 0], np.full(len(self._givers), self._source), self._takers])
        heads = np.concatenate([ends[:, 1], self._givers, np.full(len(self._takers), self._sink)])
        keys = np.concatenate([tails * self._size + heads, heads * self._size + tails]).astype(np.int64)
        arcs, places = np.unique(keys, return_inverse=True)
        self._tails, self._heads = (arcs // self._size).astype(np.int32), (arcs % self._size).astype(np.int32)
        self._starts = np.searchsorted(self._tails, np.arange(self._size + 1)).astype(np.int32)
        cuts = [len(ends), len(ends) + len(self._givers)]
        self._forward, self._giving, self._taking = np.split(places[: len(tails)], cuts)
        self._backward, self._ungiving, self._untaking = np.split(places[len(tails) :], cuts)
        self._priority = priority[self._takers]

    def solve(self, problem: Problem) -> Solution:
        """Stores give only what producers cannot, and are filled with what producers have left."""
        limits = self._limits(problem.capacity)
        offered = problem.supply + problem.draw
        reached = self._reached(limits, offered)
        wanted = np.where(reached, problem.demand, 0)[self._takers]
        flow = self._by_priority(limits, offered[self._givers], wanted)
        supply = problem.supply[self._givers]
        if problem.draw.any():
            wanted = flow[self._taking]
            flow = self._augmented(np.zeros_like(flow), limits, supply, wanted)
            flow = self._augmented(flow, limits, offered[self._givers], wanted)
        if problem.fill.any():
            idle = np.where(self._spread(self._givers, flow[self._giving]) > 0, 0, problem.fill)
            flow = self._augmented(flow, limits, supply, flow[self._taking] + idle[self._takers])
        given, taken = self._spread(self._givers, flow[self._giving]), self._spread(self._takers, flow[self._taking])
        return Solution(reached, given, taken, flow)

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

    def _by_priority(self, limits: Array, offered: Array, wanted: Array) -> Array:
        """Adding flow takes none from a consumer, so each class keeps what it got before the next was let in."""
        nothing = np.zeros_like(limits)
        flow = self._augmented(nothing, limits, offered, wanted)
        short = flow[self._taking] < wanted
        classes = np.unique(self._priority[wanted > 0])[::-1]
        if not short.any() or self._priority[short].max() == classes[-1]:
            return flow
        flow = nothing
        for least in classes:
            flow = self._augmented(flow, limits, offered, np.where(self._priority >= least, wanted, 0))
        return flow

    def _limits(self, capacity: Array) -> Array:
        capacity, arcs = np.where(self._loops, 0, capacity), len(self._heads)
        both = np.bincount(self._forward, capacity, arcs) + np.bincount(self._backward, capacity * self._two_way, arcs)
        return np.minimum(both, LARGEST).astype(np.int64)

    def _reached(self, limits: Array, offered: Array) -> Array:
        usable = limits > 0
        usable[self._giving] = offered[self._givers] > 0
        starts = np.concatenate([[0], np.cumsum(usable)])[self._starts].astype(np.int32)
        graph = csr_array((np.ones(starts[-1]), self._heads[usable], starts), shape=(self._size, self._size))
        reached = np.zeros(self._size, dtype=bool)
        reached[breadth_first_order(graph, self._source, return_predecessors=False)] = True
        return reached[: self._count]

    def _augmented(self, flow: Array, limits: Array, offered: Array, wanted: Array) -> Array:
        """Return the flow with as much added as fits, and with no less from any giver or to any taker."""
        room = limits - flow
        room[self._giving] = np.maximum(offered - flow[self._giving], 0)
        room[self._taking] = np.maximum(wanted - flow[self._taking], 0)
        room[self._ungiving] = room[self._untaking] = 0
        if not (room[self._giving].any() and room[self._taking].any()):
            return flow
        graph = csr_array((room.astype(np.int32), self._heads, self._starts), shape=(self._size, self._size))
        more = maximum_flow(graph, self._source, self._sink).flow
        assert more.nnz == len(flow), "every arc has its opposite already, so SciPy adds none"
        added: Array = flow + more.data
        return added

    def _spread(self, nodes: Array, amounts: Array) -> Array:
        spread = np.zeros(self._count, dtype=np.int64)
        spread[nodes] = amounts
        return spread
