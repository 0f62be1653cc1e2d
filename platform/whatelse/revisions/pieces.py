"""Sees a model as a tree of named pieces, which is how two versions are compared and merged."""

import dataclasses
import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

from whatelse.model.data import piece_to_data
from whatelse.model.definition import CalendarEntry, Edge

Path = tuple[str, ...]
"""The fields and names that lead to a piece: ("elements", "ups", "parameters", "runtime")."""

ABSENT: Any = object()

_LEVELS = ("elements", "prompts", "outcomes")
_ORDERED = ("outcomes", "schedule", "calendar", "metrics", "scenarios")
_NOUNS = {
    "elements": "element",
    "prompts": "prompt",
    "outcomes": "outcome",
    "parameters": "parameter",
    "states": "state",
    "properties": "property",
    "metrics": "metric",
    "scenarios": "scenario",
    "assumptions": "assumption",
    "schedule": "edge to",
    "calendar": "calendar entry",
    "sets": "update of",
    "takes": "attribute",
    "terms": "term",
    "sections": "",
}
_LONGEST_SHOWN = 400


def same(one: Any, other: Any) -> bool:
    """Whether two pieces are written alike. To Python, true equals 1 and the order of outcomes is nothing."""
    return one is other or (one == other and repr(one) == repr(other))


def children(piece: Any) -> dict[str, Any] | None:
    """Return the pieces inside one, by name, or None if it only changes as a whole."""
    if isinstance(piece, Edge | CalendarEntry):
        return None
    if dataclasses.is_dataclass(piece):
        return {field.name: getattr(piece, field.name) for field in dataclasses.fields(piece)}
    if isinstance(piece, Mapping):
        return dict(piece)
    if isinstance(piece, tuple) or (isinstance(piece, list) and all(map(_name_of, piece))):
        seen, found = Counter[str](), {}
        for item in piece:
            seen[name := _name_of(item) or str(item)] += 1
            found[name if seen[name] == 1 else f"{name} #{seen[name]}"] = item
        return found
    return None


def _name_of(item: Any) -> str:
    if isinstance(item, Mapping):
        return str(item.get("name", item.get("id", "")))
    return item if isinstance(item, str) else getattr(item, "prompt", "")


def rebuilt(like: Any, inside: dict[str, Any]) -> Any:
    """Return a piece of the same sort, with these pieces inside."""
    if dataclasses.is_dataclass(like):
        return like.__class__(**inside)
    return inside if isinstance(like, Mapping) else type(like)(inside.values())


def order_matters(path: Path) -> bool:
    """Whether the order of the pieces here bears on a run."""
    return len(path) % 2 == 1 and path[-1] in _ORDERED


def subject_of(path: Path) -> str:
    """Return the full name of the element, prompt or outcome that holds a piece, or "" if none does."""
    names = []
    for level, key, name in zip(_LEVELS, path[::2], path[1::2], strict=False):
        if key != level:
            break
        names.append(name)
    return ".".join(names)


def in_words(path: Path) -> str:
    """Name a piece: "outcome ups.run_flat.drops_load", or "parameter runtime of ups"."""
    subject = subject_of(path)
    depth = subject.count(".") + 1 if subject else 0
    if not (rest := path[2 * depth :]):
        return f"{_NOUNS[path[-2]]} {subject}" if path else "the model"
    words = [_NOUNS.get(key, key) if n % 2 == 0 and n + 1 < len(rest) else key for n, key in enumerate(rest)]
    text = " ".join(filter(None, words))
    return f"{text} {'from' if rest[0] == 'schedule' and rest[1:] else 'of'} {subject}" if subject else text


def data_of(piece: Any) -> Any:
    """Return a piece as a model file would hold it, or None if it is absent."""
    if piece is ABSENT or piece is None:
        return None
    return piece if isinstance(piece, list | dict) and _is_plain(piece) else piece_to_data(piece)


def _is_plain(piece: Any) -> bool:
    inside = piece.values() if isinstance(piece, dict) else piece
    return not any(isinstance(item, tuple) or dataclasses.is_dataclass(item) for item in inside)


def shown(data: Any) -> str:
    """Return a piece's data on one line."""
    text = _line(data)
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]} ..."


def _line(data: Any) -> str:
    if isinstance(data, dict):
        return f"{{{', '.join(f'{key}: {_line(value)}' for key, value in data.items())}}}"
    if isinstance(data, list):
        return f"[{', '.join(map(_line, data))}]"
    if data is None:
        return "nothing"
    return data if isinstance(data, str) and data and data.isprintable() else json.dumps(data, ensure_ascii=False)
