"""How an inventory was read, in a form that people can check and correct before anything is stored."""

from dataclasses import dataclass

from whatelse.errors import Problem
from whatelse.library.catalogue import Catalogue
from whatelse_loaders.inventories.cells import parameter_named
from whatelse_loaders.inventories.columns import Layout
from whatelse_loaders.inventories.headers import IGNORE


@dataclass(frozen=True)
class ColumnRead:
    """A column and its role. `example` is its first value.

    One with the role `ignore` is kept as a property, and sets `parameter` on the assets whose type has it.
    """

    header: str
    role: str
    unit: str
    example: str
    parameter: str | None = None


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


def table_read(layout: Layout, known: Catalogue) -> TableRead:
    """Describe how a table is laid out."""
    table = layout.table
    roles = {column.place: (role, column.unit) for role, columns in layout.roles.items() for column in columns}
    columns = []
    for place, header in enumerate(table.header.cells):
        role, unit = roles.get(place, (IGNORE, ""))
        example = next((row.cells[place] for row in table.rows if row.cells[place]), "")
        if header or example:
            parameter = None if place in roles or not layout.roles else parameter_named(header, known)
            columns.append(ColumnRead(header, role, unit, example.replace("\n", "; "), parameter))
    holds = "connections" if "to" in layout.roles else "assets" if "id" in layout.roles else "nothing that is read"
    return TableRead(table.file, layout.holds or holds, table.header.line, len(table.rows), tuple(columns))
