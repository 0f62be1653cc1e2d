"""Shapes of plain data. Each can check data against itself, and describe itself as JSON Schema."""

import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from whatelse.errors import Place, Problem, suggest

INVALID: Any = object()
"""Stands for data that was reported and left out, so that checking can go on around it."""


class Shape(Protocol):
    def clean(self, data: Any, place: Place, problems: list[Problem]) -> Any:
        """Return the data without its faulty pieces, which are added to `problems`."""

    def schema(self) -> dict[str, Any]:
        """Return the JSON Schema of this shape."""


def describe(place: Place) -> str:
    """Name a place as people know it: `ups.lose_input.holds, schedule[1].after`."""
    names: list[str] = []
    for key in ("elements", "prompts", "outcomes"):
        if len(place) < 2 or place[0] != key:
            break
        names, place = [*names, str(place[1])], place[2:]
    rest = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in place).lstrip(".")
    return ", ".join(filter(None, (".".join(names), rest))) or "the model"


def problem(place: Place, message: str) -> Problem:
    """Return a problem whose message starts by naming its place."""
    return Problem(f"{describe(place)}: {message}", place)


def quote(data: Any) -> str:
    """Show a piece of the user's data in a message."""
    if isinstance(data, dict | list):
        return "a mapping" if isinstance(data, dict) else "a list"
    text = str(data).encode(errors="replace").decode()
    return "nothing" if data is None else f'"{text[:117]}..."' if len(text) > 120 else f'"{text}"'


def is_name(text: str) -> bool:
    """Whether text can name something: an identifier that Python's parser would not rewrite."""
    return text.isidentifier() and len(text) <= 200 and unicodedata.is_normalized("NFKC", text)


def is_one_line(text: str) -> bool:
    """Whether text has no control characters. Any kind of space may stand in it, and the joiners that Persian needs."""
    if text.isprintable():
        return True
    return all(c.isprintable() or c in "\u200c\u200d" or unicodedata.category(c) == "Zs" for c in text)


def _refuse(data: Any, wanted: str, place: Place, problems: list[Problem]) -> Any:
    problems.append(problem(place, f"expected {wanted}, but found {quote(data)}"))
    return INVALID


@dataclass(frozen=True)
class Scalar:
    """One value, for which `accepts` holds."""

    wanted: str
    accepts: Callable[[Any], bool]
    json_schema: Mapping[str, Any]

    def clean(self, data: Any, place: Place, problems: list[Problem]) -> Any:
        # JSON can spell half of a surrogate pair, which no database or terminal takes.
        broken = isinstance(data, str) and not data.isascii() and data.encode(errors="ignore").decode() != data
        return data if self.accepts(data) and not broken else _refuse(data, self.wanted, place, problems)

    def schema(self) -> dict[str, Any]:
        return dict(self.json_schema)


@dataclass(frozen=True)
class ListOf:
    """A list. With `or_one`, a single item may stand for a list of one."""

    item: Shape
    or_one: bool = False

    def clean(self, data: Any, place: Place, problems: list[Problem]) -> Any:
        if not isinstance(data, list):
            if not self.or_one:
                return _refuse(data, "a list (start each item with a dash)", place, problems)
            one = self.item.clean(data, place, problems)
            return one if one is INVALID else [one]
        items = [self.item.clean(item, (*place, index), problems) for index, item in enumerate(data)]
        return [item for item in items if item is not INVALID]

    def schema(self) -> dict[str, Any]:
        many = {"type": ["array", "null"], "items": self.item.schema()}
        return {"anyOf": [self.item.schema(), many]} if self.or_one else many


@dataclass(frozen=True)
class MapOf:
    """A mapping whose keys the user chooses. They are names, unless `any_key`."""

    item: Shape
    any_key: bool = False

    def clean(self, data: Any, place: Place, problems: list[Problem]) -> Any:
        if not isinstance(data, dict):
            return _refuse(data, "a mapping (name: value)", place, problems)
        cleaned = {}
        for key, value in data.items():
            if not (is_name(key) or (self.any_key and key.strip() and len(key) <= 500 and is_one_line(key))):
                rule = "use letters, digits and _, and start with a letter (an element's label may be any text)"
                problems.append(Problem(f"{describe(place)}: {quote(key)} is not a name; {rule}", (*place, key)))
            elif (item := self.item.clean(value, (*place, key), problems)) is not INVALID:
                cleaned[key] = item
        return cleaned

    def schema(self) -> dict[str, Any]:
        return {"type": ["object", "null"], "additionalProperties": self.item.schema()}


@dataclass(frozen=True)
class OneOrMap:
    """One item, or a mapping of named items. One item is given the name ""."""

    item: Shape

    def clean(self, data: Any, place: Place, problems: list[Problem]) -> Any:
        if isinstance(data, dict):
            return MapOf(self.item).clean(data, place, problems)
        one = self.item.clean(data, place, problems)
        return {} if one is INVALID else {"": one}

    def schema(self) -> dict[str, Any]:
        return {"anyOf": [self.item.schema(), MapOf(self.item).schema()]}


@dataclass(frozen=True)
class Record:
    """A mapping with known keys, each with its shape and its meaning. A key with no value counts as left out."""

    keys: Mapping[str, tuple[Shape, str]]
    required: tuple[str, ...] = ()

    def clean(self, data: Any, place: Place, problems: list[Problem]) -> Any:
        data = {} if data is None else data
        if not isinstance(data, dict):
            return _refuse(data, f"a mapping with keys such as {', '.join(list(self.keys)[:3])}", place, problems)
        cleaned = {}
        for key, value in data.items():
            if key not in self.keys:
                message = f"{describe(place)}: unknown key {quote(key)}{suggest(key, self.keys)}"
                problems.append(Problem(message, (*place, key)))
            elif value is not None and (item := self.keys[key][0].clean(value, (*place, key), problems)) is not INVALID:
                cleaned[key] = item
        for key in self.required:
            if data.get(key) is None:
                problems.append(problem(place, f'the key "{key}" is missing; add it ({self.keys[key][1]})'))
        return cleaned if all(key in cleaned for key in self.required) else INVALID

    def schema(self) -> dict[str, Any]:
        return {
            "type": "object" if self.required else ["object", "null"],
            "properties": {key: {"description": text, **shape.schema()} for key, (shape, text) in self.keys.items()},
            "required": list(self.required),
            "additionalProperties": False,
        }
