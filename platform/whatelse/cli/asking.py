"""The commands that question a stored run."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from whatelse.cli import show_runs, show_team
from whatelse.cli.interview import interview
from whatelse.cli.options import AsJson, MetricName, RunId, pairs
from whatelse.cli.terminal import progress, say, show, table, workspace
from whatelse.errors import InputError, suggest
from whatelse.views.sentences import several

if TYPE_CHECKING:
    from whatelse import Run, Workspace

commands = typer.Typer()

_NO_ROWS = "No rows. The graph goes by names such as gen_1.start, and has GEN-1 only as an element's label."


def _run(reference: str, space: "Workspace | None" = None) -> "Run":
    run = (space or workspace()).run(reference)
    if not run.complete:
        progress.note(f"{run.id} does not hold every timeline, since {run.stopped}.")
    return run


@commands.command()
def timelines(
    run: RunId = "latest",
    including: Annotated[list[str] | None, typer.Option("--with", metavar="NAME", help="With a step of this.")] = None,
    excluding: Annotated[list[str] | None, typer.Option("--without", metavar="NAME", help="With none of this.")] = None,
    metric: MetricName = None,
    worst: Annotated[int | None, typer.Option(metavar="N", help="List the N worst; 20 by default.")] = None,
    best: Annotated[int | None, typer.Option(metavar="N", help="List the N best.")] = None,
    id: Annotated[str | None, typer.Option("--id", metavar="ID", help="Tell this timeline step by step.")] = None,
    as_json: AsJson = False,
) -> None:
    """List a run's timelines, the worst first, or tell one."""
    opened = _run(run)
    if id is not None:
        one = opened.timeline(id)
        show(as_json, [one], lambda: show_runs.timeline(opened, one))
        return
    found = opened.timelines(
        including=including or (), excluding=excluding or (), metric=metric, worst=worst, best=best
    )
    show(as_json, found, lambda: show_runs.timelines(opened, found, metric))


@commands.command()
def subset(
    run: RunId = "latest",
    name: Annotated[str | None, typer.Argument(help="An outcome, a prompt or an element; by default all.")] = None,
    as_json: AsJson = False,
) -> None:
    """Compare the timelines in which something happens with the rest."""
    found = _run(run).subsets() if name is None else [_run(run).subset(name)]
    show(as_json, found, lambda: show_runs.subsets(found))


@commands.command()
def review(
    run: RunId = "latest",
    metric: MetricName = None,
    each: Annotated[int, typer.Option(metavar="N", help="Ask up to N questions of each kind.")] = 3,
    stakeholder: Annotated[str | None, typer.Option("--for", metavar="NAME", help="Ask this stakeholder.")] = None,
    interactive: Annotated[
        bool | None, typer.Option("--interactive/--list", help="Take answers, as on a terminal, or only list.")
    ] = None,
    sheet: Annotated[Path | None, typer.Option(metavar="FILE", help="Write an .xlsx or .csv file to fill in.")] = None,
    top: Annotated[int, typer.Option(metavar="N", help="Put up to N questions in a sitting or a sheet.")] = 12,
    settled: Annotated[bool, typer.Option("--settled", help="List also those where nothing is missing.")] = False,
    examples: Annotated[bool, typer.Option("--examples", help="List examples, however large the run.")] = False,
    as_json: AsJson = False,
) -> None:
    """Put questions to people who know the site: one by one on a terminal, and else as a list or a sheet."""
    if interactive and (as_json or sheet):
        raise InputError("--interactive goes with neither --json nor --sheet")
    if interactive is None:
        interactive = sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty() and not (as_json or settled)
    space = workspace()
    opened = _run(run, space)
    if sheet:
        found = space.export_questions(opened, sheet, stakeholder, metric=metric, top=top)
        back = f"Take the answers back with `whatelse answers import {sheet}`."
        show(as_json, found, lambda: say(f"Wrote {several(len(found), 'question')} to {sheet}. {back}"))
        return
    if not as_json:
        show_team.matches(opened.check_incidents())
    if interactive:
        interview(space, opened, space.inbox(opened, stakeholder, metric=metric, top=top), stakeholder, metric)
        return
    found = opened.review(metric=metric, each=each, stakeholder=stakeholder, settled=settled, examples=examples or None)
    show(as_json, found, lambda: show_team.questions(found))


@commands.command()
def report(
    run: RunId = "latest",
    output: Annotated[Path, typer.Option("--output", "-o", help="The file to write.")] = Path("report.html"),
    metric: MetricName = None,
    as_json: AsJson = False,
) -> None:
    """Write a run's findings as one HTML file that needs no network."""
    path = _run(run).report(output, metric=metric)
    show(as_json, {"report": str(path)}, lambda: say(f"Wrote {path}."))


@commands.command()
def cypher(
    query: Annotated[str | None, typer.Argument(help="The query, or - to read it from standard input.")] = None,
    example: Annotated[str | None, typer.Option(metavar="NAME", help="Run one of the examples instead.")] = None,
    param: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="A parameter: JSON, or text.")] = None,
    max_time: Annotated[str | None, typer.Option(metavar="TIME", help="Stop after this; 30s by default.")] = None,
    as_json: AsJson = False,
) -> None:
    """Run a read-only query. With none, list the examples."""
    from whatelse.store.console import examples

    known = examples()
    if query is None and example is None:
        show(as_json, known, lambda: print("\n".join(f"{name}\n{text}" for name, text in known.items())))
        return
    if example is not None and example not in known:
        raise InputError(f'there is no example "{example}"{suggest(example, known)}')
    text = known[example] if example else sys.stdin.read() if query == "-" else str(query)
    parameters = {name: _parameter(value) for name, value in pairs(param, "--param").items()}
    space = workspace()
    if example:
        parameters |= _full_names(space, parameters)
    rows = space.cypher(text, parameters, max_time=max_time)
    cells = ([v if isinstance(v, str) else json.dumps(v, ensure_ascii=False) for v in row.values()] for row in rows)
    show(as_json, rows, lambda: table(list(rows[0]), cells) if rows else say(_NO_ROWS))


def _full_names(space: "Workspace", parameters: dict[str, Any]) -> dict[str, str]:
    """An example takes labels as other commands do, and a wrong name is refused rather than matching nothing."""
    from whatelse.api.run import opened

    given = {name: str(parameters[name]) for name in ("a", "b", "outcome", "element") if name in parameters}
    run = opened(space.run(str(parameters.get("run", "latest")))) if given or "run" in parameters else None
    return {name: run.subject(text) for name, text in given.items()} if run else {}


def _parameter(text: str) -> Any:
    try:
        return json.loads(text, parse_constant=str)
    except (ValueError, RecursionError):
        return text
