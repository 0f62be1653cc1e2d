"""Gathers the commands, and turns every failure into a message and an exit status."""

import gc
import os
import sys
import traceback
from importlib.metadata import version
from typing import Annotated, NoReturn

import typer

from whatelse.cli import (
    asking,
    backups,
    database,
    demo,
    explaining,
    federates,
    models,
    networks,
    revising,
    sampling,
    searching,
    serving,
    simulating,
    team,
    terminal,
)
from whatelse.cli.help import Overview, in_plain_words
from whatelse.cli.stack import in_one_chunk
from whatelse.errors import InputError, LimitError, WhatelseError

_MOST_PROBLEMS = 200
_OBJECTS_BETWEEN_COLLECTIONS = 200_000  # models and runs are many small objects that all stay alive

app = typer.Typer(
    cls=Overview, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
_FILES = (demo, models, simulating, asking, revising, serving)
for _file in (*_FILES, sampling, networks, federates, explaining, searching, team, database, backups):
    app.add_typer(in_plain_words(_file.commands))


def _show_version(asked: bool) -> None:
    if asked:
        print(f"whatelse {version('whatelse')}")
        raise typer.Exit


@app.callback()
def _whatelse(
    _: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Takes the flags that come before a command."""


def main() -> None:
    """Exit with 0 when done, 2 if the input or the call is wrong, 3 if a limit cut the work short, and else 1."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        in_one_chunk(lambda: app(prog_name="whatelse"))
    except InputError as error:
        left = len(error.problems) - _MOST_PROBLEMS
        _fail("\n".join([*map(str, error.problems[:_MOST_PROBLEMS]), *[f"... and {left:,} more"][: left > 0]]), 2)
    except WhatelseError as error:
        _fail(str(error), 3 if isinstance(error, LimitError) else 1)
    except MemoryError:
        _fail("The machine ran out of memory; try a lower --max-memory or --deviations.", 3)
    except Exception as error:
        if os.environ.get("WHATELSE_DEBUG"):
            traceback.print_exc()
        _fail(f"Something unforeseen went wrong: {error!r}. WHATELSE_DEBUG=1 shows where.", 1)
    finally:
        terminal.progress.close()
        gc.freeze()  # or Python would scan them all once more on its way out


def _fail(message: str, status: int) -> NoReturn:
    terminal.progress.close()
    print(terminal.printable(message), file=sys.stderr)
    sys.exit(status)
