"""The commands that back up, restore, and make the offline bundle."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from whatelse.cli.options import AsJson
from whatelse.cli.terminal import progress, say, show, workspace
from whatelse.views.sentences import several

if TYPE_CHECKING:
    from whatelse.store.backup_file import Backup

commands = typer.Typer()


@commands.command()
def backup(file: Annotated[Path, typer.Argument(help="The backup to write.")], as_json: AsJson = False) -> None:
    """Write the whole database to one file, while it stays in use."""
    done = workspace().backup(file)
    show(as_json, done, lambda: say(f"Wrote {_contents(done)} to {done.file}."))


@commands.command()
def restore(file: Annotated[Path, typer.Argument(help="A backup.")], as_json: AsJson = False) -> None:
    """Load a backup into a database that holds no model."""
    done = workspace().restore(file)
    show(as_json, done, lambda: say(f"Restored {_contents(done)}, as of {done.created}."))


@commands.command()
def bundle(
    file: Annotated[Path, typer.Argument(help="The file to write.")] = Path("whatelse-bundle.zip"),
    extra: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Add an extra, such as causes.")] = None,
    as_json: AsJson = False,
) -> None:
    """Write one file that installs whatelse on a like machine with no network."""
    from whatelse.store.bundle import make_bundle

    made = make_bundle(file.expanduser(), extra or (), progress)
    needs = f"On {made.platform} with Python {made.python}, install it with: python3 {file.name} FOLDER"
    show(as_json, made, lambda: say(f"Wrote {made.file} ({made.megabytes:,} MB). {needs}"))


def _contents(backup: "Backup") -> str:
    return f"{several(backup.models, 'model')}, {several(backup.versions, 'version')} and {several(backup.runs, 'run')}"
