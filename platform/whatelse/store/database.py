"""A connection to Neo4j that runs the queries in `whatelse.cypher` by name."""

import random
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

import neo4j
from neo4j import exceptions

from whatelse.errors import InputError, WhatelseError
from whatelse.store.embedded import Address

Row = dict[str, Any]
Query = Callable[..., list[Row]]
"""Runs the query with this name, given its parameters as keywords, and returns its rows."""

_Result = TypeVar("_Result")
_MOST_TRIES = 30
# Of the transient errors only these pass by themselves. A query that outgrew the heap would do so again.
_PASSING = ("DeadlockDetected", "LockClientStopped", "Outdated", "DatabaseUnavailable", "ConstraintsChanged")


@cache
def text_of(name: str) -> str:
    """Return the text of a query: `review/flat` is `cypher/review/flat.cypher`."""
    return files("whatelse.cypher").joinpath(f"{name}.cypher").read_text(encoding="utf-8")


class Database:
    """Safe to share between threads."""

    def __init__(self, address: Address) -> None:
        self.address = address
        try:
            self._driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=(address.username, address.password),
                telemetry_disabled=True,
                notifications_min_severity="OFF",
                connection_timeout=10,
                fetch_size=10_000,
            )
        except (exceptions.ConfigurationError, ValueError) as error:
            raise InputError(f'"{address.uri}" is not an address such as bolt://host:7687 ({error})') from None

    def query(self, name: str, /, **parameters: Any) -> list[Row]:
        """Run a query in a transaction of its own, or in several if it says IN TRANSACTIONS."""

        def attempt(session: neo4j.Session) -> list[Row]:
            return _rows(session.run(text_of(name), parameters))

        return self._retrying(attempt)

    def together(self, work: Callable[[Query], _Result]) -> _Result:
        """Call `work` with a way to run queries that take effect all together or not at all. It may be repeated."""

        def attempt(session: neo4j.Session) -> _Result:
            with session.begin_transaction() as transaction:
                return work(lambda name, /, **parameters: _rows(transaction.run(text_of(name), parameters)))

        return self._retrying(attempt)

    @contextmanager
    def session(self, read_only: bool = False) -> Iterator[neo4j.Session]:
        """Open one of the driver's sessions, with its failures put in plain words."""
        mode, uri = neo4j.READ_ACCESS if read_only else neo4j.WRITE_ACCESS, self.address.uri
        try:
            with self._driver.session(database=self.address.database, default_access_mode=mode) as session:
                yield session
        except exceptions.AuthError:
            raise WhatelseError(f"The database at {uri} refused the user name or the password") from None
        except exceptions.Neo4jError as error:
            raise WhatelseError(f"The database at {uri} reports: {error.message}") from error
        except (exceptions.DriverError, OSError) as error:
            raise WhatelseError(f"The database at {uri} does not answer; see `whatelse db status`") from error

    def close(self) -> None:
        self._driver.close()

    def _retrying(self, attempt: Callable[[neo4j.Session], _Result]) -> _Result:
        with self.session() as session:
            for tries in range(1, _MOST_TRIES):
                try:
                    return attempt(session)
                except exceptions.TransientError as error:
                    if not str(error.code).endswith(_PASSING):
                        raise
                    time.sleep(random.uniform(0, 0.05 * tries))
            return attempt(session)


def _rows(result: neo4j.Result) -> list[Row]:
    keys = result.keys()
    return [dict(zip(keys, tuple.__iter__(record), strict=True)) for record in result]
