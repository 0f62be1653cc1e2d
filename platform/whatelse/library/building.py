"""Turns the data of a model file into a checked model in the core format."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from whatelse.errors import InputError, Problem, some
from whatelse.library import crews, forms, keys
from whatelse.library.assets import Asset, assets_in
from whatelse.library.catalogue import Catalogue
from whatelse.library.expansion import Expansion
from whatelse.library.following import begin_with
from whatelse.library.network import Network, wire
from whatelse.model.checks import check
from whatelse.model.data import Data, from_data
from whatelse.model.definition import Model
from whatelse.model.document import Document
from whatelse.model.keys import FORMAT
from whatelse.model.shapes import Record, Shape

Sections = Mapping[str, tuple[Shape, str]]
"""Further top-level keys, each with its shape and meaning. A model keeps them as they were written."""

_NO_SECTIONS: Sections = {}
_NAMED = 3


def from_document(document: Document, known: Catalogue, sections: Sections = _NO_SECTIONS) -> tuple[Model, list[str]]:
    """Return a file's model and the defaults that it relies on, or raise every problem in it at once."""
    if not isinstance(document.data, dict):
        advice = f'a model file starts with "whatelse: {FORMAT}", and then has elements, metrics and scenarios'
        raise InputError(Problem(f"this is not a model; {advice}", file=document.file, line=1))
    problems = list(document.problems)
    if document.data.get("whatelse") is None:
        problems.append(Problem(f'the key "whatelse" is missing; start the file with "whatelse: {FORMAT}"'))
    data = {"name": Path(document.file).stem} | Record({**keys.MODEL.keys, **sections}).clean(
        document.data, (), problems
    )
    data["sections"] = {key: document.data[key] for key in sections if key in data}
    known = known.adding(data.get("types", {}), ("types",), problems)
    data["sections"] |= kept_types(known)
    assets = assets_in(data.setdefault("elements", {}), known, problems)
    model, assumed = from_assets(data, assets, wire(assets), problems)
    if problems := problems + check(model):
        raise document.error(problems)
    return model, assumed


def from_assets(
    data: Data, assets: dict[str, Asset], network: Network, problems: list[Problem]
) -> tuple[Model, list[str]]:
    """Return the model, not yet checked, with its typed elements written out, and the defaults that it relies on."""
    jobs = crews.take_jobs(data["elements"], {name: asset.type for name, asset in assets.items()}, problems)
    expansion, assumed = Expansion(data["elements"], assets, network, jobs), []
    for (kind, key), (default, names) in expansion.defaults().items():
        if basis := default.get("source") or (default.get("assumption") and f"assumed: {default['assumption']}"):
            who = some([assets[name].data.get("label", name) for name in names], _NAMED)
            assumed.append(
                f"{who} ({kind}): {key} is {default['value']}, {default.get('means', 'by default')} ({basis})."
            )
    stated = data.get("assumptions", [])
    data = data | {"elements": expansion.elements(), "assumptions": stated + [a for a in assumed if a not in stated]}
    begin_with(data, expansion.beginnings())
    forms.expand(data, problems)
    return from_data(data, problems), assumed


def kept_types(known: Catalogue) -> Data:
    """Return the section in which a model keeps the user's own types, so that more can be attached to it later."""
    return {"types": known.added} if known.added else {}


def json_schema(sections: Sections) -> dict[str, Any]:
    """Return the JSON Schema of a model file."""
    file = Record({**keys.MODEL.keys, **sections}, required=("whatelse",))
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "whatelse model", **file.schema()}
