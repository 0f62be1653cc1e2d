"""Reads YAML 1.2 or JSON into plain data, within limits, and finds the line of any place in it."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from whatelse.errors import InputError, Place, Problem
from whatelse.model.text import decode, read_bytes
from whatelse.model.values import Value

LARGEST_FILE = 100 * 2**20
DEEPEST = 32
MOST_ALIASED = 1_000_000  # values that YAML aliases may repeat

# Only the parser's events are used: PyYAML's own constructors follow YAML 1.1, where `no` is a boolean.
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"": None, "~": None} | {
    spelling: value
    for word, value in (("null", None), ("true", True), ("false", False))
    for spelling in (word, word.title(), word.upper())
}
_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_OTHER_BASE = re.compile(r"0x[0-9a-fA-F]{1,30}|0o[0-7]{1,30}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN)")
_PASTED_SPACES = re.compile(r"^[ \xa0-]+|:\xa0+|[ \xa0]+$", re.MULTILINE)
_TOO_DEEP = f"nested more than {DEEPEST} deep, which no model needs"
_NO_KEY: Any = object()


@dataclass(frozen=True)
class Document:
    """A file's data, its text, and the faults that did not stop it from being read."""

    file: str
    text: str
    data: Any = None
    problems: tuple[Problem, ...] = ()

    def error(self, problems: Iterable[Problem]) -> InputError:
        """Return an error that lists the problems in the order of the file, each with its line."""
        found = list(dict.fromkeys(problems))
        lines = _lines(self.text, {p.place[:n] for p in found for n in range(len(p.place) + 1)})
        located = [p if p.file else replace(p, file=self.file, line=_nearest_line(p.place, lines)) for p in found]
        return InputError(*sorted(located, key=lambda p: (p.file, p.line or 0)))


def read_document(path: Path) -> Document:
    """Read a YAML or JSON file."""
    return parse_document(decode(read_bytes(path, LARGEST_FILE))[0], str(path))


def parse_document(text: str, file: str) -> Document:
    """Read YAML or JSON text. A repeated key is listed among its problems; a syntax error is raised."""
    # Text that was pasted from a page or a document has no-break spaces where YAML needs plain ones.
    text = _PASTED_SPACES.sub(lambda match: match[0].replace("\xa0", " "), text) if "\xa0" in text else text
    if text.lstrip().startswith("```"):
        raise InputError(Problem("this is a Markdown block; remove the lines with ```", file=file, line=1))
    if text.lstrip().startswith("{"):
        try:
            data = json.loads(text, object_pairs_hook=_unique)
            if _depth(data) <= DEEPEST:
                return Document(file, text, data)
        except (ValueError, RecursionError):
            pass  # the slower reader either takes it as YAML, or names the line at fault
    builder = _Builder(file)
    try:
        for event in yaml.parse(text, Loader=_LOADER):
            builder.take(event)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        if "nesting depth" in str(error.problem):  # the parser looks ahead, and may meet its own limit first
            raise InputError(Problem(_TOO_DEEP, file=file, line=line)) from None
        began = f" {error.context} from line {error.context_mark.line + 1}" if error.context_mark else ""
        message = f"not valid YAML: {error.problem}{began}; check the indentation (spaces, no tabs) and the quotes"
        raise InputError(Problem(message, file=file, line=line)) from None
    except yaml.YAMLError as error:
        raise InputError(Problem(f"not a text file: {str(error).splitlines()[0]}", file=file)) from None
    return Document(file, text, builder.root, tuple(builder.problems))


def scalar(text: str) -> Any:
    """Return what unquoted text means in YAML 1.2."""
    if text in _WORDS:
        return _WORDS[text]
    if text[0] not in "0123456789+-.":
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    if _OTHER_BASE.fullmatch(text):
        return int(text, 0)
    if _NOT_FINITE.fullmatch(text):
        return float(text.replace(".", ""))
    return float(text) if _FLOAT.fullmatch(text) else text


def typed_value(text: str) -> Value:
    """Return what a person means by a value that they typed: true, 3, 15min, or text, which may be in quotes."""
    text = text.strip()
    try:
        value = json.loads(text) if text.startswith('"') else scalar(text)
    except ValueError:
        return text
    return value if isinstance(value, Value) else text


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        raise ValueError("repeated key")
    return mapping


def _depth(data: Any) -> int:
    level, depth = [data], 0
    while level:
        children = (child for item in level for child in (item.values() if type(item) is dict else item))
        level, depth = [child for child in children if type(child) in (dict, list)], depth + 1
    return depth


@dataclass(slots=True)
class _Open:
    """A mapping or a list that is still being read."""

    value: Any
    anchor: str | None
    values_before: int
    key: Any = _NO_KEY
    key_lines: dict[str, int] = field(default_factory=dict)


class _Builder:
    """Builds data from the parser's events, without recursion."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.root: Any = None
        self.problems: list[Problem] = []
        self._open: list[_Open] = []
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = self._aliased = self._documents = 0

    def take(self, event: Any) -> None:
        kind = type(event)
        if kind is yaml.ScalarEvent:
            as_typed = event.style or event.tag or self._wants_text()
            self._add(event.value if as_typed else scalar(event.value), event, event.anchor, 1)
        elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
            if len(self._open) >= DEEPEST:
                raise InputError(self._problem(_TOO_DEEP, event))
            self._open.append(_Open({} if kind is yaml.MappingStartEvent else [], event.anchor, self._values))
        elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
            closed = self._open.pop()
            self._add(closed.value, event, closed.anchor, self._values - closed.values_before + 1)
        elif kind is yaml.AliasEvent:
            self._repeat(event)
        elif kind is yaml.DocumentStartEvent:
            self._documents += 1
        if (tag := getattr(event, "tag", None)) and tag not in ("!", "tag:yaml.org,2002:str"):
            self.problems.append(self._problem(f"the YAML tag {tag} is not allowed; remove it", event))

    def _wants_text(self) -> bool:
        """Keys stay as typed, and so does an element's label: `007` is not the number 7."""
        if not self._open or type(self._open[-1].value) is list:
            return False
        return self._open[-1].key is _NO_KEY or (self._open[-1].key == "label" and len(self._open) == 3)

    def _repeat(self, event: Any) -> None:
        if event.anchor not in self._anchors:
            raise InputError(self._problem(f"*{event.anchor} refers to no earlier &{event.anchor}", event))
        value, size = self._anchors[event.anchor]
        self._values += size
        self._aliased += size
        if self._aliased > MOST_ALIASED:
            raise InputError(self._problem(f"aliases repeat more than {MOST_ALIASED:,} values", event))
        self._add(value, event, None, size)

    def _add(self, value: Any, event: Any, anchor: str | None, size: int) -> None:
        self._values += 1
        if anchor:
            self._anchors[anchor] = value, size
        if not self._open:
            if self._documents == 1:
                self.root = value
            elif value is not None:
                raise InputError(self._problem("a second YAML document; keep one model in a file", event))
            return
        parent = self._open[-1]
        if type(parent.value) is list:
            parent.value.append(value)
        elif parent.key is _NO_KEY:
            self._add_key(parent, value, event)
        elif parent.key == "<<" and isinstance(value, dict):
            parent.value, parent.key = value | parent.value, _NO_KEY
        else:
            parent.value[parent.key], parent.key = value, _NO_KEY

    def _add_key(self, parent: _Open, key: Any, event: Any) -> None:
        if not isinstance(key, str):
            raise InputError(self._problem("a key must be plain text", event))
        if key in parent.key_lines:
            message = f'the key "{key}" is repeated (first on line {parent.key_lines[key]}); rename or remove one'
            self.problems.append(self._problem(message, event))
        parent.key, parent.key_lines[key] = key, event.start_mark.line + 1

    def _problem(self, message: str, event: Any) -> Problem:
        return Problem(message, file=self.file, line=event.start_mark.line + 1)


def _nearest_line(place: Place, lines: dict[Place, int]) -> int | None:
    return next((lines[place[:n]] for n in range(len(place), -1, -1) if place[:n] in lines), None)


def _lines(text: str, wanted: set[Place]) -> dict[Place, int]:
    lines: dict[Place, int] = {}
    try:
        for place, line in _places(text):
            if place in wanted:
                lines.setdefault(place, line)
            if len(lines) == len(wanted):
                break
    except yaml.YAMLError:
        pass  # some JSON is not YAML; the places that were reached keep their lines
    return lines


def _places(text: str) -> Iterator[tuple[Place, int]]:
    path: list[Any] = []  # for each open list its position, for each open mapping its key
    for event in yaml.parse(text, Loader=_LOADER):
        if isinstance(event, yaml.NodeEvent) and event.start_mark:
            is_key = bool(path) and path[-1] is _NO_KEY
            if is_key:
                path[-1] = getattr(event, "value", "")
            yield tuple(path), event.start_mark.line + 1
            if isinstance(event, yaml.CollectionStartEvent):
                path.append(0 if isinstance(event, yaml.SequenceStartEvent) else _NO_KEY)
                continue
            if is_key:
                continue
        elif isinstance(event, yaml.CollectionEndEvent):
            path.pop()
        if path:
            path[-1] = path[-1] + 1 if isinstance(path[-1], int) else _NO_KEY
