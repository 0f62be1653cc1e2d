"""Stores a model as the next version of its name: the event graph and the dependency network, as nodes."""

import base64
import hashlib
import json
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from typing import Any

from whatelse.library.dependencies import kinds_of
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


@dataclass(frozen=True)
class Draft:
    """A model that is to be its name's next version, with what `Version` records of how it came about."""

    model: Model
    message: str
    kind: str = "import"
    question: str | None = None
    based_on: int | None = None
    renamed: Mapping[str, list[str]] = field(default_factory=dict)
    undoes: int | None = None
    source: Document | None = None
    origin: str | None = None
    """For an import: a text that it shares with the later imports of the same file or inventory."""
    imported: Model | None = None
    """For an import that was merged: the model as it was read."""


def digest_of(model: Model) -> str:
    """Return a hash that two models share only if they are the same."""
    return hashlib.sha256(json.dumps(to_data(model)).encode()).hexdigest()


def write_next(
    database: Database, name: str, propose: Callable[[list[Version]], Draft | None], author: str, progress: Progress
) -> tuple[Version, bool]:
    """Store what `propose` makes of a model's versions so far. Return the latest version, and whether it is new.

    The model is locked from before `propose` until the version shows, so writers take turns and none works in vain.
    Readers do not wait. The lock ends with its transaction, also when the client dies.
    """
    with ExitStack() as drafts:  # a failed draft can only be deleted once the transaction has let go of it

        def write(query: Query) -> tuple[int, bool]:
            latest: int = query("models/lock", model=name)[0]["number"]
            if (draft := propose(versions_of(database, name))) is None:
                return latest, False
            node = drafts.enter_context(unfinished.unfinished(database, "_Draft"))
            _write_contents(database, draft.model, node, progress)
            unfinished.renew(query, node)
            query("models/publish", model=name, draft=node, number=latest + 1, properties=_properties(draft, author))
            return latest + 1, True

        number, new = database.together(write)
    return find_version(database, f"{name}@{number}"), new


def _properties(draft: Draft, author: str) -> Row:
    model, source = draft.model, draft.source
    return {
        "author": author,
        "message": draft.message,
        "kind": draft.kind,
        "question": draft.question,
        "based_on": draft.based_on,
        "undoes": draft.undoes,
        "description": model.description,
        "assumptions": list(model.assumptions),
        "elements": len(model.elements),
        "_digest": digest_of(model),
        "_renamed": json.dumps(draft.renamed),
        "_sections": json.dumps(model.sections),
        "_file": source.file if source else None,
        "_text": source.text if source and len(source.text) <= _LONGEST_SOURCE else None,
        "_origin": draft.origin,
        "_imported": draft.imported and _packed(draft.imported),
    }


def _packed(model: Model) -> str:
    data = to_data(replace(model, sections={})) | {"sections": model.sections}
    return base64.b64encode(zlib.compress(json.dumps(data).encode())).decode()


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
    write("dependencies", ((ids[one], ids[other], kind) for (one, other), kind in kinds_of(model).items()))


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
