"""The commands that make, list and delete runs."""

import json
import re
from enum import StrEnum
from typing import Annotated, Any

import typer

from whatelse.cli import showing, telling
from whatelse.cli.terminal import AsJson, pairs, progress, say, show, table, workspace
from whatelse.errors import InputError
from whatelse.views.sentences import count, number

commands = typer.Typer()
_RUN_ID = re.compile(r"run-[0-9a-f]{8}")


class Order(StrEnum):
    depth = "depth"
    breadth = "breadth"


def which_option(help: str, metavar: str | None = None) -> Any:
    return typer.Option(help=help, metavar=metavar, rich_help_panel="Which timelines")


def how_option(help: str, metavar: str | None = None) -> Any:
    return typer.Option(help=help, metavar=metavar, rich_help_panel="How to find them")


@commands.command()
def simulate(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="MODEL", help="A name, name@version, or a file; with --resume, a run.")
    ] = None,
    scenario: Annotated[str | None, which_option("The model's first by default.")] = None,
    deviations: Annotated[int | None, which_option("Only those with at most this many.", "K")] = None,
    set: Annotated[list[str] | None, which_option("Change a parameter or an initial state.", "NAME=VALUE")] = None,
    disable: Annotated[list[str] | None, which_option("Rule outcomes out: a name, or * and ?.", "PATTERN")] = None,
    enable: Annotated[list[str] | None, which_option("Allow outcomes that are ruled out.", "PATTERN")] = None,
    cutoff: Annotated[float | None, which_option("Only those at least this probable.", "P")] = None,
    find: Annotated[
        str | None, which_option("Only one where this holds, with the fewest deviations.", "EXPRESSION")
    ] = None,
    forecast: Annotated[bool, typer.Option("--forecast", help="Only estimate the run's size.")] = False,
    resume: Annotated[bool, typer.Option("--resume", help="Finish a run, or a model's latest incomplete one.")] = False,
    order: Annotated[Order, how_option("Breadth first finds the fewest deviations first.")] = Order.depth,
    parts: Annotated[bool | None, how_option("Split into independent parts; by default, if the run is large.")] = None,
    workers: Annotated[int, how_option("Explore in this many processes.", "N")] = 1,
    scheduler: Annotated[str | None, how_option("Explore on this Dask cluster.", "ADDRESS")] = None,
    max_time: Annotated[str | None, how_option("Stop exploring after this long; 10min by default.", "TIME")] = None,
    max_steps: Annotated[int | None, how_option("Stop after this many steps; 5,000,000 by default.", "N")] = None,
    max_memory: Annotated[int | None, how_option("Stop short of this much memory; 4,096 by default.", "MB")] = None,
    as_json: AsJson = False,
) -> None:
    """Follow every timeline of a scenario, and store them."""
    which: dict[str, Any] = {"scenario": scenario, "deviations": deviations, "set": settings(set)}
    which |= {"enable": enable or (), "disable": disable or (), "parts": parts}
    effort: dict[str, Any] = {"order": order.value, "workers": workers, "scheduler": scheduler}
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
        showing.run(run)
        telling.matches(run.incidents())
        if timeline:
            say()
            showing.timeline(run, timeline)

    show(as_json, run.to_dict() | ({"found": timeline} if find else {}), readable)
    if not run.complete and not found:
        advice = "" if find else f" Go on with `whatelse simulate --resume {run.id}`, or bound it with --deviations."
        progress.note(f"The run is incomplete: {run.stopped}.{advice}")
        raise typer.Exit(3)


def settings(written: list[str] | None) -> dict[str, Any]:
    """Return the values that `--set` was given."""
    return {name: typed_value(text) for name, text in pairs(written, "--set").items()}


def typed_value(text: str) -> Any:
    from whatelse.model.document import scalar

    try:
        return json.loads(text) if text.startswith('"') else text if (value := scalar(text.strip())) is None else value
    except ValueError:
        return text


def _resumed(names: list[str], which: dict[str, Any], effort: dict[str, Any]) -> Any:
    """Resume the run that is named, or else the latest incomplete run of the model that is."""
    from whatelse.api.options import Changes

    space = workspace()
    if ids := [name for name in names if name == "latest" or _RUN_ID.fullmatch(name)] or ["latest"] * (not names):
        runs = [space.run(ids[0])]
    else:
        runs = [run for run in space.runs(space._version(names[0])[0].model) if not run.complete]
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
    show(as_json, found, lambda: table(headers, rows))


@commands.command()
def delete(
    ids: Annotated[list[str], typer.Argument(metavar="RUN...", help="Ids of runs, or latest.")],
    as_json: AsJson = False,
) -> None:
    """Delete runs with all their timelines. Models stay."""
    space = workspace()
    deleted = [space.delete_run(run) for run in dict.fromkeys([space.run(each).id for each in ids])]
    show(as_json, {"deleted": deleted}, lambda: say(f"Deleted {', '.join(deleted)}."))
