"""The commands that change a model, and show and take back its changes."""

import inspect
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from whatelse.cli.options import AsJson, Message, ModelName, Prefer
from whatelse.cli.terminal import say, show, table, workspace
from whatelse.revisions.kinds import KINDS, Detail, Kind

if TYPE_CHECKING:
    from whatelse.api.workspace import Workspace
    from whatelse.store.versions import Version

commands = typer.Typer()
revise = typer.Typer(no_args_is_help=True, help="Change a model: add, divide, change or remove a part of it.")
commands.add_typer(revise, name="revise")

Base = Annotated[str, typer.Argument(metavar="MODEL", help="A name, or name@version: what the change is made from.")]
Question = Annotated[str | None, typer.Option(metavar="ID", help="The question that prompted the change.")]

_MOST_CHANGES = 20
_STYLES = {"added": "green", "removed": "red"}


def _command_for(kind: Kind) -> Callable[..., None]:
    """Typer reads a command's options from its signature, so each kind's is made from its details."""

    def command(
        model: Base, message: Message = None, question: Question = None, as_json: AsJson = False, **given: Any
    ) -> None:
        space = workspace()
        if sys.stdin.isatty() and not as_json:
            from whatelse.cli import dialogue

            given |= dialogue.missing_details(space, model, kind, given)
            question = question or (None if message else dialogue.open_question(space, model))
            message = message or typer.prompt("Why")
        version = space.revise(model, kind.name, message=message or "", question=question, **given)
        show(as_json, version, lambda: _show_stored(space, version))

    model, *common, _ = inspect.signature(command).parameters.values()
    command.__signature__ = inspect.Signature([model, *map(_option, kind.details), *common])  # type: ignore[attr-defined]
    return command


def _option(detail: Detail) -> inspect.Parameter:
    repeats = detail.many or detail.form == "pairs"
    taken: Any = bool if detail.form == "flag" else list[str] | None if repeats else str | None
    notes = ["Required."][: detail.required] + ["May repeat."][:repeats]
    option = typer.Option(
        f"--{detail.name.replace('_', '-')}",
        metavar=None
        if detail.form == "flag"
        else "NAME=VALUE"
        if detail.form == "pairs"
        else (detail.picks or detail.form).upper(),
        help=" ".join([f"{detail.meaning[0].upper()}{detail.meaning[1:]}.", *notes]),
    )
    default = False if detail.form == "flag" else None
    place = inspect.Parameter.POSITIONAL_OR_KEYWORD
    return inspect.Parameter(detail.name, place, default=default, annotation=Annotated[taken, option])


for _kind in KINDS.values():
    revise.command(_kind.name.replace("_", "-"), help=f"{_kind.title}. {_kind.meaning}")(_command_for(_kind))


@commands.command()
def history(model: ModelName, as_json: AsJson = False) -> None:
    """List a model's versions: who changed it, when and why."""
    found = workspace().history(model)
    rows = (
        [v.number, f"{v.created:%Y-%m-%d %H:%M}", v.author, v.kind.replace("_", " "), v.message, v.question or ""]
        for v in found
    )
    show(as_json, found, lambda: table(["version", "stored (UTC)", "by", "what", "why", "question"], rows))


@commands.command()
def diff(
    model: ModelName,
    other: Annotated[str | None, typer.Argument(metavar="[OTHER]", help="The version to compare it with.")] = None,
    as_json: AsJson = False,
) -> None:
    """Show what a version changed, or what differs from it to another."""
    found = workspace().diff(model, other)

    def readable() -> None:
        for change in found:
            say(change.text, _STYLES.get(change.action, ""))
        if not found:
            say("Nothing differs.")

    show(as_json, found, readable)


@commands.command()
def undo(
    model: Annotated[str, typer.Argument(metavar="MODEL", help="A name for its latest change, or name@version.")],
    message: Message = None,
    prefer: Prefer = None,
    as_json: AsJson = False,
) -> None:
    """Take back what one version changed, and keep the changes since."""
    space = workspace()
    version = space.undo(model, message=message, prefer=prefer)
    show(as_json, version, lambda: _show_stored(space, version))


def _show_stored(space: "Workspace", version: "Version") -> None:
    from whatelse.api.revising import summary_of

    merged = version.based_on != version.number - 1
    say(f"Stored {version}{f', merged with the changes since version {version.based_on}' if merged else ''}.", "bold")
    if version.kind == "attach":  # its prompts and edges are the library's business
        changes = [(line, "") for line in summary_of(space, version)]
    else:
        changes = [(change.text, _STYLES.get(change.action, "")) for change in space.diff(str(version))]
    for text, style in changes[:_MOST_CHANGES]:
        say(text, style, "  ")
    if len(changes) > _MOST_CHANGES:
        say(f"... and {len(changes) - _MOST_CHANGES:,} more; `whatelse diff` lists them all.", indent="  ")
