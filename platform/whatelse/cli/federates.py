"""The commands by which an operator allows outside simulators."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from whatelse.cli.options import AsJson
from whatelse.cli.terminal import say, show, table

commands = typer.Typer()
federates = typer.Typer(no_args_is_help=True, help="Say which outside programs and files models may name.")
commands.add_typer(federates, name="federates")
Name = Annotated[str, typer.Argument(metavar="NAME", help="What models call it.")]


@federates.command("list")
def list_allowed(as_json: AsJson = False) -> None:
    """List the kinds of federate, and the programs and files that are allowed."""
    from whatelse.api import allowing

    found = allowing.listing()
    rows = [["kind", kind, "" if there else f"needs the extra {kind}"] for kind, there in found["kinds"].items()]
    rows += [["program", name, shlex.join(line)] for name, line in found["programs"].items()]
    rows += [["file", name, path] for name, path in found["files"].items()]
    show(as_json, found, lambda: table(["what", "name", "details"], rows))


@federates.command()
def allow(
    name: Name,
    command: Annotated[list[str] | None, typer.Argument(metavar="[-- COMMAND...]", help="A program to run.")] = None,
    file: Annotated[Path | None, typer.Option(metavar="PATH", help="An FMU, or a network's file.")] = None,
    as_json: AsJson = False,
) -> None:
    """Let any model on this machine run a program, or load a file. It runs with your rights."""
    from whatelse.api import allowing

    allowing.allow(name, file, command or ())
    show(as_json, {"allowed": name}, lambda: say(f"Models may now name {name}."))


@federates.command()
def forbid(name: Name, as_json: AsJson = False) -> None:
    """Take a program or a file off the list."""
    from whatelse.api import allowing

    allowing.forbid(name)
    show(as_json, {"forbidden": name}, lambda: say(f"Models may no longer name {name}."))
