"""Writes rows in batches, from two threads, while the caller makes the next ones."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from typing import Any

from whatelse.store.database import Database, Row

ROWS_IN_A_BATCH = 4_000
_THREADS = 2


def write_batches(database: Database, name: str, batches: Iterable[Row]) -> list[str]:
    """Run a query once for each set of parameters. Return, in order, the `ids` of the nodes that it made."""
    ids: list[str] = []
    pending: deque[Future[list[Row]]] = deque()

    def collect() -> None:
        for row in pending.popleft().result():
            ids.extend(row["ids"])

    with ThreadPoolExecutor(_THREADS) as threads:
        for parameters in batches:
            pending.append(threads.submit(database.query, name, **parameters))
            if len(pending) > _THREADS:
                collect()
        while pending:
            collect()
    return ids


def write_rows(database: Database, name: str, rows: Iterable[Any], **parameters: Any) -> list[str]:
    """Run a query on `$rows`, a batch at a time."""
    return write_batches(database, name, ({"rows": batch, **parameters} for batch in _batched(iter(rows))))


def _batched(rows: Iterator[Any]) -> Iterator[list[Any]]:
    while batch := list(islice(rows, ROWS_IN_A_BATCH)):
        yield batch
