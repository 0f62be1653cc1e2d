"""Exact risk: the probability of each end state, and the distribution of a metric."""

from collections.abc import Sequence
from dataclasses import dataclass

from whatelse.errors import InputError, LimitError
from whatelse.explain import asking
from whatelse.explain.condition import Condition
from whatelse.explain.distribution import Level, distribution, rounded_bounds
from whatelse.explain.format import EndState, end_states
from whatelse.explain.graph import RunGraph, read_graph
from whatelse.explain.ladder import Ladder
from whatelse.explain.witnesses import Witnesses, likeliest
from whatelse.review.open_run import OpenRun
from whatelse.views.odds import odds
from whatelse.views.sentences import caveats

_MOST_LINKED = 50
_NOT_ALL_KNOWN = "some branch, such as the choice of what fails, does not say how likely its outcomes are"


@dataclass(frozen=True)
class Chance:
    """The probability of a condition lies from `low` to `high`, and is `probability` where they are one.

    `timeline` is the id of the likeliest timeline that meets it.
    """

    name: str
    when: str
    probability: float | None
    low: float
    high: float
    text: str
    timeline: str | None


@dataclass(frozen=True)
class Risk:
    """How likely a run's end states are. `left_out` is the probability of the timelines that it does not hold."""

    run: str
    end_states: tuple[Chance, ...]
    metric: str | None
    expected: float | None
    distribution: tuple[Level, ...]
    left_out: float
    notes: tuple[str, ...]


def risk(run: OpenRun, conditions: Sequence[str] = (), metric: str | None = None) -> Risk:
    """Return the risk of some conditions: by default the model's end states, or else the usual condition."""
    metric = run.setup.metric(metric)
    states = [asking.asked(run.setup, text) for text in conditions]
    states = states or list(end_states(run.model, run.setup.scenario_name).values())
    graph = read_graph(run, [*asking.columns_of(states), *filter(None, [metric])])
    return risk_in(run, graph, states, metric)


def risk_in(run: OpenRun, graph: RunGraph, states: Sequence[EndState], metric: str | None) -> Risk:
    """The same, on a graph that has been read with every column that is needed."""
    if not graph.has_probabilities:
        cause = "it disables an outcome" if run.setup.disabled else _NOT_ALL_KNOWN
        raise InputError(f"{run.stored.id} has no probabilities, since {cause}; `whatelse explain` needs none")
    if metric and not states:
        states = [asking.worse_than_expected(run.setup, graph, metric)]
    witnesses = Witnesses(run)
    chances = tuple(_chance(run, graph, s, witnesses if n < _MOST_LINKED else None) for n, s in enumerate(states))
    levels = tuple(distribution(graph, metric)) if metric else ()
    notes = caveats(run.stored.properties | {"left_out": graph.left_out})
    if graph.left_out:
        notes.append("A lower bound counts none of those left out, and an upper bound all of them.")
    if any(level.probability is None for level in levels):
        notes.append("The parts add up in too many ways to list, so the distribution lies between two roundings.")
    if run.model.sections.get("delays"):
        notes.append("Delays that are distributions were cut into intervals; the model's assumptions give the error.")
    expected = run.stored.metrics[metric].expected if metric else None
    return Risk(run.stored.id, chances, metric, expected, levels, graph.left_out, tuple(notes))


def bounds(graph: RunGraph, condition: Condition) -> tuple[float, float, Ladder | None]:
    """Return the least and the most that a condition's probability can be, and its ladder if that was not too large."""
    try:
        ladder = Ladder(graph, condition)
    except LimitError:
        if len(condition.columns) > 1:
            raise
        return *rounded_bounds(graph, condition), None
    return ladder.probability, min(ladder.probability + graph.left_out, 1.0), ladder


def sentence(words: str, low: float, high: float) -> str:
    """Say how likely something is."""
    return f"The chance that {words} is {odds(low, high)}."


def _chance(run: OpenRun, graph: RunGraph, state: EndState, witnesses: Witnesses | None) -> Chance:
    low, high, ladder = bounds(graph, Condition(state.when))
    turns = likeliest(ladder) if ladder and witnesses else None
    timeline = witnesses.timeline(graph, turns) if witnesses and turns is not None else None
    text = sentence(asking.in_words(run.model, state), low, high)
    return Chance(state.name, state.when, low if low == high else None, low, high, text, timeline)
