"""What the readers of known exports share: finding cells by header, and restating a table in plain columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from whatelse_loaders.inventories.columns import Layout
from whatelse_loaders.inventories.headers import plain
from whatelse_loaders.quantities import is_nothing
from whatelse_loaders.tables import Row


class Export:
    """A table whose headers are known. They are given as `plain` writes them."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.rows = layout, layout.table.rows
        self._places = {plain(header): place for place, header in reversed(list(enumerate(layout.table.header.cells)))}

    def has(self, *headers: str) -> bool:
        """Whether it has all of these headers; "a|b" is either."""
        return all(any(each in self._places for each in header.split("|")) for header in headers)

    def has_only(self, *headers: str) -> bool:
        return self._places.keys() <= {"", *headers}

    def cell(self, row: Row, *headers: str) -> str:
        """Return the first cell under these headers that says something."""
        cells = (row.cells[self._places[header]] for header in headers if header in self._places)
        return next((cell for cell in cells if not is_nothing(cell)), "")

    def restated(
        self,
        holds: str,
        added: Mapping[str, Sequence[str]],
        roles: Mapping[str, str],
        without: Iterable[str] = (),
        meanings: Mapping[str, Sequence[str]] | None = None,
    ) -> Layout:
        """Return the table with `added` columns in front and `without` others, and with `roles` as if chosen."""
        table, options = self.layout.table, self.layout.options
        chosen = {plain(header) for found in options.columns.values() for header in found}
        gone = (set(without) - chosen) | set(map(plain, added))
        kept = [place for place, header in enumerate(table.header.cells) if plain(header) not in gone]
        header = Row(table.header.line, [*added, *(table.header.cells[place] for place in kept)])
        rows = [
            Row(row.line, [*(cells[number] for cells in added.values()), *(row.cells[place] for place in kept)])
            for number, row in enumerate(table.rows)
        ]
        columns = {role: [name] for role, name in roles.items() if plain(name) not in chosen} | dict(options.columns)
        return Layout(
            replace(table, header=header, rows=rows), replace(options, columns=columns), {}, holds, meanings or {}
        )

    def connections(self, holds: str, links: Iterable[tuple[Row, str, str, str]]) -> Layout:
        """Return a table of connections, from each one's row, feeder, fed asset and commodity."""
        table = self.layout.table
        rows = [Row(row.line, cells) for row, *cells in links]
        header = Row(table.header.line, ["From", "To", "Commodity"])
        return Layout(replace(table, header=header, rows=rows), replace(self.layout.options, columns={}), {}, holds)
