"""Runs a user's own Cypher so that it can only read the graph, and only for so long."""

import re
import threading
import uuid
from collections.abc import Iterator, Mapping
from concurrent.futures import Future
from importlib.resources import files
from itertools import islice
from typing import Any

import neo4j
from neo4j import exceptions, graph

from whatelse.errors import InputError, LimitError
from whatelse.store.database import Database, Row, text_of

SECONDS = 30.0
MOST_ROWS = 1_000_000
_GRACE = 2.0  # seconds that the server gets to stop by itself

# A read transaction refuses writes, but still runs these operators.
_REFUSED = {
    "LoadCSV": "LOAD CSV reads files and reaches the network",
    "Show": "SHOW looks at the server, not at the graph",
    "Terminate": "it would stop other people's work",
    "StatefulShortestPath": "SHORTEST can run on past any time limit; use shortestPath() instead",
}
_PROCEDURES = re.compile(r"db\.(labels|relationshipTypes|propertyKeys|schema\.\w+)\(")
_BUILT_IN = re.compile(r"(date|datetime|localdatetime|localtime|time|duration|point|vector\.similarity)\.\w+", re.I)
_NOT_CODE = re.compile(r"""(`[^`]*`)|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|//[^\n\r]*|/\*.*?\*/""", re.DOTALL)
_NAMESPACED_CALL = re.compile(r"(?<!\w)\w+(?:\.\w+)+(?=\()")


def examples() -> dict[str, str]:
    """Return the queries that are meant to be copied, by name."""
    names = sorted(file.name.removesuffix(".cypher") for file in (files("whatelse.cypher") / "examples").iterdir())
    return {name: text_of(f"examples/{name}") for name in names}


def run_query(database: Database, text: str, parameters: Mapping[str, Any], seconds: float = SECONDS) -> list[Row]:
    """Return the rows of a read-only query as plain data."""
    _check_functions(text)
    tag, rows = uuid.uuid4().hex, Future[list[Row]]()

    def work() -> None:
        try:
            rows.set_result(_read(database, text, dict(parameters), seconds, tag))
        except Exception as error:
            rows.set_exception(error)

    # The server's own limit does not stop every query, so the wait has a deadline too.
    threading.Thread(target=work, daemon=True).start()
    try:
        return rows.result(seconds + _GRACE)
    except TimeoutError:
        raise _too_long(seconds) from None
    finally:
        if not rows.done():
            database.query("console/terminate", tag=tag)


def _read(database: Database, text: str, parameters: Row, seconds: float, tag: str) -> list[Row]:
    with database.session(read_only=True) as session:
        try:
            _check_plan(session.run(neo4j.Query(f"EXPLAIN {text}", {"tag": tag}, seconds), parameters).consume())
            with session.begin_transaction({"tag": tag}, seconds) as transaction:
                records = list(islice(transaction.run(text, parameters), MOST_ROWS + 1))
                transaction.rollback()
        except exceptions.AuthError:
            raise
        except exceptions.Neo4jError as error:
            if "TimedOut" in str(error.code) or "Terminated" in str(error.code):
                raise _too_long(seconds) from None
            if "Memory" in str(error.code):
                raise LimitError("The query passed the database's memory limit; ask for less") from None
            raise InputError(f"The query failed: {str(error.message).replace('EXPLAIN ', ' ' * 8)}") from None
        except (OverflowError, TypeError) as error:
            raise InputError(f"A parameter cannot be sent to the database: {error}") from None
    if len(records) > MOST_ROWS:
        raise LimitError(f"The query gives more than the limit of {MOST_ROWS:,} rows; add a LIMIT")
    return [{key: _plain(value) for key, value in record.items()} for record in records]


def _check_plan(summary: neo4j.ResultSummary) -> None:
    if summary.query_type != "r" or not summary.plan:
        raise InputError("The query is refused: it is read-only here, and this one writes or manages the database")
    for operator in _operators(summary.plan):
        kind, details = operator["operatorType"], operator["args"].get("Details", "")
        if reason := next((why for start, why in _REFUSED.items() if kind.startswith(start)), None):
            raise InputError(f"The query is refused: {reason}")
        if kind.startswith("ProcedureCall") and not _PROCEDURES.match(details):
            raise InputError(f"The query is refused: the procedure {details.partition('(')[0]} is not allowed")


def _check_functions(text: str) -> None:
    """A team's server may have plug-ins, whose functions and procedures all have a dot in their names."""
    code = re.sub(r"\\u+([0-9a-fA-F]{4})", lambda match: chr(int(match[1], 16)), text)
    code = " ".join(_NOT_CODE.sub(lambda match: match[1] or " ", code).replace("`", "").split())
    for name in _NAMESPACED_CALL.findall(re.sub(r" ?\. ?", ".", code).replace(" (", "(")):
        if not _BUILT_IN.fullmatch(name) and not _PROCEDURES.match(f"{name}("):
            raise InputError(f"The query is refused: {name}() is not allowed")


def _operators(plan: Row) -> Iterator[Row]:
    yield plan
    for child in plan.get("children", ()):
        yield from _operators(child)


def _too_long(seconds: float) -> LimitError:
    advice = "Walking every path takes exponential time; narrow the pattern, or raise --max-time"
    return LimitError(f"The query was stopped at the time limit of {seconds:g} seconds. {advice}.")


def _plain(value: Any) -> Any:
    match value:
        case graph.Node():
            return _plain(dict(value)) | {"_labels": sorted(value.labels)}
        case graph.Relationship():
            return _plain(dict(value)) | {"_type": value.type}
        case graph.Path():
            return [_plain(node) for node in value.nodes]
        case dict():
            return {key: _plain(item) for key, item in value.items()}
        case list():
            return [_plain(item) for item in value]
        case None | bool() | int() | float() | str():
            return value
        case bytes() | bytearray():
            return value.hex()
    return value.iso_format() if hasattr(value, "iso_format") else str(value)
