"""Versions and runs are written under a hidden label until their last transaction. This clears what never got there."""

import os
import socket
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

import psutil

from whatelse.errors import WhatelseError
from whatelse.store.database import Database, Query, Row

_DELETIONS = {
    "_Draft": ("models/delete_elements", "unfinished/delete"),
    "_UnfinishedRun": ("runs/delete_steps", "runs/delete_links", "unfinished/delete"),
}


@cache
def _machine() -> str:
    """Names what shares one table of processes. Two machines, or two containers, may well have one host name."""
    try:
        machine, processes = Path("/etc/machine-id").read_text().strip(), Path("/proc/self/ns/pid").readlink()
    except OSError:
        return f"{socket.gethostname()} {uuid.getnode():x}"
    return f"{socket.gethostname()} {zlib.crc32(machine.encode()):x} {processes}"  # the id itself is to stay private


def owner() -> dict[str, str | int]:
    """The properties by which other commands can tell whether unfinished work is still going on."""
    return {"_host": _machine(), "_pid": os.getpid()}


def is_abandoned(work: Row) -> bool:
    """Whether the command that began some work has died. Of one on another machine, only a day's silence says so."""
    return not _is_alive(work["pid"]) if work["host"] == _machine() else bool(work["stale"])


@contextmanager
def unfinished(database: Database, label: str) -> Iterator[str]:
    """Yield the id of a new hidden node, which is deleted with all that hangs from it if the block fails."""
    sweep(database)
    node = database.query("unfinished/begin", draft=label == "_Draft", owner=owner())[0]["id"]
    try:
        yield node
    except Exception:
        with suppress(WhatelseError):
            renew(database.query, node)
            delete(database, label, node)
        raise


def renew(query: Query, node: str) -> None:
    """Say that work goes on, or raise if it was cleared meanwhile. Its id may then be another node's already."""
    if not query("unfinished/renew", node=node, owner=owner()):
        raise WhatelseError("This took so long that another command cleared it, and nothing was stored; try again")


def delete(database: Database, label: str, node: str) -> None:
    """Delete a hidden node and all that hangs from it, in many small transactions."""
    for name in _DELETIONS[label]:
        database.query(name, node=node)


def sweep(database: Database) -> None:
    """Delete what was left by commands that died: on this machine at once, on any other after a day."""
    for row in database.query("unfinished/list"):
        if is_abandoned(row) and database.query("unfinished/adopt", node=row["id"], pid=row["pid"], owner=owner()):
            delete(database, row["label"], row["id"])


def _is_alive(pid: int) -> bool:
    try:
        return bool(psutil.Process(pid).status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False
