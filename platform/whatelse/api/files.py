"""Reads model files and inventories. Nothing here needs a database."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from whatelse.api import extensions
from whatelse.errors import InputError
from whatelse.library import building
from whatelse.library.catalogue import catalogue
from whatelse.model.definition import Model
from whatelse.model.document import Document, read_document
from whatelse_loaders import inventory

FileName = str | os.PathLike[str]
MODEL_SUFFIXES = (".yaml", ".yml", ".json")


@dataclass(frozen=True)
class Checked:
    """What a sound file holds."""

    model: str
    elements: int
    prompts: int
    outcomes: int
    dependencies: int
    metrics: list[str]
    scenarios: list[str]
    warnings: list[str]


@dataclass(frozen=True)
class Loaded:
    """A checked model, what was assumed or skipped on the way, and its file if it had one."""

    model: Model
    warnings: list[str]
    source: Document | None = None


def check(*files: FileName, **options: Any) -> Checked:
    """Validate a model file or an inventory. Raises InputError, which lists every problem with its file and line.

    The options are those of `Workspace.import_files`.
    """
    loaded = load(files, **options)
    model = loaded.model
    sizes = len(model.elements), len(model.prompts), len(model.outcomes), len(model.dependencies)
    return Checked(model.name, *sizes, list(model.metrics), list(model.scenarios), loaded.warnings)


def json_schema() -> dict[str, Any]:
    """Return the JSON Schema of model files, with which an editor can complete and check them."""
    return building.json_schema(extensions.sections())


def load(
    files: Sequence[FileName],
    name: str | None = None,
    columns: Mapping[str, str] | None = None,
    types: Mapping[str, str] | None = None,
    library: Sequence[FileName] = (),
    two_way: bool = False,
    lenient: bool = False,
) -> Loaded:
    """Read one model file, or the tables of one inventory."""
    paths = [Path(file).expanduser() for file in files]
    known = catalogue([read_document(Path(file).expanduser()) for file in library])
    options = inventory.Options(columns or {}, types or {}, two_way, lenient)
    if not any(map(_is_model_file, paths)):
        return Loaded(*inventory.load(paths, name, known, options))
    if len(paths) > 1:
        raise InputError(f"give one model file, or the tables of one inventory, not {', '.join(map(str, paths))}")
    if options != inventory.Options():
        raise InputError(f"{paths[0]} is a model file; --column, --type, --two-way and --lenient are for inventories")
    document = read_document(paths[0])
    if name is not None and isinstance(document.data, dict):
        document = replace(document, data=document.data | {"name": name})
    return Loaded(*extensions.build(document, known), document)


def _is_model_file(path: Path) -> bool:
    return path.suffix.lower() in MODEL_SUFFIXES
