"""Gathers the tables of an inventory from files, workbooks and folders."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from whatelse.errors import InputError, Problem
from whatelse_loaders import workbooks
from whatelse_loaders.inventories import headers, template
from whatelse_loaders.inventories.notes import Notes, Spot
from whatelse_loaders.inventories.options import Options
from whatelse_loaders.tables import MOST_ROWS, Table, read_table, too_many_rows

_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def tables_in(paths: Sequence[Path], options: Options, notes: Notes) -> list[Table]:
    """Return every table that the mapping does not skip. Raises InputError with each file that cannot be read."""
    found: list[Table] = []
    problems: list[Problem] = []
    for path, optional in _files(paths).items():
        try:
            found += [replace(t, optional=t.optional or optional) for t in _read(path, options, notes)]
        except InputError as error:
            problems += error.problems
        if sum(len(table.rows) for table in found) > MOST_ROWS:
            raise too_many_rows(str(path))
    if problems:
        raise InputError(*problems)
    options.check_against(found)
    for table in (table for table in found if options.of(table).skip):
        notes.warn(Spot(table.file, table.header.line), "skipped this table, as the mapping says")
    return [table for table in found if not options.of(table).skip]


def _files(paths: Sequence[Path]) -> dict[Path, bool]:
    """Return each file, and whether it was only found in a folder."""
    if not paths:
        raise InputError("give at least one file")
    files: dict[Path, bool] = {}
    for path in paths:
        if not path.is_dir():
            files[path] = False
        elif inside := [p for p in sorted(path.glob("[!.~]*")) if p.suffix.lower() in _SUFFIXES]:
            files = files | dict.fromkeys(inside, True) | files
        else:
            raise InputError(Problem("this folder holds no CSV file and no workbook", file=str(path)))
    return files


def _read(path: Path, options: Options, notes: Notes) -> list[Table]:
    score = partial(headers.score, named=options.named_headers())
    if not workbooks.is_workbook(path):
        return [read_table(path, score, options.encoding)]
    sheets, hidden = workbooks.read_workbook(path, score)
    for name in hidden:
        notes.warn(Spot(f"{path}[{name}]", 1), "skipped this sheet, which is hidden")
    return [sheet for sheet in sheets if sheet.name != template.GUIDE]
