"""Asks, on a terminal, for what a revision still lacks. Each reply is checked as it is given."""

from collections.abc import Mapping
from typing import Any

import typer

from whatelse.api.connection import definition
from whatelse.api.workspace import Workspace
from whatelse.cli.terminal import progress, say
from whatelse.errors import InputError
from whatelse.model.definition import Model
from whatelse.revisions import details
from whatelse.revisions.kinds import Detail, Kind

_MOST_LISTED = 40


def missing_details(space: Workspace, name: str, kind: Kind, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the required details that were not given."""
    found: dict[str, Any] = {}
    if missing := [detail for detail in kind.details if detail.required and not given[detail.name]]:
        model = definition(space, name)
        progress.close()
        for detail in missing:
            found[detail.name] = _ask(model, kind, detail, {**given, **found})
    return found


def open_question(space: Workspace, name: str) -> str | None:
    """Return the id of the open question that a revision answers, if there is one."""
    waiting = list({each.question: each for each in space.answers(name) if each.status == "open"}.values())
    for number, answer in enumerate(waiting, 1):
        say(f"{answer.by}: {answer.note}", indent=f"  {number}. ")
    while waiting and (reply := typer.prompt("Which of these does it answer? A number, or 0", default=0, type=int)):
        if 0 < reply <= len(waiting):
            return waiting[int(reply) - 1].question
    return None


def _ask(model: Model, kind: Kind, detail: Detail, known: Mapping[str, Any]) -> str:
    earlier = {detail.within: known[detail.within]} if detail.within else {}
    choices = details.choices(model, detail, details.read(model, kind, earlier, partly=True))
    hint = "; ? or ?TEXT lists them" if choices else ""
    while True:
        reply: str = typer.prompt(f"{detail.name} ({detail.meaning}{hint})").strip()
        if choices and reply.startswith("?"):
            _list(model, detail, choices, reply[1:].strip().casefold())
            continue
        try:
            details.read(model, kind, earlier | {detail.name: reply}, partly=True)
        except InputError as error:
            say(str(error))
        else:
            return reply


def _list(model: Model, detail: Detail, choices: list[str], wanted: str) -> None:
    def shown(name: str) -> str:
        owner = name.partition(".")[0]
        labelled = model.label(owner) + name[len(owner) :] if owner in model.elements else name
        return f"{labelled} = {model.written(name)}" if detail.picks == "parameter" else labelled

    lines = [line for name in choices if wanted in f"{name} {(line := shown(name))}".casefold()]
    for line in lines[:_MOST_LISTED] or ["Nothing matches."]:
        say(line, indent="  ")
    if len(lines) > _MOST_LISTED:
        say(f"... and {len(lines) - _MOST_LISTED:,} more; ?TEXT narrows the list", indent="  ")
