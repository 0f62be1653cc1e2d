"""Turns a user's file into text, however it was saved."""

import codecs
from pathlib import Path

from whatelse.errors import InputError, Problem, suggest

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    """Return a file's bytes, refusing one of more than `limit` without reading it all."""
    try:
        with path.open("rb") as file:
            content = b"" if (too_large := path.stat().st_size > limit) else file.read(limit + 1)
    except FileNotFoundError:
        beside = [other.name for other in path.parent.glob(f"*{path.suffix}")] if path.suffix[1:].isalnum() else []
        raise InputError(Problem(f"there is no such file{suggest(path.name, beside)}", file=str(path))) from None
    except OSError as error:
        raise InputError(Problem(f"cannot be read: {error.strerror}", file=str(path))) from None
    if too_large or len(content) > limit:
        raise InputError(Problem(f"the file is too large: the size limit is {limit // 2**20} MB", file=str(path)))
    return content


def decode(content: bytes) -> tuple[str, bool]:
    """Return the text with plain line ends, and whether its encoding had to be guessed as Windows-1252."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2_000]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text, guessed = content.decode(encoding or "utf-8"), False
    except UnicodeDecodeError:
        text, guessed = content.decode(encoding or "cp1252", errors="replace"), True
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n"), guessed
