"""Writes plain data as YAML that reads back the same, and that a person would not mind editing."""

import json
import re
from collections.abc import Iterator
from typing import Any

from whatelse.model.document import scalar

_WIDTH = 110
_NEEDS_NO_QUOTES = re.compile(r"\w([\w .+*/%<>=!()'-]*[\w)'])?", re.ASCII)
# Text in YAML 1.2, but an editor or another tool may still follow 1.1.
_BOOLEAN_ELSEWHERE = {"y", "n", "yes", "no", "on", "off"}


def to_yaml(data: dict[str, Any]) -> str:
    """Return the data as YAML: blocks for the structure, and one line for whatever fits on one."""
    return "".join(f"{line}\n" for line in _block(data, ""))


def _block(data: dict[str, Any] | list[Any], indent: str) -> Iterator[str]:
    items = (
        ((f"{_line(key)}:", value) for key, value in data.items())
        if isinstance(data, dict)
        else (("-", value) for value in data)
    )
    for head, value in items:
        if not value or not isinstance(value, dict | list):
            yield f"{indent}{head} {_line(value)}"
        elif _is_flat(value, head == "-") and len(line := f"{indent}{head} {_line(value)}") <= _WIDTH:
            yield line
        else:
            yield f"{indent}{head}"
            yield from _block(value, f"{indent}  ")


def _is_flat(data: dict[str, Any] | list[Any], one_more_level: bool) -> bool:
    values = data.values() if isinstance(data, dict) else data
    return all(not isinstance(v, dict | list) or (one_more_level and _is_flat(v, False)) for v in values)


def _line(data: Any) -> str:
    if isinstance(data, dict):
        return f"{{{', '.join(f'{_line(key)}: {_line(value)}' for key, value in data.items())}}}"
    if isinstance(data, list):
        return f"[{', '.join(map(_line, data))}]"
    if not isinstance(data, str):
        return json.dumps(data)
    if _NEEDS_NO_QUOTES.fullmatch(data) and scalar(data) == data and data.lower() not in _BOOLEAN_ELSEWHERE:
        return data
    quoted = json.dumps(data, ensure_ascii=False)
    return "".join(character if character.isprintable() else f"\\U{ord(character):08x}" for character in quoted)
