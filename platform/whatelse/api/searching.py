"""Exploring a surprise: a search for a condition, a hypothesis on the evidence, and the causes behind it."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from whatelse.api import options
from whatelse.api.files import FileName
from whatelse.api.run import Run
from whatelse.api.simulating import Simulating
from whatelse.causes import measuring, searching, storing, tables
from whatelse.causes.claims import Claim
from whatelse.causes.factors import factor_in, factor_of
from whatelse.causes.searching import Search
from whatelse.engine.explore import Plan
from whatelse.errors import InputError, suggest
from whatelse.model.definition import Model
from whatelse.model.values import Value
from whatelse.progress import interruptible
from whatelse.store.database import Row
from whatelse.store.versions import located

if TYPE_CHECKING:
    from whatelse.causes.theory import Causes


class Searching(Simulating):
    def search(
        self,
        subject: FileName | Callable[..., Mapping[str, Any]],
        factors: Mapping[str, Any],
        *,
        when: str,
        hypothesis: str | None = None,
        samples: int = 300,
        seed: int = 0,
        scenario: str | None = None,
        deviations: int | None = None,
    ) -> Search:
        """Look for the condition `when`, store every sample, and test a hypothesis on those that meet it.

        The subject is a model, or a function that takes the factors as keywords and returns a dict of numbers.
        `factors` gives each a range, `(low, high)`, or a list of alternatives. In a model a factor is a
        parameter or an initial state, or else an outcome, with None, which is then tried ruled in and ruled out.
        """
        options.at_least(1, samples, "--samples")
        options.at_least(0, seed, "--seed")
        if not factors or samples > searching.MOST_SAMPLES or seed >= 2**31:
            raise InputError(f"a search needs a factor, at most {searching.MOST_SAMPLES:,} samples and a small seed")
        claims = Claim(when, "condition"), Claim(hypothesis, "hypothesis") if hypothesis else None
        varied = [factor_of(name, [False, True] if written is None else written) for name, written in factors.items()]
        switches = [name for name, written in factors.items() if written is None]
        asked: Row = {
            "model": None,
            "version": None,
            "scenario": scenario,
            "deviations": deviations,
            "switches": switches,
        }
        if callable(subject):
            measure: searching.Measure = partial(_called, subject)
        else:
            version = self._version(subject)[0]
            asked |= located(version)
            measure = _measure_of(self._model(version), asked, [name for c in claims if c for name in c.names])
        with interruptible(self._progress):
            drawn = searching.draw(_first_checked(measure, claims[1]), varied, claims[0], samples, seed, self._progress)
        found = searching.judged(f"search-{secrets.token_hex(4)}", varied, drawn, *claims)
        storing.write(self._database, found, asked, self._author, *claims)
        return found

    def stored_search(self, id: str = "latest") -> Search:
        """Return an earlier search, with its samples."""
        return storing.read(self._database, id)[0]

    def causes(
        self,
        samples: Any = "latest",
        *,
        factors: Sequence[str] = (),
        target: str | None = None,
        resample: bool = True,
        seed: int = 0,
    ) -> "Causes":
        """Find what causes what in a search (or its id), or in a table: a file, a pandas frame or a list of dicts.

        In a table, `factors` names the columns that were set rather than measured.
        """
        from whatelse.causes.theory import discover

        options.at_least(0, seed, "--seed")
        self._progress.stage("Looking for causes")
        if isinstance(samples, str) and not factors and not Path(samples).is_file():
            samples = self.stored_search(samples)
        if isinstance(samples, Search):
            return discover(samples.samples, samples.factors, target, resample, seed)
        rows = tables.rows_of(samples, names := list(dict.fromkeys(options.as_list(factors))))
        return discover(rows, [factor_in(name, [row[name] for row in rows]) for name in names], target, resample, seed)

    def try_setting(self, search: Search | str, setting: Mapping[str, Value]) -> tuple[Run, dict[str, float]]:
        """Check a prediction with one real run of a search's model. Return the stored run, and what it measured."""
        found, asked = storing.read(self._database, search if isinstance(search, str) else search.id)
        if asked["model"] is None or setting.keys() != {factor.name for factor in found.factors}:
            raise InputError("only a search of a model can be checked, and only by setting its factors")
        on, off = ([name for name in asked["switches"] if setting[name] == side] for side in (True, False))
        values = {name: value for name, value in setting.items() if name not in asked["switches"]}
        chosen = {"scenario": asked["scenario"], "deviations": asked["deviations"], "enable": on, "disable": off}
        run = self.simulate(f"{asked['model']}@{asked['version']}", set=values, **chosen)
        return run, measuring.figures(self._open(run).model, run.metrics, list(found.samples[0]))


def _called(function: Callable[..., Mapping[str, Any]], values: dict[str, Value]) -> Mapping[str, Any]:
    return function(**values)


def _measure_of(model: Model, asked: Row, names: Sequence[str]) -> searching.Measure:
    if not model.metrics:
        raise InputError(f"{model.name} has no metric, so there is nothing to search for")
    plan = Plan(options.bounds_of(asked["deviations"], None), parts=True)

    def measure(values: dict[str, Value]) -> dict[str, float]:
        switches = {name: values.pop(name) for name in asked["switches"]}
        setup = options.setup_of(model, asked["scenario"], options.Changes(values))
        return measuring.measure(measuring.without(setup, switches), plan, names)

    return measure


def _first_checked(measure: searching.Measure, hypothesis: Claim | None) -> searching.Measure:
    """Refuse a wrong name at the first sample, rather than after the last."""
    first: list[str] = []

    def checked(values: dict[str, Value]) -> Mapping[str, Any]:
        names = list(values)
        found = measure(values)
        names += list(found) if isinstance(found, Mapping) else []
        first.extend(() if first else names)
        if set(names) != set(first):
            raise InputError(f"the function must return the same names every time, but gave {first} and {names}")
        if clash := next((name for name in map(str, names) if name in storing.MARKS or name[:1] == "_"), None):
            raise InputError(f'the graph keeps "{clash}" for itself; choose another name')
        if hypothesis and (unknown := next((name for name in hypothesis.names if name not in names), None)):
            raise InputError(
                f'the hypothesis "{hypothesis.text}" reads the unknown "{unknown}"{suggest(unknown, names)}'
            )
        return found

    return checked
