"""Reads a version of a model back from the graph."""

import base64
import json
import zlib
from operator import itemgetter
from typing import Any

from whatelse.model import keys
from whatelse.model.data import from_data
from whatelse.model.definition import Model, element_of, prompt_of
from whatelse.model.document import Document
from whatelse.store.database import Database, Row
from whatelse.store.versions import Version, located


def read_model(database: Database, version: Version) -> Model:
    """Return the model that a version holds."""
    settings = database.query("models/read_settings", **located(version))[0]
    elements = {
        row["element"]["name"]: _element(row) for row in database.query("models/read_elements", **located(version))
    }
    prompts: dict[str, Row] = {}
    for row in database.query("models/read_prompts", **located(version)):
        name = row["prompt"]["name"]
        prompts[name] = _own_keys(row["prompt"]) | {"outcomes": {}}
        elements[element_of(name)]["prompts"][name.partition(".")[2]] = prompts[name]
    for row in database.query("models/read_outcomes", **located(version)):
        name, outcome = row["outcome"]["name"], _own_keys(row["outcome"])
        outcome["set"] = json.loads(outcome.pop("sets")) if "sets" in outcome else {}
        outcome["schedule"] = [_edge(edge) for edge in _ordered(row["edges"])]
        prompts[prompt_of(name)]["outcomes"][name.rpartition(".")[2]] = outcome
    data = {
        "name": version.model,
        "description": settings["description"],
        "assumptions": settings["assumptions"],
        "parameters": _values(settings["parameters"], "value"),
        "elements": elements,
        "sections": json.loads(settings["sections"] or "{}"),
        "metrics": {m["name"]: _metric(json.loads(m["definition"])) for m in _ordered(settings["metrics"])},
        "scenarios": {s["name"]: json.loads(s["definition"]) for s in _ordered(settings["scenarios"])},
    }
    return from_data(data, [])


def read_source(database: Database, version: Version) -> Document:
    """Return the file that a version came from, as far as it was kept, for the lines in error messages."""
    row = database.query("models/read_source", **located(version))[0]
    return Document(row["file"] or str(version), row["text"] or "")


def read_imported(database: Database, version: Version) -> Model | None:
    """Return an import as it was read, if it was merged with other changes to make this version."""
    if (packed := database.query("models/read_imported", **located(version))[0]["imported"]) is None:
        return None
    data = json.loads(zlib.decompress(base64.b64decode(packed)))
    return from_data(data | {"metrics": {name: _metric(m) for name, m in data.get("metrics", {}).items()}}, [])


def _metric(definition: Row) -> Any:
    return keys.METRIC.clean(definition, (), [])


def _ordered(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=itemgetter("_number")) if len(rows) > 1 else rows


def _values(rows: list[Row], key: str) -> Row:
    return {row["name"]: row[key] for row in _ordered(rows)}


def _own_keys(properties: Row) -> Row:
    return {key: value for key, value in properties.items() if key not in ("name", "_number")}


def _element(row: Row) -> Row:
    element = row["element"]
    return {
        "label": element["label"] if element["_labelled"] else None,
        "properties": {key: element[key] for key in element["_properties"]},
        "parameters": _values(row["parameters"], "value"),
        "states": _values(row["states"], "initial"),
        "prompts": {},
    }


def _edge(properties: Row) -> Row:
    edge = _own_keys(properties)
    return edge | {"with": json.loads(edge["with"])} if "with" in edge else edge
