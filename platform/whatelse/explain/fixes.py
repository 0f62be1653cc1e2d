"""Ranks candidate fixes by benefit for cost, and finds the best set of them within a budget.

Benefits do not add up: two fixes may cure the same fault, or help only together. So each set gets a run of its own.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from math import fsum, inf

from whatelse.engine.explore import Plan
from whatelse.engine.setup import Setup
from whatelse.errors import InputError
from whatelse.explain import asking
from whatelse.explain.candidates import Candidate
from whatelse.explain.condition import Condition
from whatelse.explain.distribution import mean_by_probability
from whatelse.explain.graph import explored_graph, exploring
from whatelse.explain.ladder import Ladder
from whatelse.progress import Progress
from whatelse.views.odds import chance
from whatelse.views.sentences import amount, listing, metric_words, number, several

MOST_SETS = 256
_NOISE = 1e-12  # of a benefit, relative to the figures that it is the difference of

Build = Callable[[Sequence[Candidate]], Setup | None]
"""Returns the scenario with some fixes made, or None if they cannot go together."""


@dataclass(frozen=True)
class Option:
    """One fix, or several together. `value` is the measure with them made, and `benefit` how much better that is."""

    fixes: tuple[str, ...]
    label: str
    cost: float
    value: float
    benefit: float
    benefit_for_cost: float


@dataclass(frozen=True)
class Advice:
    """`ranking` has each fix alone. `best` is the best set within the budget, and `certain` if all sets were run."""

    measure: str
    baseline: float
    ranking: tuple[Option, ...]
    budget: float | None
    best: Option | None
    certain: bool
    runs: int
    findings: tuple[str, ...]
    notes: tuple[str, ...]


class Measure:
    """What fixes are judged by: a condition's probability, or a metric's mean, by probability where there is one."""

    def __init__(self, setup: Setup, plan: Plan, when: str | None, metric: str | None) -> None:
        self._model, self._plan = setup.model, plan
        self._state = None if when is None else asking.asked(setup, when)
        self._metric = asking.chosen_metric(setup, metric)
        with exploring(setup, plan) as found:
            self._weighted = found.has_probabilities
        if self._state and not self._weighted:
            raise InputError("--when needs probabilities, and this scenario has none; judge by a --metric instead")
        self.sign = 1 if self._state else setup.model.worse(self._metric)
        self.words = f"{'expected' if self._weighted else 'mean'} {metric_words(setup.model, self._metric)}"
        if self._state:
            self.words = f"the chance that {asking.in_words(setup.model, self._state)}"
        self.notes = [] if self._weighted else ["There are no probabilities, so every timeline counts once."]
        if (bound := plan.bounds.deviations) is not None:
            self.notes.append(f"Each figure is over the timelines with at most {several(bound, 'deviation')}.")

    def of(self, setup: Setup) -> float:
        condition = self._state and Condition(self._state.when)
        columns = [asking.chosen_metric(setup, name) for name in (condition.columns if condition else [self._metric])]
        if not self._weighted:
            with exploring(setup, self._plan) as found:
                return found.timelines.metrics[self._metric].mean
        graph = explored_graph(setup, self._plan, columns)
        if not graph.has_probabilities:
            raise InputError("it leaves a branch without probabilities, so it cannot be compared")
        if condition:
            return Ladder(graph, condition).probability / (1 - graph.left_out or 1.0)
        return mean_by_probability(graph, self._metric)

    def shown(self, value: float) -> str:
        return chance(value) if self._state else amount(self._model, self._metric, value)


class Trials:
    """Runs sets of fixes, each only once. A set is the places of its candidates, in order."""

    def __init__(self, candidates: Sequence[Candidate], build: Build, measure: Measure, baseline: float) -> None:
        self.candidates, self.measure, self.baseline, self._build = candidates, measure, baseline, build
        self.known: dict[tuple[int, ...], Option | None] = {(): self._option((), baseline)}

    def cost(self, places: Sequence[int]) -> float:
        return round(fsum(self.candidates[place].cost for place in places), 9)

    def run(self, places: tuple[int, ...]) -> Option | None:
        if places not in self.known:
            setup = self._build([self.candidates[place] for place in places])
            self.known[places] = self._option(places, self.measure.of(setup)) if setup else None
        return self.known[places]

    def _option(self, places: Sequence[int], value: float) -> Option:
        benefit, cost = self.measure.sign * (self.baseline - value), self.cost(places)
        benefit = benefit if abs(benefit) > _NOISE * max(abs(value), abs(self.baseline)) else 0.0
        ratio = benefit / cost if cost else benefit and benefit * inf
        chosen = [self.candidates[place] for place in places]
        label = listing((each.label for each in chosen), len(chosen)) or "nothing"
        return Option(tuple(each.name for each in chosen), label, cost, value, benefit, ratio)


def advise(trials: Trials, budget: float | None, progress: Progress) -> Advice:
    """Rank the fixes, and with a budget find the best set."""
    measure, alone = trials.measure, filter(None, (trials.run((n,)) for n in range(len(trials.candidates))))
    ranking = tuple(sorted(alone, key=lambda option: (-option.benefit_for_cost, -option.benefit, option.cost)))
    best, certain = (None, True) if budget is None else _best(trials, budget, progress)

    def effect(option: Option) -> str:
        return f"for {number(option.cost)}, that becomes {measure.shown(option.value)}"

    findings = [f"As things are, {measure.words} is {measure.shown(trials.baseline)}."]
    if ranking and ranking[0].benefit > 0:
        findings.append(f"Most for its cost comes from {ranking[0].label}: {effect(ranking[0])}.")
    else:
        findings.append("No fix helps by itself.")
    if best and budget is not None:
        choice = f"the best choice is {best.label}: {effect(best)}" if best.fixes else "nothing helps"
        findings.append(f"Within a budget of {number(budget)}, {choice}.")
    doubt = f"More than {MOST_SETS} sets fit the budget, so the best was sought by steps, and a better one may exist."
    notes = (*measure.notes, *([] if certain else [doubt]))
    runs = sum(option is not None for option in trials.known.values())
    return Advice(measure.words, trials.baseline, ranking, budget, best, certain, runs, tuple(findings), notes)


def _best(trials: Trials, budget: float, progress: Progress) -> tuple[Option | None, bool]:
    def merit(places: tuple[int, ...]) -> tuple[float, float, int]:
        """Among sets that are as good, the cheapest."""
        option = trials.run(places)
        progress.advance(1)
        return float(f"{option.benefit:.11g}") if option else -inf, -trials.cost(places), -len(places)

    sets = list(islice(_affordable(trials, budget, ()), MOST_SETS + 1))
    progress.stage("Running sets of fixes", len(sets) if len(sets) <= MOST_SETS else None)
    if len(sets) <= MOST_SETS:
        return trials.run(max(sets, key=merit)), True
    chosen: tuple[int, ...] = ()
    for option in sorted(trials.known, key=lambda each: -(o.benefit_for_cost if (o := trials.known[each]) else -inf)):
        if trials.cost(more := tuple(sorted({*chosen, *option}))) <= budget:
            chosen = max(chosen, more, key=merit)
    while len(trials.known) < 2 * MOST_SETS:
        near = (each for each in _neighbours(chosen, len(trials.candidates)) if trials.cost(each) <= budget)
        if (better := max([chosen, *islice(near, MOST_SETS)], key=merit)) == chosen:
            break
        chosen = better
    return trials.run(max((each for each in trials.known if trials.cost(each) <= budget), key=merit)), False


def _affordable(trials: Trials, budget: float, places: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    yield places
    for place in range(places[-1] + 1 if places else 0, len(trials.candidates)):
        if trials.cost(more := (*places, place)) <= budget:
            yield from _affordable(trials, budget, more)


def _neighbours(chosen: tuple[int, ...], count: int) -> Iterator[tuple[int, ...]]:
    """Yield the sets with one fix more, one less, or one exchanged."""
    for kept in (set(chosen), *(set(chosen) - {place} for place in chosen)):
        yield tuple(sorted(kept))
        yield from (tuple(sorted({*kept, place})) for place in range(count) if place not in chosen)
