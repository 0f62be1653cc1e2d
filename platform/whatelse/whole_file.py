"""Writes a file that appears whole or not at all."""

import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from whatelse.errors import InputError, Problem


@contextmanager
def written_whole(path: Path, *, private: bool = False) -> Iterator[IO[bytes]]:
    """Yield a file that takes its name once the block is through and it is on disk.

    Only its owner can read one that is `private`, or one that replaces such a file.
    """
    try:
        if path.exists() and not path.is_file():  # such as /dev/stdout, which must stay what it is
            with path.open("wb") as stream:
                yield stream
            return
        target = path.resolve()
        mode = 0o600 if private else target.stat().st_mode & 0o777 if target.exists() else 0o666
        partial = target.with_name(f"{target.name[:50]}.{secrets.token_hex(4)}.partial")
        try:
            with open(partial, "x+b", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(Problem(f"cannot be written: {error.strerror}", file=str(path))) from None


def write_whole(path: Path, text: str, *, private: bool = False) -> None:
    """Write text in that way."""
    with written_whole(path, private=private) as file:
        file.write(text.encode())


def refuse_to_replace(path: Path, is_ours: Callable[[Path], bool], what: str) -> None:
    """Raise InputError if something other than `what` is there, since a mistaken name must not cost a file."""
    if path.is_file() and path.stat().st_size and not is_ours(path):
        raise InputError(Problem(f"this file exists, and is not {what}; choose another name", file=str(path)))


def write_page(path: Path, html: str) -> None:
    """Write an HTML file, in place of no other kind."""
    refuse_to_replace(path, lambda old: old.suffix.lower() in (".html", ".htm"), "an HTML file")
    write_whole(path, html)
