"""Makes runs, lists them, and estimates their size."""

from collections.abc import Mapping, Sequence
from typing import Literal

from whatelse.api import options, run_maker
from whatelse.api.connection import Connection
from whatelse.api.files import FileName
from whatelse.api.options import Changes, Effort
from whatelse.api.run import Run
from whatelse.api.table import Table
from whatelse.engine import explore, snapshot
from whatelse.engine.forecast import Forecast
from whatelse.errors import InputError
from whatelse.model.document import Document
from whatelse.model.values import Value
from whatelse.progress import interruptible
from whatelse.store import runs, versions


class Simulating(Connection):
    def simulate(
        self,
        model: FileName,
        *,
        scenario: str | None = None,
        deviations: int | None = None,
        set: Mapping[str, Value] | None = None,
        enable: str | Sequence[str] = (),
        disable: str | Sequence[str] = (),
        cutoff: float | None = None,
        find: str | None = None,
        parts: bool | None = None,
        order: Literal["depth", "breadth"] = "depth",
        workers: int = 1,
        scheduler: str | None = None,
        max_time: float | str | None = None,
        max_steps: int | None = None,
        max_memory: int | None = None,
    ) -> Run:
        """Read a model from the graph, follow every timeline of a scenario, and store them.

        The options are the flags of `whatelse simulate`. A run that is interrupted, or meets a limit, keeps what
        it found and is not `complete`; `resume` finishes it.
        """
        effort = Effort(order, workers, scheduler, max_time, max_steps, max_memory)
        plan = effort.plan(options.bounds_of(deviations, cutoff), parts, find)
        version, source = self._version(model)
        changes = Changes(set or {}, options.as_list(enable), options.as_list(disable))
        setup = self._setup(self._model(version), scenario, changes)
        return self._make(
            run_maker.Job(version, setup, plan, self._author, str(changes), runs.new_id(self._database)), source
        )

    def resume(
        self,
        run: Run | str = "latest",
        *,
        order: Literal["depth", "breadth"] = "depth",
        workers: int = 1,
        scheduler: str | None = None,
        max_time: float | str | None = None,
        max_steps: int | None = None,
        max_memory: int | None = None,
    ) -> Run:
        """Go on with an incomplete run, under the same id."""
        opened = self._open(run if isinstance(run, str) else run.id)
        stored, asked = opened.stored, opened.stored.properties
        if asked["complete"]:
            return self.run(stored.id)
        if "find" in asked:
            raise InputError(f"{stored.id} was a search with --find, which cannot be resumed; run it again")
        effort = Effort(order, workers, scheduler, max_time, max_steps, max_memory)
        plan = effort.plan(options.bounds_of(asked.get("deviations"), asked.get("cutoff")))
        version = versions.find_version(self._database, f"{stored.model}@{stored.version}")
        graphs = snapshot.load(runs.read_snapshot(self._database, stored.id))
        settings = asked.get("settings", "")
        return self._make(run_maker.Job(version, opened.setup, plan, self._author, settings, stored.id, graphs))

    def forecast(
        self,
        model: FileName,
        *,
        scenario: str | None = None,
        deviations: int | None = None,
        set: Mapping[str, Value] | None = None,
        enable: str | Sequence[str] = (),
        disable: str | Sequence[str] = (),
        parts: bool | None = None,
        max_steps: int | None = None,
    ) -> Forecast:
        """Estimate the size of a run from random probes, and suggest a bound that fits. No run is stored."""
        plan = Effort(max_steps=max_steps).plan(options.bounds_of(deviations, None), parts)
        changes = Changes(set or {}, options.as_list(enable), options.as_list(disable))
        return explore.forecast(self._setup(self._model(self._version(model)[0]), scenario, changes), plan)

    def runs(self, model: FileName | None = None) -> Table[Run]:
        """List the runs of a model, or of all, newest first. Their `metrics` leave the terms out."""
        name = None if model is None else self._version(model)[0].model
        return Table(map(self._run_of, runs.list_runs(self._database, name)))

    def _make(self, job: run_maker.Job, source: Document | None = None) -> Run:
        with interruptible(self._progress):
            run_maker.make_run(self._database, job, self._progress, source)
        return self.run(job.id)
