"""What the operator lets models name. It is not a part of `Workspace`, so that no server offers it to its users."""

import os
import shutil
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from whatelse.errors import InputError, suggest
from whatelse.federates import allowed, kinds
from whatelse.model.shapes import is_name


def listing() -> dict[str, Any]:
    """Return the kinds of federate, and the programs and files that are allowed."""
    listed = allowed.allowed()
    return {"list": str(allowed.location()), "kinds": kinds.installed()} | vars(listed)


def allow(name: str, file: Path | None, command: Sequence[str]) -> None:
    """Let models name a file or a command line. Paths are kept in full, so they mean the same from any folder."""
    if not is_name(name):
        raise InputError(f'"{name}" is not a name; use letters, digits and _, and start with a letter')
    if (file is None) == (not command):
        raise InputError("give either --file PATH, or -- and then a command")
    listed = allowed.allowed().without(name)
    if file is not None:
        if not (path := file.expanduser()).is_file():
            raise InputError(f"{file}: there is no such file")
        allowed.write(replace(listed, files={**listed.files, name: str(path.resolve())}))
        return
    if (program := shutil.which(command[0])) is None:
        raise InputError(f'there is no program "{command[0]}"')
    # A virtual environment's Python is a link, and is another Python once that is followed.
    arguments = (str(Path(each).resolve()) if os.path.isfile(each) else each for each in command[1:])  # noqa: PTH113
    line = [str(Path(program).absolute()), *arguments]
    allowed.write(replace(listed, programs={**listed.programs, name: line}))


def forbid(name: str) -> None:
    """Take a name off the list."""
    listed = allowed.allowed()
    if name not in (known := [*listed.programs, *listed.files]):
        raise InputError(f'nothing is allowed under the name "{name}"{suggest(name, known)}')
    allowed.write(listed.without(name))
