"""When two ids are the same, and the ways in which one cell can name several."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from whatelse_loaders.quantities import is_nothing

_DASHES = dict.fromkeys(range(0x2010, 0x2016), "-")
_LIST = re.compile(r"[;|,\n]")
_SPLITS = (re.compile(r"[;\n]"), _LIST, re.compile(r"[;|,\n/+&]| and | or ", re.IGNORECASE), re.compile(r"[\s;|,]"))
_REMARK = re.compile(r"\s*\([^()]*\)")


def key_of(text: str) -> str:
    """Ids are the same whatever their letter case, and whichever dash a word processor put in."""
    key = text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold().translate(_DASHES)
    return key.replace("\n", " ")


def readings(cell: str) -> Iterator[list[str]]:
    """Yield the lists of ids that a cell could be: first the whole cell, so that an id with a comma is never split."""
    yield [cell]
    if cell.endswith(".0"):  # a data frame makes floats of a column of whole numbers that has gaps
        yield [cell.removesuffix(".0")]
    for text in dict.fromkeys((cell, _REMARK.sub("", cell))):  # "GRID (normal); GEN-1 (standby)"
        for split in _SPLITS:
            yield _pieces(split.split(text))


def listed_in(cell: str) -> list[str]:
    """Return the ids in a cell, split only where a list surely is."""
    return _pieces(_LIST.split(cell))


def joined_in(cell: str) -> list[str]:
    """Return the ids in a cell, split also at "/", "+", "and" and their like."""
    return _pieces(_SPLITS[2].split(cell))


def keys_named(cells: Iterable[str]) -> set[str]:
    """Return the key of every id that the cells could name."""
    return {key_of(text) for cell in set(cells) for text in (cell, *joined_in(cell))}


def _pieces(parts: Iterable[str]) -> list[str]:
    return [piece for part in parts if not is_nothing(piece := part.strip())]
