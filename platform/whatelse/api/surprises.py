"""Exploring a surprise: a search for a condition, a hypothesis on the evidence, and the causes behind it."""

import json
import os
import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from whatelse.api import options
from whatelse.api.files import FileName
from whatelse.api.run import Run
from whatelse.api.simulating import Simulating
from whatelse.causes import measuring, searching
from whatelse.causes.claims import Claim
from whatelse.causes.factors import Factor, factor_in, factor_of
from whatelse.causes.searching import Search
from whatelse.engine.explore import Plan
from whatelse.errors import InputError, suggest
from whatelse.model.definition import Model
from whatelse.model.values import Value, plain
from whatelse.progress import interruptible
from whatelse.store.database import Row

if TYPE_CHECKING:
    from whatelse.causes.theory import Causes

_SAMPLE_PROPERTIES = ("meets_condition", "supports_hypothesis")


class Surprises(Simulating):
    def search(
        self,
        subject: FileName | Callable[..., Mapping[str, Any]],
        open: Mapping[str, Any],
        *,
        condition: str,
        hypothesis: str | None = None,
        samples: int = 300,
        seed: int = 0,
        scenario: str | None = None,
        deviations: int | None = None,
    ) -> Search:
        """Look for a condition, store every sample, and test a hypothesis on those that meet it.

        The subject is a model, or a function that takes the factors as keywords and returns a dict of numbers.
        `open` gives each factor a range, `(low, high)`, or a list of alternatives. In a model a factor is a
        parameter or an initial state, or else an outcome, with None, which is then tried ruled in and ruled out.
        """
        options.at_least(1, samples, "--samples")
        options.at_least(0, seed, "--seed")
        if not open or samples > searching.MOST_SAMPLES or seed >= 2**31:
            raise InputError(
                f"a search needs an open factor, at most {searching.MOST_SAMPLES:,} samples and a small seed"
            )
        claims = Claim(condition, "condition"), Claim(hypothesis, "hypothesis") if hypothesis else None
        factors = [factor_of(name, [False, True] if written is None else written) for name, written in open.items()]
        switches = [name for name, written in open.items() if written is None]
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
            asked |= version.key
            measure = _measure_of(self._model(version), asked, [name for c in claims if c for name in c.names])
        with interruptible(self._progress):
            drawn = searching.draw(
                _first_checked(measure, claims[1]), factors, claims[0], samples, seed, self._progress
            )
        found = searching.judged(f"search-{secrets.token_hex(4)}", factors, drawn, *claims)
        self._store_search(found, asked, *claims)
        return found

    def stored_search(self, id: str = "latest") -> Search:
        """Return an earlier search, with its samples."""
        row = self._search_row(id)
        stored = row["search"]
        factors = [
            Factor(**each | {"alternatives": tuple(each["alternatives"])}) for each in json.loads(stored["_factors"])
        ]
        samples = [{name: sample[name] for name in stored["variables"]} for sample in row["samples"]]
        hypothesis = Claim(stored["hypothesis"], "hypothesis") if "hypothesis" in stored else None
        return searching.judged(stored["id"], factors, samples, Claim(stored["condition"], "condition"), hypothesis)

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
        rows = _rows_of(samples, names := list(dict.fromkeys(options.as_list(factors))))
        return discover(rows, [factor_in(name, [row[name] for row in rows]) for name in names], target, resample, seed)

    def try_setting(self, search: Search | str, setting: Mapping[str, Value]) -> tuple[Run, dict[str, float]]:
        """Check a prediction with one real run of a search's model. Return the stored run, and what it measured."""
        stored = self._search_row(search if isinstance(search, str) else search.id)["search"]
        asked = json.loads(stored["_asked"])
        if asked["model"] is None or setting.keys() != {each["name"] for each in json.loads(stored["_factors"])}:
            raise InputError("only a search of a model can be checked, and only by setting its factors")
        on, off = ([name for name in asked["switches"] if setting[name] == side] for side in (True, False))
        values = {name: value for name, value in setting.items() if name not in asked["switches"]}
        chosen = {"scenario": asked["scenario"], "deviations": asked["deviations"], "enable": on, "disable": off}
        run = self.simulate(f"{asked['model']}@{asked['version']}", set=values, **chosen)
        return run, measuring.figures(run._opened.model, run.metrics, stored["variables"])

    def _search_row(self, id: str) -> Row:
        if not (rows := self._database.query("searches/read", search=None if id == "latest" else id)):
            raise InputError(f'there is no search "{id}"; make one with `whatelse search MODEL`')
        return rows[0]

    def _store_search(self, search: Search, asked: Row, condition: Claim, hypothesis: Claim | None) -> None:
        properties = {key: getattr(search, key) for key in ("id", "condition", "hypothesis", "verdict")}
        properties |= {"author": self._author, "variables": list(search.samples[0]), "_asked": json.dumps(asked)}
        properties["_factors"] = json.dumps([asdict(factor) for factor in search.factors])
        rows = []
        for number, sample in enumerate(search.samples):
            meets = condition.holds(sample)
            marks = meets, hypothesis.holds(sample) if hypothesis and meets else None
            rows.append({**sample, **dict(zip(_SAMPLE_PROPERTIES, marks, strict=True)), "_number": number})
        self._database.query(
            "searches/write", search=properties, samples=rows, model=asked["model"], version=asked["version"]
        )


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
        if clash := next((name for name in map(str, names) if name in _SAMPLE_PROPERTIES or name[:1] == "_"), None):
            raise InputError(f'the graph keeps "{clash}" for itself; choose another name')
        if hypothesis and (unknown := next((name for name in hypothesis.names if name not in names), None)):
            raise InputError(
                f'the hypothesis "{hypothesis.text}" reads the unknown "{unknown}"{suggest(unknown, names)}'
            )
        return found

    return checked


def _rows_of(table: Any, factors: Sequence[str]) -> list[dict[str, Value]]:
    if not factors:
        raise InputError("say with --factor which columns of the table were set, rather than measured")
    if isinstance(table, str | os.PathLike):
        from whatelse_loaders import samples

        records: Iterable[Mapping[str, Any]] = samples.load(Path(table).expanduser(), factors)
    else:
        records = table.to_dict("records") if hasattr(table, "to_dict") else table
    rows = [{str(name): plain(value) for name, value in record.items()} for record in records]
    for name in factors:
        if not rows or name not in rows[0]:
            raise InputError(f'the table has no samples of "{name}"{suggest(name, rows[0] if rows else ())}')
    for number, row in enumerate(rows, 1):
        for name in rows[0]:
            value = row.get(name)
            if not (name in factors if isinstance(value, str) else value is not None and abs(value) < 1e100):
                raise InputError(f'sample {number} has no number for "{name}"')
    return rows
