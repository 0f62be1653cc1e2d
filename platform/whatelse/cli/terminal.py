"""What every command shares: the workspace, the progress bar, and printing as JSON or as tables."""

import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import whatelse
from whatelse.progress import Progress

if TYPE_CHECKING:
    import rich.console
    import rich.progress

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_FIGURE = re.compile(r"-|(over )?-?[0-9][0-9,.e+x^ -]*(%|s)?")
_MOST_RULED_ROWS = 500  # Rich takes a millisecond for each


class Bar(Progress):
    """Draws progress on a terminal. Elsewhere it prints only notes, and the stages that are a wait for a download."""

    def __init__(self) -> None:
        super().__init__()
        self._bar: rich.progress.Progress | None = None

    def stage(self, what: str, total: int | None = None) -> None:
        self.close()
        if not sys.stderr.isatty():
            if what.startswith(("Downloading", "Starting")):
                self.note(f"{what} ...")
            return
        from rich import console, progress

        done = progress.TextColumn("{task.completed:,.0f}" + (" of {task.total:,.0f}" if total else ""))
        columns = (progress.TextColumn(what, markup=False), progress.BarColumn(), progress.TimeElapsedColumn(), done)
        self._bar = progress.Progress(*columns, console=console.Console(stderr=True), transient=True)
        self._bar.add_task(what, total=total)
        self._bar.start()

    def advance(self, units: int) -> None:
        if self._bar:
            self._bar.advance(self._bar.task_ids[0], units)

    def note(self, text: str) -> None:
        print(printable(text), file=sys.stderr)

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None


progress = Bar()


def workspace() -> "whatelse.Workspace":
    # The driver imports pandas wherever it can, which no command needs and which doubles the time to start.
    hidden = [name for name in ("pandas", "numpy", "pyarrow") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        connect = whatelse.connect
    finally:
        for name in hidden:
            del sys.modules[name]
    return connect(progress=progress)


def show(as_json: bool, result: Any, readable: Callable[[], object]) -> None:
    """Print a result as JSON, or else call `readable`."""
    from whatelse.api.table import to_json

    progress.close()
    if as_json:
        print(json.dumps(to_json(result)))
    else:
        readable()


def printable(text: str) -> str:
    """Keep a user's text from steering the terminal."""
    return _CONTROL.sub("\ufffd", text)


def say(text: str = "", style: str = "", indent: str = "") -> None:
    """Print a line. On a terminal it is wrapped, and continues under `indent`."""
    if not sys.stdout.isatty():
        print(indent + printable(text))
        return
    from rich.text import Text

    console = _console()
    for number, line in enumerate(Text(printable(text), style).wrap(console, min(console.width, 110) - len(indent))):
        line.rstrip()
        console.print(Text(" " * len(indent) if number else indent) + line)


def table(headers: Sequence[str], rows: Iterable[Sequence[object]], empty: str = "None.") -> None:
    """Print rows under headers, with figures to the right. With no rows, print `empty`."""
    from rich import box
    from rich.table import Column, Table
    from rich.text import Text

    cells = [[printable(str(cell)) for cell in row] for row in rows]
    if not cells:
        say(empty)
        return
    figures = [all(_FIGURE.fullmatch(row[place]) for row in cells) for place in range(len(headers))]
    if len(cells) > _MOST_RULED_ROWS or not sys.stdout.isatty():
        widths = [max(map(len, column)) for column in zip(headers, *cells, strict=True)]
        for row in (list(map(printable, headers)), ["-" * min(width, 40) for width in widths], *cells):
            padded = zip(row, widths, figures, strict=True)
            print("  ".join(cell.rjust(n) if right else cell.ljust(n) for cell, n, right in padded).rstrip())
        return
    sides = zip(headers, figures, strict=True)
    columns = (Column(Text(printable(h)), justify="right" if f else "left", overflow="fold") for h, f in sides)
    ruled = Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in cells:
        ruled.add_row(*map(Text, row))
    _console().print(ruled)


def _console() -> "rich.console.Console":
    from rich.console import Console

    return Console(highlight=False)
