"""Searches for a condition of interest, and tests a hypothesis on the samples that meet it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite
from typing import Any, Literal

from whatelse.causes.claims import Claim, Sample
from whatelse.causes.factors import Factor, value_at
from whatelse.errors import InputError
from whatelse.model.values import Value
from whatelse.progress import Progress
from whatelse.views.sentences import number, several

MOST_SAMPLES = 5_000
_MOST_LEARNT_FROM = 300  # samples that the optimiser is told of; each suggestion takes time in proportion

Measure = Callable[[dict[str, Value]], Mapping[str, Any]]
"""Takes a value for each factor, and returns a number for each thing that it measures."""


@dataclass(frozen=True)
class Search:
    """A search and its evidence. `meeting` counts the samples that meet the condition.

    A hypothesis passes if it holds in all of those, and is undecided if there are none. `example` is the first
    sample that refutes it, or else the one that meets the condition or comes nearest.
    """

    id: str
    when: str
    hypothesis: str | None
    verdict: Literal["passes", "fails", "undecided"] | None
    meeting: int
    refuting: int
    example: Sample
    text: str
    factors: tuple[Factor, ...] = field(repr=False)
    samples: Sequence[Sample] = field(repr=False)


def draw(
    measure: Measure, factors: Sequence[Factor], condition: Claim, count: int, seed: int, progress: Progress
) -> list[Sample]:
    """Return samples: half spread evenly over the factors, and half where an optimiser expects the condition."""
    try:
        import optuna
    except ImportError:
        raise InputError('a search needs the extra "causes"; in the checkout, run: pip install ".[causes]"') from None
    from scipy.stats import qmc

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    space: dict[str, Any] = {factor.name: optuna.distributions.FloatDistribution(0, 1) for factor in factors}
    spread = qmc.Halton(len(factors), seed=seed).random((count + 1) // 2).tolist()
    samples: list[Sample] = []
    tried: list[tuple[float, dict[str, float]]] = []

    def attempt(positions: dict[str, float]) -> float:
        samples.append(_measured(measure, {each.name: value_at(each, positions[each.name]) for each in factors}))
        tried.append((condition.distance(samples[-1]), positions))
        progress.advance(1)
        return tried[-1][0]

    progress.stage("Searching", count)
    while len(samples) < count and not (samples and progress.stop_requested):
        if len(samples) < len(spread):
            attempt(dict(zip(space, spread[len(samples)], strict=True)))
            continue
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed + len(samples), n_startup_trials=5))
        for distance, positions in sorted(tried, key=lambda each: each[0])[:: 1 + len(tried) // _MOST_LEARNT_FROM]:
            study.add_trial(optuna.trial.create_trial(params=positions, distributions=space, value=distance))
        for _ in range(min(count - len(samples), _MOST_LEARNT_FROM // 3)):
            if not progress.stop_requested:
                trial = study.ask(space)
                study.tell(trial, attempt(trial.params))
    return samples


def _measured(measure: Measure, values: dict[str, Value]) -> Sample:
    found = measure(dict(values))
    try:
        measured = {str(name): float(value) for name, value in found.items() if name not in values}
    except (AttributeError, TypeError, ValueError):
        measured = {}
    if not measured or not all(map(isfinite, measured.values())):
        raise InputError(f"the function must return a dict of finite numbers, but for {values} it returned {found!r}")
    return values | measured


def judged(
    identity: str, factors: Sequence[Factor], samples: Sequence[Sample], condition: Claim, hypothesis: Claim | None
) -> Search:
    """Return a search with its verdict."""
    meeting = [sample for sample in samples if condition.holds(sample)]
    refuting = [sample for sample in meeting if hypothesis and not hypothesis.holds(sample)]
    example = (refuting or meeting or [min(samples, key=condition.distance)])[0]
    where = ", ".join(f"{name} = {v if isinstance(v, str | bool) else number(v)}" for name, v in example.items())
    text = f"The condition holds in {len(meeting):,} of {several(len(samples), 'sample')}."
    verdict: Literal["passes", "fails", "undecided"] = "fails" if refuting else "passes" if meeting else "undecided"
    if hypothesis and meeting:
        text += f" The hypothesis {verdict}: it holds in {len(meeting) - len(refuting):,} of those."
    elif hypothesis:
        text += " So the hypothesis is undecided."
    text += f" {'It does not hold with' if refuting else 'One is' if meeting else 'The nearest is'}: {where}."
    claims = condition.text, hypothesis.text if hypothesis else None, verdict if hypothesis else None
    return Search(identity, *claims, len(meeting), len(refuting), example, text, tuple(factors), samples)
