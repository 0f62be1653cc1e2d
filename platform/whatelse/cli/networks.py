"""The commands for flow networks, and those by which an operator allows outside simulators."""

import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from whatelse.cli.simulating import settings
from whatelse.cli.terminal import AsJson, ModelName, say, show, table, workspace
from whatelse.views.sentences import number

commands = typer.Typer()
networks = typer.Typer(no_args_is_help=True, help="See what networks carry, and where they are weakest.")
federates = typer.Typer(no_args_is_help=True, help="Say which outside programs and files models may name.")
commands.add_typer(networks, name="networks")
commands.add_typer(federates, name="federates")

Scenario = Annotated[str | None, typer.Option(help="What else happens; by default nothing.")]
Set = Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Change a parameter or an initial state.")]
Metric = Annotated[str | None, typer.Option(help="Go by this metric, not by the networks' mean share of service lost.")]
Top = Annotated[int, typer.Option(metavar="N", help="How many to list.")]
Name = Annotated[str, typer.Argument(metavar="NAME", help="What models call it.")]


@networks.command()
def flows(
    model: ModelName,
    fail: Annotated[list[str] | None, typer.Option(metavar="THING", help="Let this fail at the start.")] = None,
    scenario: Scenario = None,
    set: Set = None,
    as_json: AsJson = False,
) -> None:
    """List what each node gives or takes, and what each edge carries."""
    found = workspace().flows(model, fail=fail or (), scenario=scenario, set=settings(set))
    rows = ([each.network, each.label, each.role, "yes" if each.works else "no", number(each.flow)] for each in found)
    show(as_json, found, lambda: table(["network", "thing", "role", "works", "flow"], rows))


@networks.command()
def rank(
    model: ModelName,
    top: Top = 10,
    metric: Metric = None,
    scenario: Scenario = None,
    set: Set = None,
    as_json: AsJson = False,
) -> None:
    """Let each asset fail alone, and list those that matter most."""
    found = workspace().rank_assets(model, top=top, metric=metric, scenario=scenario, set=settings(set))
    rows = ([each.label, each.name, *_figures(each.loss, each.metrics)] for each in found)
    show(as_json, found, lambda: table(["asset", "name", "loss", *found[0].metrics], rows))


@networks.command()
def sweep(
    model: ModelName,
    radius: Annotated[str, typer.Option(metavar="LENGTH", help="Of the circle: 250m, 3km.")],
    spacing: Annotated[str | None, typer.Option(metavar="LENGTH", help="Of its places; half the radius.")] = None,
    map: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a map, as one HTML file.")] = None,
    top: Top = 10,
    metric: Metric = None,
    scenario: Scenario = None,
    set: Set = None,
    as_json: AsJson = False,
) -> None:
    """Move a circle over the site, let all that it touches fail, and list the worst places."""
    chosen: dict[str, Any] = {"top": top, "metric": metric, "scenario": scenario, "set": settings(set)}
    found = workspace().sweep(model, radius=radius, spacing=spacing, map=map, **chosen)

    def readable() -> None:
        rows = ([f"{hit.x:.7g}", f"{hit.y:.7g}", len(hit.struck), *_figures(hit.loss, hit.metrics)] for hit in found)
        if found:
            table(["x", "y", "struck", "loss", *found[0].metrics], rows)
        else:
            say("Nothing is lost at any place.")
        if map:
            say(f"The map is in {map}.")

    show(as_json, found, readable)


def _figures(loss: float, metrics: Mapping[str, float]) -> list[str]:
    return [number(each) for each in (loss, *metrics.values())]


@federates.command("list")
def list_allowed(as_json: AsJson = False) -> None:
    """List the kinds of federate, and the programs and files that are allowed."""
    from whatelse.api import allowing

    found = allowing.listing()
    rows = [["kind", kind, "" if there else f"needs whatelse[{kind}]"] for kind, there in found["kinds"].items()]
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
