"""A workspace for one signed-in person. All share one connection, and what has been read through it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from whatelse.api.files import FileName
from whatelse.api.run import Run
from whatelse.api.workspace import Workspace
from whatelse.collector import no_garbage_collection
from whatelse.model.definition import Model
from whatelse.model.document import Document
from whatelse.progress import Progress
from whatelse.store import runs, versions
from whatelse.store.database import Database
from whatelse.store.model_reader import read_model
from whatelse.store.versions import Version
from whatelse.web.memo import Memo
from whatelse.web.outline import Outline, read_outline

_Read = TypeVar("_Read")
_LARGE = 5_000  # elements


@dataclass(frozen=True)
class Shelves:
    """What the desks share."""

    models: Memo = field(default_factory=lambda: Memo(6))
    outlines: Memo = field(default_factory=lambda: Memo(16))
    runs: Memo = field(default_factory=lambda: Memo(8))
    results: Memo = field(default_factory=lambda: Memo(200))


class Desk(Workspace):
    """It also hands out the pieces from which pages are drawn."""

    def __init__(self, database: Database, author: str, shelves: Shelves) -> None:
        super().__init__(database, author, Progress())
        self.database, self.author, self.shelves = database, author, shelves

    def version(self, reference: str) -> Version:
        return versions.find_version(self.database, reference)

    def definition(self, version: Version) -> Model:
        """Return the whole model, which for a large one takes seconds the first time."""
        return self.shelves.models.get(version, lambda: _lasting(read_model, self.database, version))

    def outline(self, version: Version) -> Outline:
        return self.shelves.outlines.get(version, lambda: _lasting(read_outline, self.database, version))

    def run(self, id: str = "latest") -> Run:
        rows = self.database.query("web/run_stamp", run=id)
        if not rows or not rows[0]["plain"]:  # a federate has a state of its own, which two requests must not share
            return super().run(id)
        return self.shelves.runs.get((id, rows[0]["stamp"]), lambda: self._run_of(runs.find_run(self.database, id)))

    def _model(self, version: Version) -> Model:
        return self.definition(version)

    def _version(self, model: FileName) -> tuple[Version, Document | None]:
        """What a browser sends is never the name of a file on the server."""
        return self.version(str(model)), None


def _lasting(read: Callable[[Database, Version], _Read], database: Database, version: Version) -> _Read:
    """The collector would stop every page to walk a large model."""
    with no_garbage_collection(lasting=version.elements > _LARGE):
        return read(database, version)
