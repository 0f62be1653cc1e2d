"""Copies the whole database to a file while it is in use.

Versions and runs never change once they show, so each is copied by itself, with no lock. What points at them is
listed first, and so nothing in a backup points at what it lacks.
"""

from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

from whatelse.errors import WhatelseError
from whatelse.progress import Progress
from whatelse.store import backup_file, schema
from whatelse.store.backup_file import Backup
from whatelse.store.database import Database, text_of
from whatelse.whole_file import refuse_to_replace, written_whole


def back_up(database: Database, path: Path, progress: Progress) -> Backup:
    """Write every model, version, run and answer to one file."""
    created, totals = datetime.now(UTC).isoformat(timespec="seconds"), Counter[str]()
    header = {"whatelse_backup": backup_file.FORMAT, "schema": schema.VERSION, "whatelse": version("whatelse")}
    refuse_to_replace(path, backup_file.is_backup, "an earlier backup")
    with written_whole(path, private=True) as file:
        backup_file.append(file, [header | {"created": created}])
        backup_file.append(file, _entries(database, "backup/read_records", totals))
        runs, models = database.query("backup/runs", run=None), database.query("backup/models")
        progress.stage("Backing up", len(runs) + sum(model["latest"] for model in models))
        for model in models:
            backup_file.append(file, _entries(database, "backup/read_model", totals, model=model["name"]))
            for number in range(1, model["latest"] + 1):
                key = {"model": model["name"], "version": number}
                backup_file.append(file, _entries(database, "backup/read_version", totals, **key))
                totals["versions"] += 1
                progress.advance(1)
        for run in runs:
            totals += _append_run(database, file, run["id"])
            progress.advance(1)
        kept = {(model["name"], model["created"]) for model in database.query("backup/models")}
        if gone := [model["name"] for model in models if (model["name"], model["created"]) not in kept]:
            raise WhatelseError(f"{gone[0]} was deleted while it was being backed up; back up again")
        counts = {"models": len(models)} | {key: totals[key] for key in ("versions", "runs", "nodes", "links")}
        backup_file.append(file, [counts])
    return Backup(str(path), created, **counts)


def _append_run(database: Database, file: IO[bytes], id: str) -> Counter[str]:
    """A run that is deleted or resumed while it is read may come out with steps missing, so that copy is cut off."""
    start = file.tell()
    while before := database.query("backup/runs", run=id):
        totals = Counter(runs=1)
        try:
            backup_file.append(file, _entries(database, "backup/read_run", totals, run=id))
            if database.query("backup/runs", run=id) == before:
                return totals
        except WhatelseError:
            if database.query("backup/runs", run=id) == before:
                raise
        file.truncate(file.seek(start))
    return Counter()


def _entries(database: Database, query: str, totals: Counter[str], **parameters: Any) -> Iterator[list[Any]]:
    with database.session(read_only=True) as session:
        for record in session.run(text_of(query), parameters):
            id, kind, properties, target = tuple.__iter__(record)
            entry = [_short(id), kind, {key: backup_file.plain(value) for key, value in properties.items()}]
            totals["nodes" if target is None else "links"] += 1
            yield entry if target is None else [*entry, _short(target)]


def _short(element_id: str) -> str:
    """All nodes of a database share what comes before the last colon."""
    return element_id.rpartition(":")[2]
