"""A causal theory: the graph with its strengths, a ranking of the factors, and predictions of interventions."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

import networkx
import numpy
from scipy.stats import rankdata

from whatelse.causes.claims import Sample
from whatelse.causes.equations import Equations, Influence, Prediction
from whatelse.causes.factors import Factor, position_of
from whatelse.causes.resampling import Array, Rows, random_sampling, uniform_divide
from whatelse.causes.structure import Structure
from whatelse.errors import InputError, suggest
from whatelse.model.values import Value
from whatelse.views.sentences import listing

MOST_FACTORS, MOST_MEASURED = 12, 6
_FEWEST_SAMPLES, _FEWEST_BUCKETS, _BUCKETS_PER_VARIABLE = 12, 48, 8
_ROUNDS = 15


@dataclass(frozen=True)
class Link:
    """`strength` is the share of the effect's variance that only this cause explains.

    `confidence` is the share of resamplings that found the link. If it is not `settled`, it may go the other way.
    """

    cause: str
    effect: str
    strength: float
    confidence: float
    settled: bool


@dataclass(frozen=True)
class Causes:
    """What the samples say of causes. `buckets` is how many evenly spread samples they were worth."""

    target: str
    links: list[Link]
    ranking: list[Influence]
    samples: int
    buckets: int
    warnings: list[str]
    _equations: Equations = field(repr=False)

    def predict(self, values: Mapping[str, Value]) -> Prediction:
        """Predict the effect of setting some variables. Any other factor is put in the middle of its range."""
        return self._equations.predict(values)

    def to_dict(self) -> dict[str, Any]:
        """Return what `whatelse causes --json` prints."""
        return {key: value for key, value in vars(self).items() if not key.startswith("_")}


def discover(
    samples: Sequence[Sample], factors: Sequence[Factor], target: str | None, resample: bool = True, seed: int = 0
) -> Causes:
    """Return the causes of everything in the samples that is not a factor. The target is by default the last."""
    measured = [name for name in samples[0] if name not in (factor.name for factor in factors)] if samples else []
    _check(len(samples), factors, measured, target)
    chance, names = numpy.random.default_rng(seed), [*(factor.name for factor in factors), *measured]
    positions = numpy.array([[position_of(factor, sample[factor.name]) for factor in factors] for sample in samples])
    values = numpy.array([[sample[name] for name in measured] for sample in samples], float)
    buckets = uniform_divide(positions, factors) if resample else list(numpy.arange(len(samples)).reshape(-1, 1))
    graph, links = _vote((random_sampling(buckets, chance) for _ in range(_ROUNDS)), positions, values, names)
    equations = Equations(factors, names, graph, numpy.hstack([positions, values]), buckets, seed)
    target = target or measured[-1]
    warnings = _warnings(
        links, len(buckets), len(names), [n for n, v in zip(measured, values.T, strict=True) if not v.var()]
    )
    return Causes(target, links, equations.ranking(target), len(samples), len(buckets), warnings, equations)


def _check(count: int, factors: Sequence[Factor], measured: Sequence[str], target: str | None) -> None:
    if count < _FEWEST_SAMPLES:
        raise InputError(f"{count} samples are too few to say anything of causes; take a hundred or more")
    if not (0 < len(factors) <= MOST_FACTORS and 0 < len(measured) <= MOST_MEASURED):
        limits = f"1 to {MOST_FACTORS} factors and 1 to {MOST_MEASURED} measured variables"
        raise InputError(f"causes can be had for {limits}, not for {len(factors)} and {len(measured)}")
    if target is not None and target not in measured:
        raise InputError(f'"{target}" is not among what was measured{suggest(target, measured)}')


def _vote(
    rounds: Iterable[Rows], positions: Array, values: Array, names: Sequence[str]
) -> tuple["networkx.DiGraph[int]", list[Link]]:
    """Find the graph of each resampling, and return the one that differs least from the others."""
    votes: dict[tuple[int, int], float] = defaultdict(float)
    gains: dict[tuple[int, int], list[float]] = defaultdict(list)
    candidates = []
    for rows in rounds:
        ranks = (rankdata(values[rows], axis=0) - 0.5) / len(rows)
        structure = Structure(numpy.hstack([positions[rows], ranks]), positions.shape[1])
        graphs = structure.graphs()
        for found in graphs:
            candidates.append(sorted((parent, child) for child, parents in found.items() for parent in parents))
            for parent, child in candidates[-1]:
                votes[parent, child] += 1 / len(graphs) / _ROUNDS
                without = structure.error(child, found[child] - {parent})
                gains[parent, child].append(min(without - structure.error(child, found[child]), 1.0))
    edges = max(sorted(candidates), key=lambda each: round(sum(votes[edge] - 0.499 for edge in each), 9))
    graph: networkx.DiGraph[int] = networkx.DiGraph(edges)
    graph.add_nodes_from(range(len(names)))
    return graph, [
        Link(names[a], names[b], fmean(gains[a, b]), round(votes[a, b] + votes[b, a], 6), votes[a, b] > 4 * votes[b, a])
        for a, b in edges
    ]


def _warnings(links: Sequence[Link], buckets: int, variables: int, constant: Sequence[str]) -> list[str]:
    found = [f"{name} is the same in every sample, so it has no causes here." for name in constant]
    if buckets < (wanted := max(_BUCKETS_PER_VARIABLE * variables, _FEWEST_BUCKETS)):
        worth = f"spread evenly they are worth {buckets}, and {variables} variables need about {wanted}"
        found.append(f"The samples are too few: {worth}. Links may be missing; take more samples.")
    if unsettled := [f"{link.cause} with {link.effect}" for link in links if not link.settled]:
        found.append(f"The samples cannot settle which way these links go: {listing(unsettled, 10)}.")
    return found
