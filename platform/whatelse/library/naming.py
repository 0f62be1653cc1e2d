"""Makes names, which expressions can use, out of what people have typed."""

import keyword
import re
import unicodedata
import zlib
from collections.abc import Container

_RESERVED = {"now", "true", "false", "min", "max", "abs", "round", "minutes", "hours", "days", *keyword.kwlist}


def name_for(text: str, taken: Container[str], fallback: str = "asset") -> str:
    """Return an identifier for a text that is not among those taken: gen_1a for GEN-1A."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    stem = "_".join(re.findall(r"[a-z0-9]+", plain))[:100] or fallback
    stem = f"{fallback}_{stem}" if stem[0].isdigit() or stem in _RESERVED else stem
    if stem not in taken:
        return stem
    # A hash, unlike a counter, gives an asset the same name in next month's file.
    return name_for(f"{stem}_{zlib.crc32(text.encode()):08x}"[-90:], taken, fallback)
