"""How an inventory was read, in a form that people can check and correct before anything is stored."""

from dataclasses import dataclass

from whatelse.errors import Problem


@dataclass(frozen=True)
class ColumnRead:
    """A column and its role. One with the role `ignore` only becomes a property; `example` is its first value."""

    header: str
    role: str
    unit: str
    example: str


@dataclass(frozen=True)
class TableRead:
    """A file or a sheet. `holds` says what its rows were taken for, such as `assets` or `connections`."""

    file: str
    holds: str
    header_line: int
    rows: int
    columns: tuple[ColumnRead, ...]


@dataclass(frozen=True)
class TypeRead:
    """A type as the inventory writes it, the component type that it became, and the first few of its assets."""

    text: str
    type: str
    known: bool
    assets: int
    examples: tuple[str, ...]


@dataclass(frozen=True)
class Preview:
    """What an import would do. It would be refused if there are `problems`.

    To correct it, pass `columns={role: header or headers}` with one of `role_choices`, or
    `types={text: type}` with one of `type_choices`.
    """

    model: str
    elements: int
    tables: tuple[TableRead, ...]
    types: tuple[TypeRead, ...]
    role_choices: tuple[str, ...]
    type_choices: tuple[str, ...]
    warnings: tuple[str, ...]
    problems: tuple[Problem, ...]
