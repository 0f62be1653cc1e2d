"""A connection to Neo4j that runs the queries in `whatelse.cypher` by name."""

import random
import re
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
_OLDEST_SERVER = (5, 26)
_MOST_TRIES = 30
# Of the transient errors only these pass by themselves. A query that outgrew the heap would do so again.
_PASSING = ("DeadlockDetected", "Outdated", "DatabaseUnavailable", "ConstraintsChanged")


@cache
def text_of(name: str) -> str:
    """Return the text of a query: `review/flat` is `cypher/review/flat.cypher`."""
    return files("whatelse.cypher").joinpath(f"{name}.cypher").read_text(encoding="utf-8")


class Database:
    """Safe to share between threads."""

    def __init__(self, address: Address) -> None:
        self.address = address
        # In a cluster, bookmarks keep a read from going to a server that has not yet seen our own last write.
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager() if address.uri.startswith("neo4j") else None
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
            with self._driver.session(
                database=self.address.database, default_access_mode=mode, bookmark_manager=self._bookmarks
            ) as session:
                yield session
        except exceptions.AuthError:
            raise WhatelseError(f"The database at {uri} refused the user name or the password") from None
        except exceptions.Neo4jError as error:
            raise WhatelseError(f"The database at {uri} reports: {error.message}") from error
        except (exceptions.DriverError, OSError) as error:
            reason = str(error).strip().splitlines()[-1:] or [type(error).__name__]
            advice = "see `whatelse db status`"
            raise WhatelseError(f"The database at {uri} does not answer ({reason[0]}); {advice}") from error

    def check_server(self) -> None:
        """Refuse a Neo4j that is too old for the queries, before anything is written to it."""
        with self.session() as session:
            check_agent(session.run("RETURN 1").consume().server.agent)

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


def check_agent(agent: str) -> None:
    """Refuse a server by what it calls itself. One that gives no version, or a hosted one, is taken on trust."""
    found = re.fullmatch(r"Neo4j/([0-9]+)\.([0-9]+)\.[0-9]+", agent)
    if found and (int(found[1]), int(found[2])) < _OLDEST_SERVER:
        raise WhatelseError("The database is {}, and whatelse needs {}.{} or later".format(agent, *_OLDEST_SERVER))


def _rows(result: neo4j.Result) -> list[Row]:
    keys = result.keys()
    return [dict(zip(keys, tuple.__iter__(record), strict=True)) for record in result]
