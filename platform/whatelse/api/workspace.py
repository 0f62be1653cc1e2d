"""A connection to the database, and all that can be done with the models and runs in it."""

import threading
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, Literal, Self

from whatelse.api import files as reading
from whatelse.api import options, running
from whatelse.api.files import FileName
from whatelse.api.options import Changes, Effort
from whatelse.api.run import Run
from whatelse.api.table import Table
from whatelse.engine import explore, snapshot
from whatelse.engine.forecast import Forecast
from whatelse.errors import InputError
from whatelse.model.data import to_data
from whatelse.model.definition import Model
from whatelse.model.document import Document
from whatelse.model.values import Value
from whatelse.model.writing import to_yaml
from whatelse.progress import Progress, interruptible
from whatelse.review.open_run import OpenRun
from whatelse.store import console, runs, schema, versions
from whatelse.store.database import Database
from whatelse.store.embedded import Address, EmbeddedServer, address_from_environment
from whatelse.store.model_reader import read_model
from whatelse.store.model_writer import write_model
from whatelse.store.runs import StoredRun
from whatelse.store.versions import Version

_MODELS_KEPT = 4
_FILE_SUFFIXES = (*reading.MODEL_SUFFIXES, ".csv", ".tsv", ".xlsx")


@dataclass(frozen=True)
class Imported:
    """The version that now holds an import. It is not `new` if the model was already so."""

    model: str
    version: int
    elements: int
    warnings: list[str]
    new: bool


def connect(
    uri: str | None = None,
    username: str = "neo4j",
    password: str = "",
    *,
    home: FileName | None = None,
    author: str | None = None,
    progress: Progress | None = None,
) -> "Workspace":
    """Open the server at `uri`, or the one that NEO4J_URI names, or else the embedded one, which starts by itself."""
    progress = progress or Progress()
    address = Address(uri, username, password) if uri else None if home else address_from_environment()
    database = Database(address or EmbeddedServer(Path(home) if home else None).start(progress))
    schema.migrate(database)
    return Workspace(database, author or running.author(), progress)


class Workspace:
    """The models and runs in one database. Make one with `whatelse.connect`.

    Where a method takes a model, that is a name, `name@version`, or a file, which is imported first.
    """

    def __init__(self, database: Database, author: str, progress: Progress) -> None:
        self._database, self._author, self._progress = database, author, progress
        self._read_model = lru_cache(_MODELS_KEPT)(partial(read_model, database))
        self._reading = threading.Lock()

    def import_files(
        self,
        *files: FileName,
        name: str | None = None,
        message: str | None = None,
        columns: Mapping[str, str] | None = None,
        types: Mapping[str, str] | None = None,
        library: Sequence[FileName] = (),
        two_way: bool = False,
        lenient: bool = False,
    ) -> Imported:
        """Store a model file, or the tables of an inventory, as a model's next version.

        `columns` maps roles to headers, `types` maps texts to component types, and `library` adds files of types.
        """
        self._progress.stage("Reading")
        with explore.no_garbage_collection():
            loaded = reading.load(files, name, columns, types, library, two_way, lenient)
            version, new = self._store(loaded, files, message)
        return Imported(version.model, version.number, version.elements, loaded.warnings, new)

    def models(self) -> Table[Version]:
        """List the latest version of each model."""
        return Table({version.model: version for version in versions.versions_of(self._database)}.values())

    def export(self, model: FileName) -> str:
        """Return a model file, in the core format, that imports to the same model."""
        return to_yaml(to_data(self._model(self._version(model)[0])))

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
        setup = options.setup_of(self._model(version), scenario, changes)
        return self._make(running.Job(version, setup, plan, self._author, str(changes)), source)

    def resume(self, run: str = "latest", **effort: Any) -> Run:
        """Go on with an incomplete run, under the same id. It takes `simulate`'s options from `order` on."""
        opened = self.run(run)._opened
        stored, asked = opened.stored, opened.stored.properties
        if asked["complete"]:
            return Run(opened)
        if "find" in asked:
            raise InputError(f"{stored.id} was a search with --find, which cannot be resumed; run it again")
        plan = Effort(**effort).plan(options.bounds_of(asked.get("deviations"), asked.get("cutoff")))
        version = versions.find_version(self._database, f"{stored.model}@{stored.version}")
        graphs = snapshot.load(runs.read_snapshot(self._database, stored.id))
        settings = asked.get("settings", "")
        return self._make(running.Job(version, opened.setup, plan, self._author, settings, stored.id, graphs))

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
        return explore.forecast(options.setup_of(self._model(self._version(model)[0]), scenario, changes), plan)

    def run(self, id: str = "latest") -> Run:
        """Return a stored run."""
        return self._opened(runs.find_run(self._database, id))

    def runs(self, model: str | None = None) -> Table[Run]:
        """List the runs of a model, or of all, newest first. Their `metrics` leave the terms out."""
        if model is not None:
            model = versions.find_version(self._database, model).model
        return Table(map(self._opened, runs.list_runs(self._database, model)))

    def delete_run(self, id: str) -> str:
        """Delete a run with all its timelines, and return its id."""
        found = runs.find_run(self._database, id).id
        self._progress.stage(f"Deleting {found}")
        runs.delete_run(self._database, found)
        return found

    def cypher(
        self, query: str, parameters: Mapping[str, Any] | None = None, *, max_time: float | str | None = None
    ) -> Table[dict[str, Any]]:
        """Run a read-only query, for at most 30 seconds by default. `$run` is the latest run unless it is given."""
        parameters = dict(parameters or {})
        if "$run" in query and parameters.get("run", "latest") == "latest":
            parameters["run"] = runs.find_run(self._database, "latest").id
        limit = options.seconds(max_time, "--max-time") or console.SECONDS
        return Table(console.run_query(self._database, query, parameters, limit))

    def close(self) -> None:
        """Close the connection. The embedded server stays up."""
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Workspace at {self._database.address.uri}>"

    def _store(self, loaded: reading.Loaded, files: Sequence[FileName], message: str | None) -> tuple[Version, bool]:
        message = message or f"Imported {', '.join(Path(file).name for file in files)}"
        return write_model(self._database, loaded.model, self._author, message, loaded.source, self._progress)

    def _version(self, model: FileName) -> tuple[Version, Document | None]:
        """A stored model wins over a file or folder of the same name, unless the name looks like a file's."""
        path = Path(model).expanduser()
        if isinstance(model, str) and not (path.suffix.lower() in _FILE_SUFFIXES and path.is_file()):
            try:
                return versions.find_version(self._database, model), None
            except InputError:
                if not (path.suffix.lower() in _FILE_SUFFIXES or path.is_file()):
                    raise
        loaded = reading.load([path])
        version, new = self._store(loaded, [path], None)
        for warning in loaded.warnings if new else ():
            self._progress.note(warning)
        return version, loaded.source

    def _model(self, version: Version) -> Model:
        with self._reading, explore.no_garbage_collection():
            return self._read_model(version)

    def _opened(self, stored: StoredRun) -> Run:
        def model() -> Model:
            return self._model(versions.find_version(self._database, f"{stored.model}@{stored.version}"))

        return Run(OpenRun(self._database, stored, model))

    def _make(self, job: running.Job, source: Document | None = None) -> Run:
        with interruptible(self._progress):
            running.make_run(self._database, job, self._progress, source)
        return self.run(job.id)
