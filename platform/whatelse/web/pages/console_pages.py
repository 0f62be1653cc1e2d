"""The read-only Cypher console."""

import json
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from starlette.responses import Response

from whatelse.errors import InputError
from whatelse.model.document import typed_value
from whatelse.store import console
from whatelse.store.database import Row
from whatelse.views.spreadsheets import as_csv, inert
from whatelse.web import diagrams
from whatelse.web.accounts import Role
from whatelse.web.diagrams import Diagram, Node
from whatelse.web.rendering import shown
from whatelse.web.routes import Routes
from whatelse.web.visit import Visit, download

routes = Routes()
SECONDS = (10, 30, 60)
_MOST_ROWS_SHOWN, _MOST_NODES = 500, 120


@routes.get("/cypher")
def page(visit: Visit) -> Response:
    about_a_model = visit.text("model") or visit.text("run")
    run = visit.any_run if about_a_model else None
    known = {"run": run.id if run else "", "model": visit.version.model if about_a_model else ""}
    known["metric"] = next(iter(run.metrics), "") if run else ""
    examples = [(text.removeprefix("// ").partition("?")[0] + "?", text) for text in console.examples().values()]
    return visit.page("cypher", examples=examples, known=known, seconds=SECONDS)


@routes.post("/cypher/rows", Role.viewer)
def rows(visit: Visit) -> Response:
    found = _rows(visit)
    cells = [[_cell(value) for value in row.values()] for row in found[:_MOST_ROWS_SHOWN]]
    drawn = _graph(found[:_MOST_ROWS_SHOWN]) if visit.text("view") == "graph" else None
    return visit.piece(
        "cypher_rows", headers=list(found[0]) if found else [], cells=cells, size=len(found), drawn=drawn
    )


@routes.post("/cypher/csv", Role.viewer)
def rows_as_file(visit: Visit) -> Response:
    found = _rows(visit)
    lines = [list(found[0]), *(row.values() for row in found)] if found else []
    cells = ([inert(value) if isinstance(value, str) else _cell(value) for value in line] for line in lines)
    return download(as_csv(cells), "query.csv", "text/csv")


def _rows(visit: Visit) -> Sequence[Row]:
    if not visit.text("query"):
        raise InputError("Write a query, or choose an example.")
    parameters = {key[1:]: typed_value(visit.text(key)) for key in visit.fields if key[:1] == "$" and visit.text(key)}
    return visit.desk.cypher(visit.text("query"), parameters, max_time=min(visit.whole("seconds") or 1e9, SECONDS[-1]))


def _cell(value: Any) -> str:
    return (
        json.dumps(value, ensure_ascii=False)
        if isinstance(value, list | dict)
        else ""
        if value is None
        else shown(value)
    )


def _graph(found: Sequence[Row]) -> Diagram:
    """The nodes of a row or a path are joined in order. A row without nodes joins its texts."""
    nodes: dict[str, Node] = {}
    arrows: list[tuple[str, str]] = []
    for row in found:
        values = list(_flat(list(row.values())))
        chain: list[Any] = [value for value in values if isinstance(value, dict) and "_labels" in value]
        chain = chain or [value for value in values if isinstance(value, str)]
        keys = [json.dumps(each, sort_keys=True) for each in chain]
        nodes |= {key: Node(_caption(each)) for key, each in zip(keys, chain, strict=True)}
        arrows += pairwise(keys)
    return diagrams.diagram(dict(list(nodes.items())[:_MOST_NODES]), arrows)


def _flat(value: Any) -> Iterator[Any]:
    yield from (inner for each in value for inner in _flat(each)) if isinstance(value, list) else (value,)


def _caption(node: Row | str) -> str:
    if isinstance(node, str):
        return node
    named = (str(node[key]) for key in ("label", "name", "outcome", "id") if key in node)
    return next(named, " ".join([*node["_labels"], str(node.get("number", ""))]).strip())
