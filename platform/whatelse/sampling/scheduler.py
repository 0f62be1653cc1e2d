"""Shares each round's runs among proposals, by the plan's importance and by what earlier rounds have shown."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import log

import numpy as np

from whatelse.engine.setup import Setup
from whatelse.model import expressions
from whatelse.model.definition import Model, element_of, prompt_of
from whatelse.sampling import learning
from whatelse.sampling.estimates import Array, arrays, medians
from whatelse.sampling.first_plan import first_plan
from whatelse.sampling.intervals import BEYOND
from whatelse.sampling.levels import levels_of
from whatelse.sampling.plan import diagrams_from, section
from whatelse.sampling.planner import Planned, generate
from whatelse.sampling.proposals import LATER, Flattened, Natural, Proposal, Pushed, Site
from whatelse.sampling.results import Request
from whatelse.sampling.sampler import Drawn, Round, end_conditions

# Each mix leaves a fifth to the model's own odds, so that no weight is ever above 5, whatever the plan.
_WHILE_LEARNING = {"flattened": 0.3, "planned": 0.25, "learned": 0.25}
_AT_LAST = {"flattened": 0.1, "planned": 0.1, "learned": 0.6}
_FLATTENED_BRANCHES = (2, 8, 32)  # in a run, on average
_PLANNED_IN_A_ROUND = 16
_MOST_TARGETS = 8
_ELITE = 0.1


class Scheduler:
    """Makes each round from the rounds before it."""

    def __init__(self, setup: Setup, request: Request, branches: float, centres: Array) -> None:
        """`branches` is how many a natural run meets, and `centres` are its usual values."""
        model = setup.model
        self._setup, self._request, self._levels = setup, request, levels_of(model)
        self._flattened = [Flattened(share) for share in sorted({min(n / branches, 1.0) for n in _FLATTENED_BRANCHES})]
        scenarios = generate(diagrams_from(section(model, "plan") or first_plan(model))).scenarios
        self._planned = list(_pushes(model, scenarios))
        self._tried, self._eventful = Counter[int](), Counter[int]()
        self._aims: dict[int, int] = {}  # for the present round's proposals, their planned scenarios
        self._learned: list[Proposal] = []
        self._runs: list[Drawn] = []
        self._end_states = list(end_conditions(setup).values())
        first = len(setup.columns)
        self._targets = [*range(first, first + len(self._end_states)), *range(len(model.metrics))][:_MOST_TARGETS]
        self.rules, self.centres, self.level_measures = request.rules, centres, dict[str, float]()

    def round(self, name: str, is_learning: bool) -> Round:
        """Return the next round."""
        priorities = {
            number: importance * gain(self._eventful[number], self._tried[number])
            for number, (_, importance) in enumerate(self._planned)
        }
        chosen = sorted(priorities, key=lambda number: -priorities[number])[:_PLANNED_IN_A_ROUND]
        groups: dict[str, list[tuple[Proposal, float]]] = {
            "planned": [(self._planned[number][0], priorities[number]) for number in chosen],
            "flattened": [(each, 1.0) for each in self._flattened],
            "learned": [(each, 1.0) for each in self._learned],
        }
        self._aims = dict(enumerate(chosen, 1))
        proposals, shares = list[Proposal](), list[float]()
        for kind, group in groups.items():
            whole = sum(size for _, size in group)
            proposals += [proposal for proposal, _ in group]
            shares += [(_WHILE_LEARNING if is_learning else _AT_LAST)[kind] * size / whole for _, size in group]
        everything = (Natural(), *proposals), (1 - sum(shares), *shares)
        return Round(name, self.rules, *everything, self._request.cutoff, is_learning)

    def take(self, runs: Sequence[Drawn]) -> None:
        """Learn from the runs of the last round."""
        runs = [run for run in runs if run.weight]
        if not runs or not self._targets:
            return
        self._runs += runs
        weights, values = arrays(self._runs)
        self.centres = medians(weights, values)
        unusual = np.abs(values - self.centres)
        for run, eventful in zip(runs, unusual[-len(runs) :, self._targets].max(axis=1) > 0, strict=True):
            if run.proposal in self._aims:
                self._tried[self._aims[run.proposal]] += 1
                self._eventful[self._aims[run.proposal]] += bool(eventful)
        worths = (unusual[:, n] if unusual[:, n].any() else self._nearest(n, values, len(runs)) for n in self._targets)
        self._learned = list(filter(None, (learning.learn(self._runs, weights * worth) for worth in worths)))
        if self._levels.components and not self.rules.level:
            ended = (unusual[:, self._targets[0]] > 0).astype(float)
            self.level_measures = learning.level_measures(self._levels, self._runs, weights, ended)
            self.rules = replace(self.rules, adjusted=learning.adjusted(self._levels, self.level_measures))

    def _nearest(self, column: int, values: Array, latest: int) -> Array:
        """For an end state that no run has met, head for the last round's worst in the first metric that it reads."""
        names = [each.name for each in self._setup.columns]
        reads = expressions.parse(self._end_states[column - len(names)]).names if column >= len(names) else ()
        if (name := next((name for name in reads if name in names), None)) is None:
            return np.zeros(len(values))
        sign = -1 if self._setup.model.metrics[element_of(name)].better == "higher" else 1
        badness = sign * values[:, names.index(name)]
        elite: Array = (badness >= np.quantile(badness[-latest:], 1 - _ELITE)).astype(float)
        return elite


def gain(eventful: int, tried: int) -> float:
    """Return what one more run is expected to tell, in nats, about the chance that a scenario's runs are eventful.

    That chance has a beta distribution, from a uniform prior, and the gain is its mutual information with the run.
    """
    total = tried + 2
    sides = (eventful + 1, tried - eventful + 1)
    return sum(side / total * (_harmonic(side) - _harmonic(total) - log(side / total)) for side in sides)


def _harmonic(count: int) -> float:
    if count < 50:
        return sum(1 / n for n in range(1, count + 1))
    return log(count) + np.euler_gamma + 1 / (2 * count) - 1 / (12 * count**2)


def _pushes(model: Model, scenarios: Sequence[Planned]) -> Iterator[tuple[Pushed, float]]:
    """Yield a proposal for each scenario. An outcome is pushed where it has rivals, and so is a delay before it."""
    delays: dict[str, list[str]] = defaultdict(list)
    for name in section(model, "delays").keys() & model.prompts.keys():
        delays[next(iter(model.prompts[name].outcomes.values())).schedule[0].prompt].append(name)
    for scenario in scenarios:
        wanted: dict[Site, frozenset[str]] = {}
        visits: Counter[str] = Counter()
        for outcome in scenario.outcomes:
            if (visit := visits[prompt := prompt_of(outcome)]) < LATER:
                wanted[prompt, visit] = frozenset([outcome])
                for name in delays.get(prompt, ()):
                    wanted[name, visit] = frozenset(f"{name}.{o}" for o in model.prompts[name].outcomes if o != BEYOND)
            visits[prompt] += 1
        yield Pushed(wanted), scenario.importance
