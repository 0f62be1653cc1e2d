"""The commands that make, list and delete runs."""

import re
import sys
from typing import Annotated, Any, Literal

import typer

from whatelse.cli import show_runs, show_team
from whatelse.cli.options import AsJson, Deviations, Scenario, Settings, Workers, settings
from whatelse.cli.terminal import printable, progress, say, show, table, workspace
from whatelse.errors import InputError
from whatelse.views.sentences import count, number, several

commands = typer.Typer()
_RUN_ID = re.compile(r"run-[0-9a-f]{8}")


@commands.command()
def simulate(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="MODEL", help="A name, name@version, or a file; with --resume, a run.")
    ] = None,
    scenario: Scenario = None,
    deviations: Deviations = None,
    set: Settings = None,
    disable: Annotated[
        list[str] | None, typer.Option(metavar="PATTERN", help="Rule outcomes out: a name, or * and ?.")
    ] = None,
    enable: Annotated[
        list[str] | None, typer.Option(metavar="PATTERN", help="Allow outcomes that are ruled out.")
    ] = None,
    cutoff: Annotated[float | None, typer.Option(metavar="P", help="Only timelines at least this probable.")] = None,
    find: Annotated[
        str | None,
        typer.Option(metavar="CONDITION", help="Only one timeline where this holds, with the fewest deviations."),
    ] = None,
    forecast: Annotated[bool, typer.Option("--forecast", help="Only estimate the run's size.")] = False,
    resume: Annotated[bool, typer.Option("--resume", help="Finish a run, or a model's latest incomplete one.")] = False,
    order: Annotated[
        Literal["depth", "breadth"], typer.Option(help="Breadth finds the fewest deviations first.")
    ] = "depth",
    parts: Annotated[
        bool | None, typer.Option(help="Split into independent parts; by default, if the run is large.")
    ] = None,
    workers: Workers = 1,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Explore on this Dask cluster.")] = None,
    max_time: Annotated[
        str | None, typer.Option(metavar="TIME", help="Stop exploring after this long; 10min by default.")
    ] = None,
    max_steps: Annotated[
        int | None, typer.Option(metavar="N", help="Stop after this many steps; 5,000,000 by default.")
    ] = None,
    max_memory: Annotated[
        int | None, typer.Option(metavar="MB", help="Stop short of this much memory; 4,096 by default.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Follow every timeline of a scenario, and store them."""
    which: dict[str, Any] = {"scenario": scenario, "deviations": deviations, "set": settings(set)}
    which |= {"enable": enable or (), "disable": disable or (), "parts": parts}
    effort: dict[str, Any] = {"order": order, "workers": workers, "scheduler": scheduler}
    effort |= {"max_time": max_time, "max_steps": max_steps, "max_memory": max_memory}
    if resume:
        run = _resumed(names or [], which | {"cutoff": cutoff, "find": find}, effort)
    elif not names or len(names) > 1:
        raise InputError("say which one model to simulate: a name or a file; `whatelse models` lists the stored ones")
    elif forecast:
        _forecast(names[0], which | {"max_steps": max_steps}, as_json)
        return
    else:
        run = workspace().simulate(names[0], cutoff=cutoff, find=find, **which, **effort)
    found = run.to_dict().get("found")
    timeline = run.timeline(found) if found else None

    def readable() -> None:
        show_runs.run(run)
        show_team.matches(run.check_incidents())
        if timeline:
            say()
            show_runs.timeline(run, timeline)

    show(as_json, run.to_dict() | ({"found": timeline} if find else {}), readable)
    if not run.complete and not found:
        advice = "" if find else f" Go on with `whatelse simulate --resume {run.id}`, or bound it with --deviations."
        progress.note(f"The run is incomplete: {run.stopped}.{advice}")
        raise typer.Exit(3)


def _resumed(names: list[str], which: dict[str, Any], effort: dict[str, Any]) -> Any:
    """Resume the run that is named, or else the latest incomplete run of the model that is."""
    from whatelse.api.options import Changes

    space = workspace()
    if ids := [name for name in names if name == "latest" or _RUN_ID.fullmatch(name)] or ["latest"] * (not names):
        runs = [space.run(ids[0])]
    else:
        runs = [run for run in space.runs(names[0]) if not run.complete]
    if not runs:
        raise InputError(f"{names[0]} has no incomplete run to resume")
    facts = runs[0].to_dict()
    for name in ("scenario", "deviations", "cutoff", "find"):
        if which[name] not in (None, facts.get(name)):
            raise InputError(f"--resume goes on with {runs[0].id} as it was begun, so it cannot take another --{name}")
    if str(Changes(which["set"], which["enable"], which["disable"])) not in ("", facts.get("settings")):
        raise InputError(f"--resume goes on with {runs[0].id} as it was begun, so it cannot take other settings")
    return space.resume(runs[0].id, **effort)


def _forecast(model: str, which: dict[str, Any], as_json: bool) -> None:
    found = workspace().forecast(model, **which)

    def readable() -> None:
        say(str(found))
        sizes = (*found.smaller, found.asked)
        rows = (["any" if s.deviations is None else s.deviations, number(s.timelines), number(s.steps)] for s in sizes)
        table(["deviations", "timelines, about", "steps, at most about"], rows)

    show(as_json, vars(found) | {"fits": found.fits, "suggestion": found.suggestion}, readable)


@commands.command()
def runs(
    model: Annotated[str | None, typer.Argument(metavar="MODEL", help="Only this model's runs.")] = None,
    as_json: AsJson = False,
) -> None:
    """List the stored runs, newest first."""
    found = workspace().runs(model)
    headers = ["run", "model", "scenario", "deviations", "timelines", "steps", "complete", "stored (UTC)"]
    rows = (
        [
            *(r.id, f"{r.model}@{r.version}", r.scenario, "any" if r.deviations is None else r.deviations),
            *(count(r.count), count(r.steps), "yes" if r.complete else "no", f"{r.created:%Y-%m-%d %H:%M}"),
        ]
        for r in found
    )
    show(as_json, found, lambda: table(headers, rows, "No runs."))


@commands.command()
def delete(
    ids: Annotated[list[str] | None, typer.Argument(metavar="RUN...", help="Ids of runs, or latest.")] = None,
    model: Annotated[str | None, typer.Option(metavar="NAME", help="Delete this model, with all that it has.")] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask before a model is deleted.")] = False,
    as_json: AsJson = False,
) -> None:
    """Delete runs, or a whole model. Only a backup brings them back."""
    if bool(ids) == (model is not None):
        raise InputError("give either the runs to delete, or --model NAME")
    space = workspace()
    if model is not None and not yes:
        sizes = several(len(space.history(model)), "version"), several(len(space.runs(model)), "run")
        question = "Delete {} with its {}, its {} and all answers?".format(printable(model), *sizes)
        if not (sys.stdin.isatty() and typer.confirm(question, err=True)):
            raise InputError(f"{model} was not deleted; --yes deletes it without asking")
    named = dict.fromkeys([space.run(each).id for each in ids or ()])
    deleted = [space.delete_run(run) for run in named] if model is None else [space.delete_model(model)]
    show(as_json, {"deleted": deleted}, lambda: say(f"Deleted {', '.join(deleted)}."))
