"""Finds which variables cause which, as the order that needs the fewest links (Raskutti and Uhler, 2018).

The better known PC algorithm assumes that nothing is an exact function of anything else. In a simulation most
things are, and PC then drops real links. Factors come first in every order, since they were set and not caused.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from math import log

from whatelse.causes.fitting import best_fit
from whatelse.causes.resampling import Array

_LEAST_GAIN = 0.01  # of a variable's variance, for a link to matter
_LEAST_EVIDENCE = 10.0  # about the 99.8th percentile of what one useless input gains, in variances of the error

Parents = dict[int, frozenset[int]]


class Structure:
    """The links in one set of samples. The first `factors` columns are factors, and all run from 0 to 1."""

    def __init__(self, columns: Array, factors: int) -> None:
        self._columns, self._factors = columns, frozenset(range(factors))
        self.error = cache(self._error)
        self._parents = cache(self._choose_parents)
        self._sparsest = cache(self._orders)

    def graphs(self) -> list[Parents]:
        """Return the graphs with the fewest links that fit about best. The samples cannot tell which is right."""
        graphs = self._sparsest(frozenset(range(self._columns.shape[1])) - self._factors)
        misfits = [sum(log(max(self.error(*each), _LEAST_GAIN / 2)) for each in graph.items()) for graph in graphs]
        most = min(misfits) + _LEAST_EVIDENCE / len(self._columns)
        return [graph for graph, misfit in zip(graphs, misfits, strict=True) if misfit <= most]

    def _orders(self, measured: frozenset[int]) -> list[Parents]:
        graphs = [
            earlier | {last: self._parents(last, self._factors | measured - {last})}
            for last in measured
            for earlier in self._sparsest(measured - {last})
        ] or [{}]
        sizes = [sum(map(len, graph.values())) for graph in graphs]
        return list({frozenset(g.items()): g for g, n in zip(graphs, sizes, strict=True) if n == min(sizes)}.values())

    def _choose_parents(self, child: int, candidates: frozenset[int]) -> frozenset[int]:
        chosen: frozenset[int] = frozenset()
        # Two inputs may matter only together, so pairs are tried when no single one helps.
        while more := self._best(child, chosen, candidates, 1) or self._best(child, chosen, candidates, 2):
            chosen = more
        while spare := [each for each in chosen if not self._gains(child, chosen - {each}, chosen)]:
            chosen = min((chosen - {each} for each in spare), key=lambda rest: self.error(child, rest))
        return chosen

    def _best(self, child: int, chosen: frozenset[int], candidates: frozenset[int], size: int) -> frozenset[int] | None:
        options: Sequence[frozenset[int]] = [chosen.union(more) for more in combinations(candidates - chosen, size)]
        best = min(options, key=lambda option: self.error(child, option), default=None)
        return best if best and self._gains(child, chosen, best) else None

    def _gains(self, child: int, fewer: frozenset[int], more: frozenset[int]) -> bool:
        before, after = self.error(child, fewer), self.error(child, more)
        least = _LEAST_EVIDENCE * (len(more) - len(fewer)) * after / len(self._columns)
        return before - after > max(least, _LEAST_GAIN)

    def _error(self, child: int, parents: frozenset[int]) -> float:
        """The share of a variable's variance that its parents leave unexplained."""
        target = self._columns[:, child]
        return best_fit(self._columns[:, sorted(parents)], target).error / target.var() if target.var() else 0.0
