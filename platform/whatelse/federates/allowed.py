"""The programs and files that the operator lets models name. The list lies outside every model and the database."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from whatelse.errors import InputError
from whatelse.home import default_home
from whatelse.model.document import read_document
from whatelse.model.keys import TEXT
from whatelse.model.shapes import INVALID, ListOf, MapOf, Record, is_name, quote
from whatelse.model.writing import to_yaml
from whatelse.whole_file import write_whole

_SHAPE = Record({"programs": (MapOf(ListOf(TEXT)), "command lines, by name"), "files": (MapOf(TEXT), "paths, by name")})


@dataclass(frozen=True)
class Allowed:
    """A model gives only a name. The path, the program and all its arguments are the operator's."""

    programs: Mapping[str, Sequence[str]] = field(default_factory=dict)
    files: Mapping[str, str] = field(default_factory=dict)

    def program(self, name: str) -> Sequence[str]:
        if not self.programs.get(name):
            raise _not_allowed("program", name, "-- COMMAND...")
        return self.programs[name]

    def file(self, name: str) -> Path:
        if name not in self.files:
            raise _not_allowed("file", name, "--file PATH")
        if not (path := Path(self.files[name])).is_file():
            raise InputError(f'the allowed file "{name}" is {path}, which is not there')
        return path

    def without(self, name: str) -> "Allowed":
        programs = {other: line for other, line in self.programs.items() if other != name}
        return replace(self, programs=programs, files={key: path for key, path in self.files.items() if key != name})


def location() -> Path:
    """Where the list is kept: WHATELSE_FEDERATES, or else federates.yaml in the whatelse home."""
    return Path(os.environ.get("WHATELSE_FEDERATES") or default_home() / "federates.yaml").expanduser()


def allowed() -> Allowed:
    """Read the list. With no file, nothing is allowed."""
    if not location().exists():
        return Allowed()
    document = read_document(location())
    problems = list(document.problems)
    data = _SHAPE.clean(document.data, (), problems)
    if problems or data is INVALID:
        raise document.error(problems)
    return Allowed(**data)


def write(listed: Allowed) -> None:
    """Replace the list, whole or not at all."""
    path = location()
    data = {"programs": {name: list(line) for name, line in listed.programs.items()}, "files": dict(listed.files)}
    with suppress(OSError):  # writing says what is wrong
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    write_whole(path, to_yaml(data))


def _not_allowed(kind: str, name: str, how: str) -> InputError:
    advice = (
        f"whoever runs this machine can allow it: `whatelse federates allow {name if is_name(name) else 'NAME'} {how}`"
    )
    rule = "" if is_name(name) else f"a model gives the name of a {kind}, never its path; "
    return InputError(f"the {kind} {quote(name)} is not allowed here; {rule}{advice}")
