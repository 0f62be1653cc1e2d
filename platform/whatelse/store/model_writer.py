"""Stores a model as the next version of its name: the event graph and the dependency network, as nodes."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from whatelse.model.data import piece_to_data, to_data
from whatelse.model.definition import Edge, Element, Model, Outcome, element_of, prompt_of
from whatelse.model.document import Document
from whatelse.model.values import Value
from whatelse.progress import Progress
from whatelse.store import unfinished
from whatelse.store.batches import write_rows
from whatelse.store.database import Database, Query, Row
from whatelse.store.versions import Version, find_version, versions_of

_LONGEST_SOURCE = 1_000_000  # characters of a model's file that are kept, to give lines in the errors of its runs

Guard = Callable[[Query, int], None]
"""Called under the model's lock with its latest number, just before a version is added. It may raise to refuse."""


def digest_of(model: Model) -> str:
    """Return a hash that two models share only if they are the same."""
    return hashlib.sha256(json.dumps(to_data(model)).encode()).hexdigest()


def write_model(
    database: Database,
    model: Model,
    author: str,
    message: str,
    source: Document | None = None,
    progress: Progress | None = None,
    guard: Guard | None = None,
) -> tuple[Version, bool]:
    """Return the model's latest version and whether it is new; it is not if the model was already so."""
    digest, earlier = digest_of(model), versions_of(database, model.name)
    if earlier and earlier[-1].digest == digest:
        return earlier[-1], False
    properties = {
        "author": author,
        "message": message,
        "description": model.description,
        "assumptions": list(model.assumptions),
        "elements": len(model.elements),
        "_digest": digest,
        "_sections": json.dumps(model.sections),
        "_file": source.file if source else None,
        "_text": source.text if source and len(source.text) <= _LONGEST_SOURCE else None,
    }
    with unfinished.unfinished(database, "_Draft") as draft:
        _write_contents(database, model, draft, progress or Progress())

        def publish(query: Query) -> tuple[int, bool]:
            latest = query("models/lock", model=model.name)[0]
            if latest["digest"] == digest:
                return latest["number"], False
            if guard:
                guard(query, latest["number"])
            query("models/publish", model=model.name, draft=draft, number=latest["number"] + 1, properties=properties)
            return latest["number"] + 1, True

        number, new = database.together(publish)
    if not new:
        unfinished.delete(database, "_Draft", draft)
    return find_version(database, f"{model.name}@{number}"), new


def _write_contents(database: Database, model: Model, draft: str, progress: Progress) -> None:
    progress.stage("Storing the model", 5)

    def write(name: str, rows: Iterator[Any]) -> list[str]:
        found = write_rows(database, f"models/write_{name}", rows, draft=draft)
        progress.advance(1)
        return found

    database.query(
        "models/write_settings",
        draft=draft,
        parameters=_values(model.parameters),
        metrics=_definitions(model.metrics, ("better", "label", "unit")),
        scenarios=_definitions(model.scenarios, ("description",)),
    )
    numbers = model.numbers
    elements = (_element(name, element, numbers[name]) for name, element in model.elements.items())
    ids = dict(zip(model.elements, write("elements", elements), strict=True))
    prompts = (
        (ids[element_of(name)], _named(name, numbers, says=p.says, takes=list(p.takes) or None, quiet=p.quiet or None))
        for name, p in model.prompts.items()
    )
    ids |= zip(model.prompts, write("prompts", prompts), strict=True)
    outcomes = ((ids[prompt_of(name)], _outcome(name, outcome, numbers)) for name, outcome in model.outcomes.items())
    ids |= zip(model.outcomes, write("outcomes", outcomes), strict=True)
    write("edges", ((ids[name], ids[edge.prompt], _edge(edge, n)) for n, (name, edge) in enumerate(model.edges())))
    write("dependencies", ((ids[dependent], ids[other]) for dependent, other in model.dependencies))


def _named(name: str, numbers: Mapping[str, int], **properties: Any) -> Row:
    return {"name": name, "_number": numbers[name]} | {key: v for key, v in properties.items() if v is not None}


def _element(name: str, element: Element, number: int) -> Row:
    own = {"name": name, "label": name if element.label is None else element.label, "_number": number}
    order = {"_labelled": element.label is not None, "_properties": list(element.properties)}
    return {
        "properties": {**element.properties, **own, **order},
        "states": _values(element.states, "initial"),
        "parameters": _values(element.parameters),
    }


def _outcome(name: str, outcome: Outcome, numbers: Mapping[str, int]) -> Row:
    sets = json.dumps(outcome.sets, ensure_ascii=False) if outcome.sets else None
    return _named(name, numbers, when=outcome.when, probability=outcome.probability, sets=sets, says=outcome.says)


def _edge(edge: Edge, number: int) -> Row:
    data: Row = piece_to_data(edge)
    del data["prompt"]
    return data | {"_number": number} | ({"with": json.dumps(data["with"])} if "with" in data else {})


def _values(values: Mapping[str, Value], key: str = "value") -> list[Row]:
    return [{"name": name, key: value, "_number": number} for number, (name, value) in enumerate(values.items())]


def _definitions(pieces: Mapping[str, Any], shown: tuple[str, ...]) -> list[Row]:
    return [
        {"name": name, "_number": number, "definition": json.dumps(piece_to_data(piece), ensure_ascii=False)}
        | {key: getattr(piece, key) for key in shown}
        for number, (name, piece) in enumerate(pieces.items())
    ]
