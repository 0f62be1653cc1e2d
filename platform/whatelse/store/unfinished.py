"""Versions and runs are written under a hidden label until their last transaction. This clears what never got there."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

from whatelse.errors import WhatelseError
from whatelse.store.database import Database

_DELETIONS = {
    "_Draft": ("models/delete_elements", "unfinished/delete"),
    "_UnfinishedRun": ("runs/delete_steps", "runs/delete_links", "unfinished/delete"),
}


def owner() -> dict[str, str | int]:
    """The properties by which other commands can tell whether unfinished work is still going on."""
    return {"_host": socket.gethostname(), "_pid": os.getpid()}


@contextmanager
def unfinished(database: Database, label: str) -> Iterator[str]:
    """Yield the id of a new hidden node, which is deleted with all that hangs from it if the block fails."""
    sweep(database)
    node = database.query("unfinished/begin", draft=label == "_Draft", owner=owner())[0]["id"]
    try:
        yield node
    except Exception:
        with suppress(WhatelseError):
            delete(database, label, node)
        raise


def delete(database: Database, label: str, node: str) -> None:
    """Delete a hidden node and all that hangs from it, in many small transactions."""
    for name in _DELETIONS[label]:
        database.query(name, node=node)


def sweep(database: Database) -> None:
    """Delete what was left by commands that died: on this machine at once, on any other after a day."""
    for row in database.query("unfinished/list"):
        dead = row["stale"] or (row["host"] == socket.gethostname() and not _is_alive(row["pid"]))
        if dead and database.query("unfinished/adopt", node=row["id"], pid=row["pid"], owner=owner()):
            delete(database, row["label"], row["id"])


def _is_alive(pid: int) -> bool:
    try:
        return bool(psutil.Process(pid).status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False
