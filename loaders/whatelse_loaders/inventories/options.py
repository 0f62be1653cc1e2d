"""What a user can say about how to read an inventory, in flags or in a mapping file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from whatelse.errors import InputError, suggest
from whatelse.model.document import Document
from whatelse.model.shapes import ListOf, MapOf, Record, Scalar
from whatelse_loaders.inventories.headers import ROLES, UNITS, plain
from whatelse_loaders.tables import Table

DECIMALS = {"point": False, "comma": True, ".": False, ",": True}
Columns = Mapping[str, Sequence[str]]


def _one_of(choices: Sequence[str]) -> Scalar:
    return Scalar(f"one of {', '.join(choices)}", lambda data: isinstance(data, str) and data.lower() in choices, {})


_TEXT = Scalar("text (put a number in quotation marks)", lambda data: isinstance(data, str), {})
_FLAG = Scalar("true or false", lambda data: isinstance(data, bool), {})
_LAYOUT = {
    "columns": (Record({role: (ListOf(_TEXT, or_one=True), "its headers") for role in ROLES}), "headers by role"),
    "units": (Record({role: (_one_of(list(units)), "its unit") for role, units in UNITS.items()}), "units by role"),
}
_TABLE = Record({**_LAYOUT, "type": (_TEXT, "the type of rows that give none"), "skip": (_FLAG, "leave it out")})
_MAPPING = Record(
    {
        **_LAYOUT,
        "types": (MapOf(_TEXT, any_key=True), "component types by text"),
        "tables": (MapOf(_TABLE, any_key=True), "what holds for one file or sheet"),
        "decimal": (_one_of(list(DECIMALS)), "the decimal mark"),
        "encoding": (_TEXT, "the encoding of files that are not Unicode"),
        "two_way": (_FLAG, "connections conduct either way"),
        "lenient": (_FLAG, "go on past missing feeders and clashing ids"),
    }
)


@dataclass(frozen=True)
class TableOptions:
    """How to read one table. One that is `named` in the mapping is never skipped as being no inventory."""

    columns: Columns = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    type: str = ""
    skip: bool = False
    named: bool = False


@dataclass(frozen=True)
class Options:
    """How to read an inventory. The fields are the keys of a mapping file."""

    columns: Columns = field(default_factory=dict)
    types: Mapping[str, str] = field(default_factory=dict)
    two_way: bool = False
    lenient: bool = False
    decimal: str | None = None
    encoding: str | None = None
    units: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, TableOptions] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for role in self.columns.keys() - set(ROLES):
            raise InputError(f'--column: there is no role "{role}"{suggest(role, ROLES)}')
        if self.decimal is not None and self.decimal.lower() not in DECIMALS:
            raise InputError(f'--decimal takes point or comma, not "{self.decimal}"')

    def over(self, mapping: Document) -> "Options":
        """Return these options, with a mapping file's wherever they are silent."""
        problems = list(mapping.problems)
        if not isinstance(mapping.data, dict):
            raise InputError(f"{mapping.file}: this is not a mapping file, which has keys such as columns and types")
        data: dict[str, Any] = _MAPPING.clean(mapping.data, (), problems)
        if problems:
            raise mapping.error(replace(p, message=p.message.replace("the model:", "the mapping:")) for p in problems)
        data["tables"] = {name: TableOptions(**keys, named=True) for name, keys in data.get("tables", {}).items()}
        for key, value in vars(self).items():
            if value:
                data[key] = {**data.get(key, {}), **value} if isinstance(value, Mapping) else value
        return Options(**data)

    def of(self, table: Table) -> TableOptions:
        """Return what holds for a table: its own options over the common ones, without headers that it lacks."""
        own = next((each for name, each in self.tables.items() if _is_called(table, name)), TableOptions())
        present = set(map(plain, table.header.cells))
        common = {role: [h for h in found if plain(h) in present] for role, found in self.columns.items()}
        columns = {role: found for role, found in common.items() if found} | dict(own.columns)
        return replace(own, columns=columns, units={**self.units, **own.units})

    def named_headers(self) -> set[str]:
        """Return the headers that are spoken of, by which a header row is known."""
        every = (self.columns, *(each.columns for each in self.tables.values()))
        return {plain(header) for columns in every for found in columns.values() for header in found}

    def check_against(self, tables: Sequence[Table]) -> None:
        """Refuse the name of a table or a header that is not there."""
        problems = _absent(self.columns, tables)
        for name, each in self.tables.items():
            if called := [table for table in tables if _is_called(table, name)]:
                problems += [text for table in called for text in _absent(each.columns, [table])]
            elif not each.skip:
                near = suggest(name, (table.name for table in tables))
                problems.append(f'the mapping speaks of the table "{name}", but there is no such file or sheet{near}')
        if problems:
            raise InputError(*problems)


def _is_called(table: Table, name: str) -> bool:
    return plain(name) in (plain(table.name), plain(Path(table.file).name))


def _absent(columns: Columns, tables: Sequence[Table]) -> list[str]:
    headers = [header for table in tables for header in table.header.cells if header]
    files, present = ", ".join(table.file for table in tables), set(map(plain, headers))
    return [
        f'{files} has no column "{header}" to take as {role}{suggest(header, headers)}'
        for role, found in columns.items()
        for header in found
        if plain(header) not in present
    ]
