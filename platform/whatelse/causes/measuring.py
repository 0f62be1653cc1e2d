"""Lets a search try a model: each sample is a whole run, explored but not stored."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from whatelse.engine.explore import Plan, explore
from whatelse.engine.setup import Setup
from whatelse.engine.totals import Summary
from whatelse.errors import InputError, LimitError
from whatelse.model.definition import Model
from whatelse.model.lookup import matching_outcomes

_FIGURES = ("min", "max", "expected")


def without(setup: Setup, switches: Mapping[str, object]) -> Setup:
    """Return a setup in which the outcomes that are switched off are disabled, and the others are not."""
    on, off = (
        {
            outcome
            for name, state in switches.items()
            if state == side
            for outcome in matching_outcomes(setup.model, name)
        }
        for side in (True, False)
    )
    return replace(setup, scenario=replace(setup.scenario, disable=tuple(sorted({*setup.scenario.disable} - on | off))))


def measure(setup: Setup, plan: Plan, names: Iterable[str]) -> dict[str, float]:
    """Return the first metric, and each of `names` that is a metric, a term or a figure such as `metric.max`."""
    found = explore(setup, plan)
    if found.stopped:
        raise LimitError(f"One run of the search was cut short: {found.stopped}. Bound it with --deviations.")
    return figures(setup.model, found.timelines.metrics, names)


def figures(model: Model, summaries: Mapping[str, Summary], names: Iterable[str]) -> dict[str, float]:
    """Pick from a run's summaries what a search measures."""
    found = {name: summaries[name].mean for name in (*list(model.metrics)[:1], *names) if name in summaries}
    for name in names:
        metric, _, figure = name.partition(".")
        if name not in found and metric in summaries and figure in _FIGURES:
            if (value := getattr(summaries[metric], figure)) is None:
                raise InputError(f"{name} needs a run with probabilities, no bound and no disabled outcome")
            # The figure that was asked for stands in for the mean, which would only be its near twin.
            found = {key: each for key, each in found.items() if key != metric or metric in names} | {name: value}
    return found
