"""Sampled runs, and the plans that guide them."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from whatelse.api import options, run_maker
from whatelse.api.connection import Connection
from whatelse.api.files import FileName
from whatelse.api.options import Changes
from whatelse.api.sampled_run import SampledRun
from whatelse.engine.explore import Plan
from whatelse.engine.limits import MOST_SECONDS
from whatelse.errors import InputError
from whatelse.model.checks import check_expression
from whatelse.model.scope import Scope
from whatelse.model.values import Value
from whatelse.progress import interruptible
from whatelse.sampling import planner
from whatelse.sampling.drawing import Rules
from whatelse.sampling.first_plan import first_plan
from whatelse.sampling.levels import COARSE, FINE
from whatelse.sampling.plan import diagrams_from, section
from whatelse.sampling.results import Request
from whatelse.sampling.storing import SampleWriter
from whatelse.store.model_reader import read_source
from whatelse.store.runs import new_id
from whatelse.store.unfinished import unfinished

_MOST_RUNS, _MOST_WORKERS = 10**9, 256


@dataclass(frozen=True)
class SamplingPlan:
    """A `plan` as it stands in a file, or as it was `derived`, and its `scenarios`: all of them, if `complete`."""

    derived: bool
    plan: dict[str, Any]
    scenarios: list[planner.Planned]
    complete: bool


class Sampling(Connection):
    def sample(
        self,
        model: FileName,
        *,
        runs: int = 10_000,
        seed: int = 0,
        scenario: str | None = None,
        set: Mapping[str, Value] | None = None,
        plain: bool = False,
        cutoff: float | None = None,
        absorb: str | None = None,
        level: Literal["coarse", "fine"] | None = None,
        keep: int = 200,
        workers: int = 1,
        max_time: float | str | None = None,
    ) -> SampledRun:
        """Estimate a scenario's expected metrics and the odds of its end states, and store `keep` of its timelines.

        The options are the flags of `whatelse sample`. If it is interrupted or out of time, it is a smaller sample.
        """
        for least, value, flag in ((2, runs, "runs"), (0, seed, "seed"), (1, keep, "keep"), (1, workers, "workers")):
            options.at_least(least, value, f"--{flag}")
        if runs > _MOST_RUNS or workers > _MOST_WORKERS:
            raise InputError(f"a sample takes at most {_MOST_RUNS:,} --runs and {_MOST_WORKERS} --workers")
        if level not in (None, COARSE, FINE):
            raise InputError(f'--level is {COARSE} or {FINE}, not "{level}"')
        cutoff = options.bounds_of(None, cutoff).cutoff
        seconds = options.seconds(max_time, "--max-time") or MOST_SECONDS
        request = Request(runs, seed, plain, cutoff, Rules(absorb, level), keep, workers, seconds)
        version, source = self._version(model)
        changes = Changes(set or {})
        setup = self._setup(self._model(version), scenario, changes)
        if problems := list(check_expression(Scope(setup.model), absorb, ("--absorb",))):
            raise InputError(*problems)
        if level and not section(setup.model, "levels"):
            raise InputError(f'--level needs components under "levels", and {setup.model.name} has none')
        job = run_maker.Job(version, setup, Plan(), self._author, str(changes), new_id(self._database))
        try:
            with interruptible(self._progress):
                self._sample(job, request)
        except InputError as error:
            raise (source or read_source(self._database, version)).error(error.problems) from None
        finally:
            setup.close()
        return SampledRun(self._open(job.id))

    def plan(self, model: FileName) -> SamplingPlan:
        """Return the plan that guides a model's samples, and the high-level scenarios that it generates."""
        stored = self._model(self._version(model)[0])
        data = (written := section(stored, "plan")) or first_plan(stored)
        planning = planner.generate(diagrams_from(data))
        return SamplingPlan(not written, data, planning.scenarios, planning.complete)

    def _sample(self, job: run_maker.Job, request: Request) -> None:
        from whatelse.sampling.rounds import sample  # which imports NumPy

        began = time.perf_counter()
        found = sample(job.setup, request, self._progress)
        sampled, self._progress.stop_requested = time.perf_counter(), False
        with unfinished(self._database, "_UnfinishedRun") as node:
            writer = SampleWriter(self._database, job.version, job.setup, node, self._progress)
            properties = writer.write(found) | {
                "complete": True,  # one that was cut short is a whole, smaller sample, with nothing to resume
                "cut_short": found.stopped,
                "seed": request.seed,
                "guided": not request.plain,
                "thinned_under": request.cutoff,
                "absorb": request.rules.absorb,
                "level": request.rules.level,
                "seconds_explore": sampled - began,
                "seconds_store": time.perf_counter() - sampled,
            }
            writer.finish(properties | run_maker.asked_of(job))
