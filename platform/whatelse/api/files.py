"""Reads model files and inventories. Nothing here needs a database."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from whatelse.api import extensions
from whatelse.collector import no_garbage_collection
from whatelse.errors import InputError
from whatelse.library import building
from whatelse.library.catalogue import Catalogue, catalogue
from whatelse.model.definition import Model
from whatelse.model.document import LARGEST_FILE, Document, parse_document, read_document
from whatelse.model.text import decode, read_bytes
from whatelse_loaders.inventories import reading as inventory
from whatelse_loaders.inventories import template
from whatelse_loaders.inventories.options import Options
from whatelse_loaders.inventories.previews import Preview

FileName = str | os.PathLike[str]
Columns = Mapping[str, str | Sequence[str]]
MODEL_SUFFIXES = (".yaml", ".yml", ".json")
OPEN_PSA_SUFFIX = ".xml"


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


def check(*files: FileName, library: Sequence[FileName] = (), mapping: FileName | None = None) -> Checked:
    """Validate a model file or an inventory. Raises InputError, which lists every problem with its file and line."""
    with no_garbage_collection():
        loaded = load(files, library=library, mapping=mapping)
    model = loaded.model
    sizes = len(model.elements), len(model.prompts), len(model.outcomes), len(model.dependencies)
    return Checked(model.name, *sizes, list(model.metrics), list(model.scenarios), loaded.warnings)


def json_schema() -> dict[str, Any]:
    """Return the JSON Schema of model files, with which an editor can complete and check them."""
    return building.json_schema(extensions.sections())


def write_template(file: FileName, *, library: Sequence[FileName] = ()) -> None:
    """Write a blank inventory to fill in, as a workbook (.xlsx) or as CSV. An existing file is never replaced."""
    template.write(Path(file).expanduser(), _catalogue(library))


def preview(
    *files: FileName,
    name: str | None = None,
    columns: Columns | None = None,
    types: Mapping[str, str] | None = None,
    library: Sequence[FileName] = (),
    two_way: bool = False,
    lenient: bool = False,
    mapping: FileName | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Preview:
    """Say how each column and each type would be read, and store nothing. The options are those of `import_files`.

    What would stop the import is returned among `problems`, beside all that could be read.
    """
    choices: dict[str, Any] = {"columns": columns, "types": types, "two_way": two_way, "lenient": lenient}
    choices |= {"decimal": decimal, "encoding": encoding}
    try:
        paths, layout = _paths(files), _document(mapping)
        if _is_inventory(paths, layout):
            return inventory.preview(paths, name, _catalogue(library), _options(layout, **choices))
        loaded = load(files, name, library=library, mapping=mapping, **choices)
    except InputError as error:
        return Preview(name or "", 0, (), (), (), (), (), error.problems)
    return Preview(loaded.model.name, len(loaded.model.elements), (), (), (), (), tuple(loaded.warnings), ())


def load(
    files: Sequence[FileName],
    name: str | None = None,
    *,
    library: Sequence[FileName] = (),
    mapping: FileName | None = None,
    **choices: Any,
) -> Loaded:
    """Read one model file, the tables of one inventory or of several networks, or Open-PSA files.

    The options are those of `Workspace.import_files`.
    """
    paths, known, layout = _paths(files), _catalogue(library), _document(mapping)
    if _is_inventory(paths, layout):
        return Loaded(*inventory.load(paths, name, known, _options(layout, **choices)))
    if _options(None, **choices) != Options() or (layout and not _maps_networks(layout)):
        subject = "the networks of a mapping" if layout and _maps_networks(layout) else f"the model file {paths[0]}"
        flags = "--column, --type, --mapping, --decimal, --encoding, --two-way and --lenient"
        raise InputError(f"{flags} are for inventories, not for {subject}")
    warnings: list[str] = []
    if layout:
        from whatelse_loaders import networks

        document = networks.load(paths, layout, name)
    elif all(path.suffix.lower() == OPEN_PSA_SUFFIX for path in paths):
        from whatelse_loaders.open_psa import reading as open_psa

        return Loaded(*open_psa.load(paths, name))
    elif len(paths) > 1:
        raise InputError(f"give one model file, or the tables of one inventory, not {', '.join(map(str, paths))}")
    else:
        text, guessed = decode(read_bytes(paths[0], LARGEST_FILE))
        document = parse_document(text, str(paths[0]))
        if guessed:
            warnings = [
                f"{paths[0]}: the file is not UTF-8, so its encoding is taken to be Windows-1252; save it as UTF-8"
            ]
    if name is not None and isinstance(document.data, dict):
        document = replace(document, data=document.data | {"name": name})
    model, assumed = extensions.build(document, known)
    return Loaded(model, warnings + assumed, document)


def _paths(files: Sequence[FileName]) -> list[Path]:
    return [Path(file).expanduser() for file in files]


def _document(file: FileName | None) -> Document | None:
    return None if file is None else read_document(Path(file).expanduser())


def _catalogue(library: Sequence[FileName]) -> Catalogue:
    return catalogue([read_document(path) for path in _paths(library)])


def _options(
    layout: Document | None, columns: Columns | None = None, types: Mapping[str, str] | None = None, **flags: Any
) -> Options:
    headers = {role: [said] if isinstance(said, str) else list(said) for role, said in (columns or {}).items()}
    options = Options(headers, types or {}, **flags)
    return options.over(layout) if layout else options


def _is_inventory(paths: Sequence[Path], layout: Document | None) -> bool:
    others = (*MODEL_SUFFIXES, OPEN_PSA_SUFFIX)
    return not (layout and _maps_networks(layout)) and not any(path.suffix.lower() in others for path in paths)


def _maps_networks(layout: Document) -> bool:
    return isinstance(layout.data, dict) and "networks" in layout.data
