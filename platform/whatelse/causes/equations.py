"""The equations of a causal graph, which rank its factors and predict interventions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import networkx
import numpy

from whatelse.causes.factors import Factor, position_of, value_at
from whatelse.causes.fitting import best_fit
from whatelse.causes.resampling import Array, Rows
from whatelse.errors import InputError, suggest
from whatelse.model.values import Value

_DRAWS = 4_000


@dataclass(frozen=True)
class Influence:
    """The share of the target's variance in which a factor has a part, and whether more of it raises the target."""

    factor: str
    share: float
    direction: str


@dataclass(frozen=True)
class Predicted:
    """What one run will give: most likely `value`, and between `low` and `high` 95 times in 100."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Prediction:
    """`setting` has every factor, so that one real run can check the `estimates`."""

    setting: dict[str, Value]
    estimates: dict[str, Predicted]


class Equations:
    """Each measured variable as a function of its causes, fitted to all samples."""

    def __init__(
        self,
        factors: Sequence[Factor],
        names: Sequence[str],
        graph: "networkx.DiGraph[int]",
        columns: Array,
        buckets: Sequence[Rows],
        seed: int,
    ) -> None:
        self._factors, self._names, self._columns, self._seed = factors, list(names), columns, seed
        self._parents = {n: sorted(graph.pred[n]) for n in networkx.topological_sort(graph) if n >= len(factors)}
        self._fits = {n: best_fit(self._inputs(columns, n), columns[:, n]) for n in self._parents}
        self._weights = numpy.zeros(len(columns))
        for rows in buckets:
            self._weights[rows] = 1 / len(rows) / len(buckets)

    def ranking(self, target: str) -> list[Influence]:
        """Rank the factors by their total effect, as Jansen's estimator gives it on the fitted equations."""
        chance, column = numpy.random.default_rng(self._seed), self._names.index(target)
        one, other = (self._columns[chance.choice(len(self._columns), _DRAWS, p=self._weights)] for _ in range(2))
        before, found = self._follow(one.copy(), ())[:, column], []
        for place, factor in enumerate(self._factors):
            changed = one.copy()
            changed[:, place] = other[:, place]
            moved = self._follow(changed, ())[:, column] - before
            share = min(float(numpy.mean(moved**2) / 2 / (one[:, column].var() or 1)), 1.0)
            along = float(numpy.sum(moved * numpy.sign(other[:, place] - one[:, place])) / (abs(moved).sum() or 1))
            direction = "none" if not share else "raises" if along > 0.6 else "lowers" if along < -0.6 else "either way"
            found.append(Influence(factor.name, share, direction))
        return sorted(found, key=lambda influence: -influence.share)

    def predict(self, values: Mapping[str, Value]) -> Prediction:
        setting = {factor.name: value_at(factor, 0.5) for factor in self._factors} | dict(values)
        draws = numpy.zeros((_DRAWS, len(self._names)))
        for name, value in setting.items():
            if name not in self._names:
                raise InputError(f'"{name}" is not in the samples{suggest(name, self._names)}')
            place = self._names.index(name)
            if place < len(self._factors):
                draws[:, place] = position_of(self._factors[place], value)
            else:
                seen = self._columns[:, place]
                position_of(Factor(name, seen.min() - 1e-12, seen.max() + 1e-12), value)
                draws[:, place] = value
        held = [self._names.index(name) for name in setting]
        draws = self._follow(draws, held, numpy.random.default_rng(self._seed))
        quantiles = {self._names[n]: numpy.quantile(draws[:, n], (0.5, 0.025, 0.975)) for n in self._parents}
        return Prediction(setting, {n: Predicted(*map(float, q)) for n, q in quantiles.items() if n not in setting})

    def _follow(self, rows: Array, held: Sequence[int], chance: numpy.random.Generator | None = None) -> Array:
        """Fill in what follows from the factors. With `chance`, each gets an error like one that its fit made."""
        for child, fit in self._fits.items():
            if child not in held:
                noise = chance.choice(fit.misses, len(rows), p=self._weights) if chance else 0
                seen = self._columns[:, child]
                rows[:, child] = numpy.clip(fit.predict(self._inputs(rows, child)) + noise, seen.min(), seen.max())
        return rows

    def _inputs(self, rows: Array, child: int) -> Array:
        """A child's causes, from 0 to 1. A measured one goes by its rank, so that a long tail does not bend the fit."""
        inputs = rows[:, self._parents[child]]
        for place, parent in enumerate(self._parents[child]):
            if parent >= len(self._factors):
                seen = numpy.unique(self._columns[:, parent])
                inputs[:, place] = numpy.interp(inputs[:, place], seen, numpy.linspace(0, 1, len(seen)))
        return inputs
