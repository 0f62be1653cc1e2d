"""What the runs so far teach: which options lead to a result (by cross-entropy), and which components need detail."""

from collections import defaultdict
from collections.abc import Sequence
from math import log, log2, sqrt

import numpy as np

from whatelse.sampling.estimates import Array
from whatelse.sampling.levels import COARSE, FINE, Levels
from whatelse.sampling.proposals import Branch, Learned, Option, Site, Tilt
from whatelse.sampling.sampler import Drawn

_FEWEST_EFFECTIVE = 30
_LEAST_DOUBT = 0.02
_FEWEST_TO_JUDGE = 20  # runs with a component's failure, and without


def learn(runs: Sequence[Drawn], worth: Array) -> Learned | None:
    """Return the tilts that pick each option as often as it comes in runs of this worth, where that is no accident."""
    counted = np.flatnonzero(worth)
    if not len(counted):
        return None
    picked: dict[tuple[Branch, int], float] = defaultdict(float)
    for index, weight in zip(counted.tolist(), _effective(worth[counted]).tolist(), strict=True):
        for pick in runs[index].picks:
            picked[pick] += weight
    seen: dict[Site, dict[Option, float]] = defaultdict(lambda: defaultdict(float))
    expected: dict[Site, dict[Option, float]] = defaultdict(lambda: defaultdict(float))
    for (branch, number), weight in picked.items():
        seen[branch.site][branch.options[number]] += weight
        for option, chance in zip(branch.options, branch.chances, strict=True):
            expected[branch.site][option] += weight * chance
    tilts = {
        site: Tilt(
            {option: counts.get(option, 0.0) / usual for option, usual in expected[site].items() if usual},
            max(_LEAST_DOUBT, len(expected[site]) / (len(expected[site]) + 2 * sum(counts.values()))),
        )
        for site, counts in seen.items()
        if _stands_out(counts, expected[site], len(seen))
    }
    return Learned(tilts) if tilts else None


def _effective(weights: Array) -> Array:
    """Scale weights to add up to their effective number, evening them out first if a few would decide everything."""
    weights = weights / weights.max()
    while weights.sum() ** 2 / (weights**2).sum() < min(_FEWEST_EFFECTIVE, np.count_nonzero(weights) / 4):
        weights = weights**0.8
    scaled: Array = weights * weights.sum() / (weights**2).sum()
    return scaled


def _stands_out(seen: dict[Option, float], expected: dict[Option, float], sites: int) -> bool:
    """A G-test that allows for the number of sites. Tilting a thousand sites by noise would ruin the weights."""
    statistic = 2 * sum(n * (log(n) - log(expected[option])) for option, n in seen.items() if n and expected[option])
    freedom, allowance = len(expected) - 1, log(sites) + 1
    return statistic > freedom + 2 * sqrt(freedom * allowance) + 2 * allowance


def level_measures(levels: Levels, runs: Sequence[Drawn], weights: Array, ended: Array) -> dict[str, float]:
    """Return the entropy of each component's failure times its Birnbaum importance, over the end state's entropy."""
    measures: dict[str, float] = {}
    if not (uncertainty := _entropy(float(weights @ ended / weights.sum()))):
        return measures
    for name in levels.components:
        failed = weights * np.array([name in run.failed for run in runs])
        held = weights - failed
        if min(np.count_nonzero(failed), np.count_nonzero(held)) >= _FEWEST_TO_JUDGE:
            birnbaum = failed @ ended / failed.sum() - held @ ended / held.sum()
            measures[name] = _entropy(float(failed.sum() / weights.sum())) * abs(float(birnbaum)) / uncertainty
    return measures


def adjusted(levels: Levels, measures: dict[str, float]) -> dict[str, str]:
    """Return the level that each measured component deserves."""
    return {name: FINE if measure > levels.threshold else COARSE for name, measure in measures.items()}


def _entropy(chance: float) -> float:
    return -chance * log2(chance) - (1 - chance) * log2(1 - chance) if 0 < chance < 1 else 0.0
