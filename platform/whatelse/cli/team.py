"""Stakeholders, their questions and answers, and incidents."""

from pathlib import Path
from typing import Annotated

import typer

from whatelse.cli import show_team
from whatelse.cli.options import AsJson, MetricName, ModelName, RunId
from whatelse.cli.terminal import say, show, table, workspace
from whatelse.errors import InputError
from whatelse.views.sentences import listing, several

commands = typer.Typer()
stakeholders, answers, incidents = (typer.Typer(no_args_is_help=True) for _ in range(3))
commands.add_typer(stakeholders, name="stakeholders", help="Add, list or remove the people who know the site.")
commands.add_typer(answers, name="answers", help="Add, import or list answers to review questions.")
commands.add_typer(incidents, name="incidents", help="Record what really happened, and look for it in a run.")

Name = Annotated[str, typer.Argument(metavar="NAME")]
Note = Annotated[str, typer.Option(metavar="TEXT", help="A remark to keep with it.")]


@stakeholders.command("add")
def add_stakeholder(
    model: ModelName,
    name: Name,
    knows: Annotated[list[str], typer.Argument(help="Elements, types, buildings, or patterns such as 'lab_*'.")],
    as_json: AsJson = False,
) -> None:
    """Add someone with the elements that they know, or replace the stakeholder with that name."""
    added = workspace().add_stakeholder(model, name, knows)
    show(as_json, added, lambda: say(f"{added.name} knows {listing(added.elements, 8)}."))


@stakeholders.command("list")
def list_stakeholders(model: ModelName, as_json: AsJson = False) -> None:
    """List a model's stakeholders."""
    found = workspace().stakeholders(model)
    rows = ([each.name, ", ".join(each.knows), len(each.elements)] for each in found)
    show(as_json, found, lambda: table(["name", "knows", "elements"], rows, "No stakeholders."))


@stakeholders.command("remove")
def remove_stakeholder(model: ModelName, name: Name, as_json: AsJson = False) -> None:
    """Remove a stakeholder. Their answers stay."""
    removed = workspace().remove_stakeholder(model, name)
    show(as_json, removed, lambda: say(f"Removed {removed.name}."))


@answers.command("add")
def add_answer(
    run: RunId,
    question: Annotated[str, typer.Argument(help="The question's id, which `whatelse review` shows.")],
    verdict: Annotated[str, typer.Argument(help="nothing-missing, something-missing or dont-know.")],
    note: Annotated[str, typer.Option(metavar="TEXT", help="What is missing, or a remark.")] = "",
    by: Annotated[str | None, typer.Option(metavar="NAME", help="Who says so; you by default.")] = None,
    refer_to: Annotated[str | None, typer.Option(metavar="NAME", help="Who might know, or research.")] = None,
    metric: MetricName = None,
    as_json: AsJson = False,
) -> None:
    """Answer one question."""
    given = workspace().answer(run, question, verdict, note, by=by, refer_to=refer_to, metric=metric)
    show(as_json, given, lambda: show_team.answers([given]))


@answers.command("import")
def import_answers(
    file: Annotated[Path, typer.Argument(help="A sheet from `whatelse review --sheet`, filled in.")],
    as_json: AsJson = False,
) -> None:
    """Store the answers in a spreadsheet."""
    taken = workspace().import_answers(file)

    def readable() -> None:
        say(f"Stored {several(len(taken.answers), 'answer')}{f'; {taken.known:,} already known' * bool(taken.known)}.")
        show_team.answers(taken.answers)

    show(as_json, taken, readable)


@answers.command("list")
def list_answers(
    model: ModelName,
    open: Annotated[bool, typer.Option("--open", help="Only those that wait for a revision or for someone.")] = False,
    as_json: AsJson = False,
) -> None:
    """List the answers about a model, and where each stands."""
    found = workspace().answers(model, open=open)
    show(as_json, found, lambda: show_team.answers(found) if found else say("No answers."))


@incidents.command("add")
def add_incident(
    model: ModelName,
    name: Name,
    events: Annotated[
        list[str], typer.Argument(help="In order, such as generator.start.fails 'ups.run_flat at 15min'.")
    ],
    scenario: Annotated[str | None, typer.Option(metavar="NAME", help="Look for it only in runs of this.")] = None,
    within: Annotated[str, typer.Option(metavar="TIME", help="How far off a time may be.")] = "1min",
    note: Note = "",
    as_json: AsJson = False,
) -> None:
    """Record a real incident as a sequence of events, or replace the one with that name."""
    added = workspace().add_incident(model, name, events, scenario=scenario, within=within, note=note)
    show(as_json, added, lambda: say(f'Recorded "{added.name}": {"; ".join(map(show_team.event, added.events))}.'))


@incidents.command("list")
def list_incidents(model: ModelName, as_json: AsJson = False) -> None:
    """List a model's incidents."""
    found = workspace().incidents(model)
    rows = ([each.name, each.scenario or "any", "; ".join(map(show_team.event, each.events))] for each in found)
    show(as_json, found, lambda: table(["name", "scenario", "events"], rows, "No incidents."))


@incidents.command("remove")
def remove_incident(model: ModelName, name: Name, as_json: AsJson = False) -> None:
    """Remove an incident."""
    removed = workspace().remove_incident(model, name)
    show(as_json, removed, lambda: say(f'Removed "{removed.name}".'))


@incidents.command("check")
def check_incidents(run: RunId = "latest", as_json: AsJson = False) -> None:
    """Say whether a run holds each incident, and if not, how far it gets and what blocks it."""
    found = workspace().run(run).check_incidents()
    show(as_json, found, lambda: show_team.matches(found) if found else say("No incident is meant for this run."))


@commands.command()
def compare(
    before: Annotated[str | None, typer.Argument(help="A run; by default the one before AFTER.")] = None,
    after: Annotated[str, typer.Argument(help="A run; by default the latest.")] = "latest",
    top: Annotated[int, typer.Option(metavar="N", help="Tell up to N new, lost and changed timelines.")] = 5,
    as_json: AsJson = False,
) -> None:
    """Compare two runs: timelines, metrics and dependencies."""
    space = workspace()
    later = space.run(after)
    if before is None or before == after == "latest":
        earlier = (run for run in space.runs(f"{later.model}@{later.version}") if run.created < later.created)
        if (before := next((run.id for run in earlier if run.scenario == later.scenario), None)) is None:
            raise InputError(f"{later.id} is the first run of {later.model} in its scenario; name two runs")
    found = space.compare(before, later, top=top)
    show(as_json, found, lambda: show_team.comparison(found))


@commands.command()
def status(
    model: ModelName,
    reproduced: Annotated[float | None, typer.Option(metavar="PERCENT", help="Want so many incidents found.")] = None,
    reviewed: Annotated[float | None, typer.Option(metavar="PERCENT", help="Want so many elements reviewed.")] = None,
    open: Annotated[int | None, typer.Option(metavar="N", help="Allow so many open questions.")] = None,
    flagged: Annotated[int | None, typer.Option(metavar="N", help="Allow so many that nobody could answer.")] = None,
    as_json: AsJson = False,
) -> None:
    """Say whether a model is good enough. The options change the team's criteria, which are kept."""
    space = workspace()
    space.criteria(model, reproduced=reproduced, reviewed=reviewed, open=open, flagged=flagged)
    found = space.status(model)
    show(as_json, found, lambda: show_team.status(found))
