"""What to fix, and what cannot be spared."""

from collections.abc import Mapping
from typing import Any

from whatelse.api import options
from whatelse.api.candidate_fixes import Fixes
from whatelse.api.connection import Connection
from whatelse.api.files import FileName
from whatelse.api.options import Changes
from whatelse.engine.explore import Plan
from whatelse.engine.setup import Setup
from whatelse.errors import InputError
from whatelse.explain.essentials import Essentials, essentials
from whatelse.explain.fixes import Advice, Measure, Trials, advise


class Fixing(Connection):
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
