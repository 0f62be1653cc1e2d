"""Finds, lists and deletes stored runs."""

import json
import secrets
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal

from whatelse.engine.totals import Summary
from whatelse.errors import InputError, suggest
from whatelse.model.data import scenario_from
from whatelse.model.definition import Scenario
from whatelse.store import unfinished
from whatelse.store.database import Database, Row


@dataclass(frozen=True)
class StoredRun:
    """A finished run's properties. `tallied` are the metrics and terms that have means over subsets."""

    id: str
    model: str
    version: int
    created: datetime
    properties: Row = field(repr=False)
    metrics: dict[str, Summary] = field(repr=False)
    tallied: tuple[str, ...] = field(repr=False)
    has_terms: bool = field(repr=False)

    @property
    def count(self) -> int:
        return int(Decimal(self.properties["timelines"]))

    @property
    def scenario(self) -> Scenario:
        """The scenario as it was run, with whatever the call changed."""
        return scenario_from(json.loads(self.properties["_scenario"]))


def list_runs(database: Database, model: str | None = None) -> list[StoredRun]:
    """Return the runs of a model, or of all, newest first, with the summaries of their metrics but not of terms."""
    rows = database.query("runs/list", model=model, run=None, limit=2**31, terms=False)
    return [_stored(row, has_terms=False) for row in rows]


def find_run(database: Database, reference: str) -> StoredRun:
    """Return the run with this id, or the `latest`."""
    rows = database.query(
        "runs/list", model=None, run=None if reference == "latest" else reference, limit=1, terms=True
    )
    if not rows:
        near = suggest(reference, [run.id for run in list_runs(database)])
        raise InputError(f'there is no run "{reference}"{near or "; make one with `whatelse simulate MODEL`"}')
    return _stored(rows[0], has_terms=True)


def new_id(database: Database) -> str:
    """Return an id that no run has. Ids are short enough to repeat, and a run replaces any other with its id."""
    while True:
        id = f"run-{secrets.token_hex(4)}"
        if not database.query("runs/list", model=None, run=id, limit=1, terms=False):
            return id


def delete_run(database: Database, run: str) -> None:
    """Delete a run. It is gone at once, and if this is cut off the next write clears what is left."""
    for row in database.query("runs/hide", run=run, owner=unfinished.owner()):
        unfinished.delete(database, "_UnfinishedRun", row["id"])


def read_snapshot(database: Database, run: str) -> bytes:
    """Return what an incomplete run kept in order to be resumed."""
    return b"".join(row["data"] for row in database.query("runs/read_snapshot", run=run))


def _stored(row: Row, has_terms: bool) -> StoredRun:
    run, columns = row["run"], row["columns"]
    metrics = {c["name"]: Summary(c["mean"], c["min"], c["max"], c.get("expected")) for c in columns}
    tallied = tuple(column["name"] for column in columns if column["_tallied"])
    created = run["created"].to_native()
    return StoredRun(run["id"], row["model"], row["version"], created, run, metrics, tallied, has_terms)
