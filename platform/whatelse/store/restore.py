"""Loads a backup into a database without models. Nothing shows until the last transaction.

Each batch of nodes is written together with a receipt that lists them, by which a restore that failed is taken back.
"""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from whatelse.errors import InputError, Problem, WhatelseError
from whatelse.progress import Progress
from whatelse.store import backup_file, schema, unfinished
from whatelse.store.backup_file import Backup
from whatelse.store.batches import ROWS_IN_A_BATCH
from whatelse.store.database import Database, Query, Row

_BYTES_IN_A_BATCH = 4 * 2**20
_SHOWN_LAST = {"Model", "Version", "Run"}
_TABLES = """
    CREATE TABLE node (old TEXT PRIMARY KEY, labels TEXT, properties TEXT);
    CREATE TABLE link (source TEXT, type TEXT, properties TEXT, target TEXT);
    CREATE TABLE made (old TEXT PRIMARY KEY, new TEXT) WITHOUT ROWID;
"""
_NODES = "SELECT labels, properties, old FROM node ORDER BY labels, rowid"
# A link to what was added while the backup ran has no target here, and is dropped.
_LINKS = """
    SELECT type, properties, source.new, target.new FROM link
    JOIN made AS source ON source.old = link.source JOIN made AS target ON target.old = link.target
    ORDER BY type, link.rowid
"""


def restore(database: Database, path: Path, progress: Progress) -> Backup:
    """Check the whole file, and then load it."""
    _need_no_models(database.query)
    # An unnamed SQLite database is a private file that deletes itself, which keeps memory flat.
    with closing(sqlite3.connect("")) as stage:
        progress.stage("Checking the backup")
        header, backup = _staged(stage, path)
        _take_back(database, own=False)
        progress.stage("Restoring", backup.nodes + backup.links)
        try:
            hidden = _write_nodes(database, stage, progress)
            for kind, rows in _batches(stage.execute(_LINKS)):
                database.query("backup/write_links", type=kind, rows=rows)
                progress.advance(len(rows))

            def publish(query: Query) -> None:
                _need_no_models(query)
                query("backup/publish", rows=hidden, owner=unfinished.owner())

            database.together(publish)
        except BaseException:
            with suppress(WhatelseError):
                _take_back(database, own=True)
            raise
    schema.migrate(database, since=header["schema"])
    return backup


def _need_no_models(query: Query) -> None:
    if models := query("backup/models"):
        advice = "restore into an empty one, by setting WHATELSE_HOME to a new folder"
        raise InputError(f"this database already holds models, such as {models[0]['name']}; {advice}")


def _staged(stage: sqlite3.Connection, path: Path) -> tuple[Row, Backup]:
    entries = backup_file.read(path)
    header, totals = next(entries), {}
    try:
        stage.executescript(_TABLES)
        for entry in entries:
            if isinstance(entry, dict):
                totals = entry
                continue
            backup_file.values(entry[2])
            if len(entry) == 3:
                stage.execute("INSERT INTO node VALUES (?, ?, ?)", (entry[0], *map(json.dumps, entry[1:])))
            else:
                stage.execute("INSERT INTO link VALUES (?, ?, ?, ?)", (*entry[:2], json.dumps(entry[2]), entry[3]))
        return header, Backup(str(path), header["created"], **totals)
    except (ValueError, KeyError, TypeError, sqlite3.IntegrityError) as error:
        raise InputError(Problem(f"the backup is damaged ({error})", file=str(path))) from None
    except sqlite3.OperationalError as error:
        raise WhatelseError(f"The backup could not be unpacked ({error}); set TMPDIR to a folder with room") from None


def _write_nodes(database: Database, stage: sqlite3.Connection, progress: Progress) -> list[tuple[str, list[str]]]:
    """Return the nodes that are still to get their labels."""
    hidden = []
    for kind, rows in _batches(stage.execute(_NODES)):
        labels = json.loads(kind)
        waits = not _SHOWN_LAST.isdisjoint(labels)
        parameters = {"labels": ["_Restoring"] if waits else labels, "rows": [row[0] for row in rows]}
        ids = database.query("backup/write_nodes", owner=unfinished.owner(), **parameters)[0]["ids"]
        stage.executemany("INSERT INTO made VALUES (?, ?)", zip((row[1] for row in rows), ids, strict=True))
        hidden += [(id, labels) for id in ids if waits]
        progress.advance(len(rows))
    return hidden


def _batches(rows: Iterator[tuple[Any, ...]]) -> Iterator[tuple[str, list[list[Any]]]]:
    """Yield rows of one kind at a time, each as its properties and the rest."""
    batch: list[list[Any]] = []
    last, size = "", 0
    for kind, properties, *rest in rows:
        if batch and (kind != last or size > _BYTES_IN_A_BATCH or len(batch) >= ROWS_IN_A_BATCH):
            yield last, batch
            batch, size = [], 0
        batch.append([backup_file.values(json.loads(properties)), *rest])
        last, size = kind, size + len(properties)
    if batch:
        yield last, batch


def _take_back(database: Database, own: bool) -> None:
    """Delete what this process has restored so far, or else what one that died left behind."""
    for row in database.query("backup/receipts"):
        mine = {"_host": row["host"], "_pid": row["pid"]} == unfinished.owner()
        if mine or (not own and unfinished.is_abandoned(row)):
            database.query("backup/take_back", receipt=row["id"])
