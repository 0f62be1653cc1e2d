"""Prints what `import --dry-run` found."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from whatelse.cli import show_runs
from whatelse.cli.terminal import say, show, table
from whatelse.errors import InputError
from whatelse.views.sentences import several

if TYPE_CHECKING:
    from whatelse_loaders.inventories.previews import ColumnRead, Preview


def show_preview(files: Sequence[Path], name: str | None, options: Mapping[str, Any], as_json: bool) -> None:
    """Print how the files are read, and then fail as the import would."""
    from whatelse.api.files import preview

    found = preview(*files, name=name, **options)
    show(as_json, found, lambda: _readable(found))
    if found.problems:
        raise InputError(*found.problems)


def _readable(found: "Preview") -> None:
    for each in found.tables:
        say(f"{each.file}: {several(each.rows, 'row')} of {each.holds}, under line {each.header_line}", "bold")
        table(["column", "read as", "first value"], ([c.header, _role(c), c.example[:50]] for c in each.columns))
        say()
    if found.types:
        rows = (
            [t.text or "(none)", t.type if t.known else f"{t.type} (not known)", f"{t.assets:,}", t.examples[0]]
            for t in found.types
        )
        table(["type as written", "read as", "assets", "such as"], rows)
        say()
    show_runs.warnings(found.warnings)
    if not found.problems:
        say(
            f"Nothing was stored. An import would give {found.model}, with {several(found.elements, 'element')}.",
            "bold",
        )


def _role(column: "ColumnRead") -> str:
    if column.role == "ignore":
        return f"parameter {column.parameter}" if column.parameter else "-"
    return f"{column.role} ({column.unit})" if column.unit else column.role
