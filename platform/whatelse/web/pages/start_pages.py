"""The first page, and making a model: from files, whose reading can be checked and corrected, or from the demo."""

import os
import re
import secrets
import shutil
import time
from collections import defaultdict
from functools import partial
from importlib.resources import as_file, files
from pathlib import Path
from typing import Any

from starlette.datastructures import UploadFile
from starlette.responses import Response

from whatelse.api import files as reading
from whatelse.api.workspace import Workspace
from whatelse.errors import InputError
from whatelse.web.accounts import Role
from whatelse.web.rendering import link
from whatelse.web.routes import Routes
from whatelse.web.visit import Visit
from whatelse_loaders.inventories.previews import Preview

routes = Routes()
MEGABYTES = 100
_KEPT_FOR = 86_400  # seconds, for files that nobody made a model of


@routes.get("/", None)
def start(visit: Visit) -> Response:
    if not visit.session:
        return visit.piece("sign_in", key=None)
    return visit.page("start", models=sorted(visit.desk.models(), key=lambda v: v.created, reverse=True))


@routes.post("/demo", Role.modeller)
def demo(visit: Visit) -> Response:
    return visit.begin("Running the demo", None, _demo, lambda run: link("/run", run=run))


@routes.post("/upload", Role.modeller, MEGABYTES)
def upload(visit: Visit) -> Response:
    sent = [each for each in visit.fields.getlist("files") if isinstance(each, UploadFile) and each.filename]
    names = [_file_name(each.filename or "") for each in sent]
    if not sent or len(set(names)) < len(names):
        raise InputError("Choose one file or more, each with a name of its own.")
    uploads = Path(visit.site.uploads.name)
    for old in [folder for folder in uploads.iterdir() if time.time() - folder.stat().st_mtime > _KEPT_FOR]:
        shutil.rmtree(old, ignore_errors=True)
    (folder := uploads / secrets.token_hex(16)).mkdir()
    for name, each in zip(names, sent, strict=True):
        with (folder / name).open("wb") as file:
            shutil.copyfileobj(each.file, file)
    return visit.go(link("/upload", id=folder.name))


@routes.get("/upload", Role.modeller)
def reading_of_files(visit: Visit) -> Response:
    folder = _folder(visit)
    preview = visit.aside(partial(_preview, folder, _choices(visit)))
    exists = any(version.model == preview.model for version in visit.desk.models())
    return visit.page("upload", preview=preview, exists=exists, files=sorted(path.name for path in folder.iterdir()))


@routes.post("/import", Role.modeller)
def make_model(visit: Visit) -> Response:
    work = partial(_import, _folder(visit), _choices(visit))
    return visit.begin("Making the model", None, work, lambda model: link("/model", model=model))


def _file_name(sent: str) -> str:
    name = re.sub(r'[\x00-\x1f<>:"|?*]', "_", re.split(r"[/\\]", sent)[-1]).lstrip(".~ ")
    return name.encode()[-200:].decode(errors="ignore") or "upload"


def _folder(visit: Visit) -> Path:
    folder = Path(visit.site.uploads.name, visit.text("id"))
    if not re.fullmatch("[0-9a-f]{32}", visit.text("id")) or not folder.is_dir():
        raise InputError("Those files are no longer here. Drop them in again.")
    return folder


def _choices(visit: Visit) -> dict[str, Any]:
    """The corrections, as options of the import. A field that is blank leaves the reading as it was."""
    columns, types = defaultdict(list), {}
    for key in visit.fields:
        kind, _, text = key.partition(":")
        if kind == "column" and visit.texts(key):
            columns[visit.texts(key)[0]].append(text)
        elif kind == "type" and visit.text(key):
            types[text] = visit.text(key)
    flags = {flag: bool(visit.text(flag)) for flag in ("two_way", "lenient")}
    return {"name": visit.text("name") or None, "columns": dict(columns), "types": types, **flags}


def _files_in(folder: Path) -> tuple[list[str], str | None]:
    """Return the files, and the mapping: a YAML file that comes with tables. Only a process of its own calls this."""
    os.chdir(folder)  # so that messages name the files as their owner knows them
    names = sorted(path.name for path in folder.iterdir())
    layouts = [name for name in names if name.lower().endswith(reading.MODEL_SUFFIXES)]
    mapping = layouts[0] if len(layouts) == 1 < len(names) else None
    return [name for name in names if name != mapping], mapping


def _preview(folder: Path, choices: dict[str, Any], _: Workspace) -> Preview:
    names, mapping = _files_in(folder)
    return reading.preview(*names, mapping=mapping, **choices)


def _import(folder: Path, choices: dict[str, Any], workspace: Workspace) -> str:
    names, mapping = _files_in(folder)
    return workspace.import_files(*names, mapping=mapping, **choices).model


def _demo(workspace: Workspace) -> str:
    with as_file(files("whatelse_loaders") / "demo-campus.csv") as inventory:
        # Whatever a team has made of the demo stays as it is.
        known = any(version.model == inventory.stem for version in workspace.models())
        model = inventory.stem if known else workspace.import_files(inventory).model
    return workspace.simulate(model, deviations=3).id
