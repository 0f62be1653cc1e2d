"""Checks the names and notes that people type."""

from collections.abc import Mapping
from typing import TypeVar

from whatelse.errors import InputError, suggest

LONGEST_NAME, LONGEST_NOTE = 200, 10_000
_Named = TypeVar("_Named")


def checked(text: object, what: str, longest: int = LONGEST_NAME, optional: bool = False) -> str:
    """Return text without the space around it, or refuse it."""
    if not isinstance(text, str) or not (optional or text.strip()):
        raise InputError(f"{what} must be some text, not {text!r}")
    if len(text) > longest:
        raise InputError(f"{what} has {len(text):,} characters; the limit is {longest:,}")
    return text.strip().encode(errors="replace").decode()


def key_of(name: str) -> str:
    """Return what two spellings of one name share."""
    return " ".join(name.casefold().split())


def named(known: Mapping[str, _Named], name: str, model: str, what: str) -> _Named:
    """Return the one with this name, whatever its case."""
    for each, found in known.items():
        if key_of(each) == key_of(name):
            return found
    raise InputError(f'{model} has no {what} "{name}"{suggest(name, known) or f"; see `whatelse {what}s add`"}')
