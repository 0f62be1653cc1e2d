"""What every part of a workspace needs: the database, and finding a model or a run in it."""

import threading
from functools import lru_cache, partial
from pathlib import Path

from whatelse.api import files as reading
from whatelse.api.files import FileName
from whatelse.api.next_version import store_import
from whatelse.api.options import Changes, doubts, setup_of
from whatelse.api.run import Run, opened
from whatelse.api.sampled_run import SampledRun
from whatelse.collector import no_garbage_collection
from whatelse.engine.setup import Setup
from whatelse.errors import InputError
from whatelse.model.definition import Model
from whatelse.model.document import Document
from whatelse.progress import Progress
from whatelse.review.open_run import OpenRun
from whatelse.sampling.storing import OpenSample
from whatelse.store import runs, versions
from whatelse.store.database import Database
from whatelse.store.model_reader import read_model
from whatelse.store.runs import StoredRun
from whatelse.store.versions import Version

_MODELS_KEPT = 4
_FILE_SUFFIXES = (*reading.MODEL_SUFFIXES, ".csv", ".tsv", ".xlsx")


class Connection:
    """The base of `Workspace`, whose methods are kept in one file for each job."""

    def __init__(self, database: Database, author: str, progress: Progress) -> None:
        self._database, self._author, self._progress = database, author, progress
        self._read_model = lru_cache(_MODELS_KEPT)(partial(read_model, database))
        self._reading = threading.Lock()

    def run(self, id: str = "latest") -> Run:
        """Return a stored run."""
        return self._run_of(runs.find_run(self._database, id))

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
        imported = store_import(self, loaded, [path], None)
        for warning in imported.warnings if imported.new else ():
            self._progress.note(warning)
        return versions.find_version(self._database, f"{imported.model}@{imported.version}"), loaded.source

    def _model(self, version: Version) -> Model:
        with self._reading, no_garbage_collection():
            return self._read_model(version)

    def _run_of(self, stored: StoredRun) -> Run:
        run = self._open_stored(stored)
        return SampledRun(run) if isinstance(run, OpenSample) else Run(run)

    def _open_stored(self, stored: StoredRun) -> OpenRun:
        def model() -> Model:
            return self._model(versions.find_version(self._database, f"{stored.model}@{stored.version}"))

        kind = OpenSample if "sampled" in stored.properties else OpenRun
        return kind(self._database, stored, model)

    def _setup(self, model: Model, scenario: str | None, changes: Changes) -> Setup:
        setup = setup_of(model, scenario, changes)
        for doubt in doubts(model, changes.set):
            self._progress.note(doubt)
        return setup

    def _open(self, run: Run | str) -> OpenRun:
        return opened(self.run(run) if isinstance(run, str) else run)


def definition(workspace: Connection, model: FileName) -> Model:
    """Return a stored model itself, for whatelse's own commands."""
    return workspace._model(workspace._version(model)[0])
