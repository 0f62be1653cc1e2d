"""Reads tables of nodes, arcs and dependencies as flow networks, in the way that a mapping file says."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from whatelse.errors import InputError, Place, Problem, suggest
from whatelse.model import keys
from whatelse.model.data import Data
from whatelse.model.document import Document, scalar
from whatelse.model.keys import TEXT, VALUE, one_of
from whatelse.model.shapes import MapOf, Record, Shape, is_name, problem, quote
from whatelse.networks import keys as network_keys
from whatelse_loaders import quantities
from whatelse_loaders.tables import Row, Table, read_table

_COMMON: dict[str, tuple[Shape, str]] = {
    "file": (TEXT, "the file's name"),
    "where": (MapOf(VALUE, any_key=True), "read only the rows with these values"),
}
_THING: dict[str, tuple[Shape, str]] = {
    **_COMMON,
    "id": (TEXT, "the column that tells one from another"),
    "type": (TEXT, "the column that says what it is"),
    "label": (TEXT, "the column with its name"),
}
_NODE_NUMBERS = ("x", "y", "supply", "demand", "priority")
_NODES = Record(
    {
        **_THING,
        **{key: (TEXT, f"the column with its {key}") for key in _NODE_NUMBERS},
        "balance": (TEXT, "a column with supply and demand both, told apart by their sign"),
        "positive": (one_of("supply", "demand"), "what a positive balance is; supply by default"),
    },
    required=("file", "id"),
)
_EDGES = Record(
    {**_THING, **{key: (TEXT, f"the column for {key}") for key in ("from", "to", "capacity")}},
    required=("file", "id", "from", "to"),
)
_NEED_COLUMNS = ("node", "network", "needs", "needs_network")
_NEEDS = Record(
    {
        **_COMMON,
        **{key: (TEXT, f"the column for {key}") for key in _NEED_COLUMNS},
        "several": (one_of("any", "all"), "how many of several a node needs; any one by default"),
    },
    required=("file", *_NEED_COLUMNS),
)
_NETWORK = Record(
    {
        **network_keys.NETWORK_FACTS,
        "called": (TEXT, "its name in the table of dependencies, if that is neither its name nor its label"),
        "nodes": (_NODES, "the table of nodes"),
        "edges": (_EDGES, "the table of edges"),
    },
    required=("nodes",),
)
_OWN = Record({"networks": (MapOf(_NETWORK), "the networks"), "needs": (_NEEDS, "the table of dependencies")})
_TOTALS = ("total", "totals", "subtotal", "grand total", "sum")
_NOT_COLUMNS = ("file", "where", "positive", "several")


@dataclass(frozen=True)
class _Cells:
    """A row, by the mapping's words for its columns."""

    table: Table
    row: Row
    text: Mapping[str, str]

    def problem(self, message: str) -> Problem:
        return Problem(message, file=self.table.file, line=self.row.line)


def load(paths: Sequence[Path], mapping: Document, name: str | None) -> Document:
    """Return the tables as a model file. The mapping's other keys, such as `strikes`, are those of the model."""
    problems = list(mapping.problems)
    own = _OWN.clean({key: value for key, value in mapping.data.items() if key in _OWN.keys}, (), problems)
    if not problems and not own.get("networks"):
        problems.append(problem(("networks",), "name at least one network, with its table of nodes"))
    if problems:
        raise mapping.error(problems)
    reader = _Reader(paths, problems)
    networks = {key: reader.network(key, data) for key, data in own["networks"].items()}
    if "needs" in own and not problems:
        reader.add_needs(own["needs"], own["networks"], networks)
    problems += [Problem(f"{mapping.file} does not say how to read this file", file=str(p)) for p in reader.unread()]
    if problems:
        raise mapping.error(problems)
    rest = {key: value for key, value in mapping.data.items() if key not in _OWN.keys}
    if reader.assumed and isinstance(listed := rest.get("assumptions") or [], list):
        rest["assumptions"] = [*listed, *reader.assumed]
    data = {"whatelse": keys.FORMAT, "name": Path(mapping.file).resolve().parent.name} | rest | {"networks": networks}
    return replace(mapping, data=data | ({"name": name} if name else {}))


class _Reader:
    def __init__(self, paths: Sequence[Path], problems: list[Problem]) -> None:
        self._paths: dict[str, Path] = {}
        for path in paths:
            if self._paths.setdefault(path.name.casefold(), path).resolve() != path.resolve():
                raise InputError(f"two files are called {path.name}, and a mapping knows a file by its name alone")
        self._problems, self._read = problems, set[str]()
        self._nodes: dict[str, dict[str, str]] = {}
        self.assumed: list[str] = []

    def unread(self) -> list[Path]:
        return [] if self._problems else [path for key, path in self._paths.items() if key not in self._read]

    def network(self, network: str, data: Data) -> Data:
        label, found = data.get("label", network), {key: data[key] for key in network_keys.NETWORK_FACTS if key in data}
        ids = self._nodes[network] = {}
        nodes: Data = {}
        for cells in self._rows(data["nodes"], ("networks", network, "nodes")):
            if name := self._name(f"{network}_", cells, nodes):
                ids[_key(cells.text["id"])] = name
                nodes[name] = _described(cells, label, "node") | self._node_numbers(cells, data["nodes"])
        edges: Data = {}
        for cells in self._rows(data["edges"], ("networks", network, "edges")) if "edges" in data else ():
            ends = {end: self._node(network, cells, end) for end in ("from", "to")} if ids else {}
            if ends and ends["from"] and ends["from"] == ends["to"]:
                self._problems.append(cells.problem("both ends of this edge are the same node"))
            if name := self._name(f"{network}_arc_", cells, edges):
                edges[name] = _described(cells, label, "arc") | ends | self._numbers(cells, ["capacity"])
        return found | {"nodes": nodes, "edges": edges}

    def add_needs(self, data: Data, mapped: Data, networks: Data) -> None:
        names = {_key(n): key for key, own in mapped.items() for n in (key, own.get("label"), own.get("called")) if n}
        for cells in self._rows(data, ("needs",), may_be_empty=True):
            found = []
            for network_column, column in (("network", "node"), ("needs_network", "needs")):
                if (network := names.get(_key(text := cells.text[network_column]))) is None:
                    self._problems.append(cells.problem(f"there is no network {quote(text)}{suggest(text, mapped)}"))
                elif node := self._node(network, cells, column):
                    found.append((network, node))
            if len(found) == 2:
                (network, node), (_, needed) = found
                groups = networks[network]["nodes"][node].setdefault("needs", [])
                if not groups or data.get("several") == "all":
                    groups.append([])
                groups[-1].append(needed)

    def _rows(self, data: Data, place: Place, may_be_empty: bool = False) -> Iterator[_Cells]:
        """Only a file that was given on the command line is read: a mapping cannot reach for another."""
        if (path := self._paths.get(file := data["file"].casefold())) is None:
            near = suggest(data["file"], (path.name for path in self._paths.values()))
            self._problems.append(problem((*place, "file"), f"{quote(data['file'])} is not among the files{near}"))
            return
        self._read.add(file)
        columns = {key: header for key, header in data.items() if key not in _NOT_COLUMNS}
        headers = {_key(header): header for header in (*columns.values(), *data.get("where", ()))}
        table = read_table(path, lambda cells: len(headers.keys() & map(_key, cells)))
        if table.guessed_encoding:
            self.assumed.append(f"{path.name} is not in Unicode, and was read as Windows-1252; check its labels.")
        found = [_key(cell) for cell in table.header.cells]
        if wrong := {header: found.count(key) for key, header in headers.items() if found.count(key) != 1}:
            for header, times in wrong.items():
                cause = "is there twice" if times else f"is missing{suggest(header, table.header.cells)}"
                self._problems.append(_Cells(table, table.header, {}).problem(f"the column {quote(header)} {cause}"))
            return
        places = {key: found.index(_key(header)) for key, header in columns.items()}
        wanted = {found.index(_key(header)): _key(value) for header, value in data.get("where", {}).items()}
        rows = [row for row in table.rows if all(_key(row.cells[n]) == value for n, value in wanted.items())]
        if not rows and (table.rows or not may_be_empty):
            self._problems.append(_Cells(table, table.header, {}).problem("the table has no row to read"))
        yield from (_Cells(table, row, {key: row.cells[n] for key, n in places.items()}) for row in rows)

    def _name(self, prefix: str, cells: _Cells, taken: Data) -> str | None:
        name = prefix + re.sub(r"\W", "_", _key(cells.text["id"]))
        if _key(cells.text["id"]).rstrip(":") in _TOTALS:
            self._problems.append(cells.problem("this row is a total, which would count everything twice; remove it"))
        elif not any(map(str.isalnum, cells.text["id"])) or not is_name(name):
            self._problems.append(cells.problem(f"{quote(cells.text['id'])} cannot be an id; use letters and digits"))
        elif name in taken:
            self._problems.append(cells.problem(f"the id {quote(cells.text['id'])} is there already"))
        else:
            return name
        return None

    def _node(self, network: str, cells: _Cells, column: str) -> str | None:
        if (name := self._nodes[network].get(_key(cells.text[column]))) is None:
            self._problems.append(cells.problem(f"{network} has no node {quote(cells.text[column])}"))
        return name

    def _node_numbers(self, cells: _Cells, data: Data) -> Data:
        found = self._numbers(cells, [*_NODE_NUMBERS, "balance"])
        if balance := found.pop("balance", 0):
            found["supply" if (balance > 0) == (data.get("positive", "supply") == "supply") else "demand"] = abs(
                balance
            )
        if len({quantities.is_nothing(cells.text.get(key, "")) for key in ("x", "y")}) > 1:
            self._problems.append(cells.problem("the node has only one of its two coordinates"))
        return found

    def _numbers(self, cells: _Cells, wanted: Sequence[str]) -> Data:
        found = {}
        for key in (key for key in wanted if not quantities.is_nothing(cells.text.get(key, ""))):
            value = _number(cells.text[key], cells.table.separator == ";")
            shape = network_keys.AMOUNT if key in ("supply", "demand", "capacity") else network_keys.NUMBER
            if shape.accepts(value):
                found[key] = value
            else:
                self._problems.append(cells.problem(f"the {key} {quote(cells.text[key])} is not {shape.wanted}"))
        return found


def _described(cells: _Cells, network: str, otherwise: str) -> Data:
    kind = cells.text.get("type", "")
    words = kind or otherwise
    words = words if words.casefold().startswith(network.casefold()) else f"{network} {words}"
    label = cells.text.get("label") or f"{words[0].upper()}{words[1:]} {cells.text['id']}"
    return {"label": label, "properties": {"type": kind[:1_000]} if kind else {}}


def _key(value: Any) -> str:
    """What a cell is known by, whatever its case, and even if a spreadsheet made 7.0 of 7."""
    return re.sub(r"^([0-9]+)[.,]0+$", r"\1", " ".join(str(value).casefold().split()))


def _number(text: str, decimal_comma: bool) -> Any:
    """A single point is always the decimal point here: a capacity of 36.849 is common, and thousands are not."""
    text = text.replace("\u2212", "-")
    if type(value := scalar(text)) in (int, float):
        return value
    digits = text.lstrip("+-")
    try:
        size = (
            float(quantities.number(digits, decimal_comma)) if re.fullmatch(r"[0-9][0-9., ']{0,40}", digits) else None
        )
    except (ValueError, ArithmeticError):
        return None
    return -size if size and text.startswith("-") else size
