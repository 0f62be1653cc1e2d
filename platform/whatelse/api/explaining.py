"""Risk, explanations and what to fix."""

from collections.abc import Mapping, Sequence
from typing import Any

from whatelse.api import options
from whatelse.api.connection import Connection
from whatelse.api.files import FileName
from whatelse.api.fixing import Fixes
from whatelse.api.options import Changes, as_list, at_least
from whatelse.api.run import Run
from whatelse.engine.explore import Plan
from whatelse.engine.setup import Setup
from whatelse.errors import InputError
from whatelse.explain import explanation, risk
from whatelse.explain.essentials import Essentials, essentials
from whatelse.explain.explanation import Explanation
from whatelse.explain.fixes import Advice, Measure, Trials, advise
from whatelse.explain.risk import Risk


class Explaining(Connection):
    def risk(self, run: Run | str = "latest", *, when: str | Sequence[str] = (), metric: str | None = None) -> Risk:
        """Return the exact probability of each end state, or of the conditions `when`, and a metric's distribution.

        Where the run left timelines out these are bounds. Raises InputError for a sample, and for a run that has
        no probabilities.
        """
        return risk.risk(self._open(run), as_list(when), metric)

    def explain(
        self, run: Run | str = "latest", *, when: str | None = None, metric: str | None = None, top: int = 10
    ) -> Explanation:
        """Return the minimal cut sets of a condition, its points of no return, and the importance of each element.

        `when` is a condition on the final metrics or an end state's name; by default, that `metric` ends worse
        than in the expected timeline. The first `top` cut sets and points each get a timeline that shows them.
        Raises InputError for a sample, and LimitError where the parts of a run add up in too many ways.
        """
        at_least(1, top, "--top")
        return explanation.explain(self._open(run), when, metric, top)

    def fix(
        self,
        model: FileName,
        fixes: FileName | Mapping[str, Any],
        *,
        budget: float | None = None,
        scenario: str | None = None,
        deviations: int | None = None,
        when: str | None = None,
        metric: str | None = None,
    ) -> Advice:
        """Run each candidate fix, rank them by benefit for cost, and find the best set within a `budget`.

        `fixes` is a file, or its data. They are judged by the expected `metric`, or by the probability of `when`.
        No run and no version is stored.
        """
        if budget is not None and not budget >= 0:
            raise InputError(f'--budget takes a number from 0 up, not "{budget}"')
        setup, plan = self._as_it_is(model, scenario), Plan(options.bounds_of(deviations, None))
        given, measure = Fixes(fixes, setup), Measure(setup, plan, when, metric)
        trials = Trials(given.candidates, given.build, measure, measure.of(setup))
        self._progress.stage("Running each fix", len(given.candidates))
        for place, candidate in enumerate(given.candidates):
            with given.blaming(candidate):
                trials.run((place,))
            self._progress.advance(1)
        return advise(trials, budget, self._progress)

    def essentials(
        self, model: FileName, *, scenario: str | None = None, deviations: int = 0, when: str | None = None
    ) -> Essentials:
        """Find the least set of assets with which no timeline of at most so many `deviations` meets a condition.

        By default the condition is that the critical loads fare worse than they can with every asset.
        """
        plan = Plan(options.bounds_of(deviations or 0, None))
        return essentials(self._as_it_is(model, scenario), plan, when, self._progress)

    def _as_it_is(self, model: FileName, scenario: str | None) -> Setup:
        return options.setup_of(self._model(self._version(model)[0]), scenario, Changes())
