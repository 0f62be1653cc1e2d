"""The commands for networks with capacity."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from whatelse.cli.options import AsJson, ModelName, Settings, settings
from whatelse.cli.terminal import say, show, table, workspace
from whatelse.views.sentences import number

commands = typer.Typer()
networks = typer.Typer(no_args_is_help=True, help="See what networks carry, and where they are weakest.")
commands.add_typer(networks, name="networks")

Scenario = Annotated[str | None, typer.Option(metavar="NAME", help="What else happens; by default nothing.")]
Metric = Annotated[str | None, typer.Option(metavar="NAME", help="Go by this, not by the share of service lost.")]
Top = Annotated[int, typer.Option(metavar="N", help="How many to list.")]


@networks.command()
def flows(
    model: ModelName,
    fail: Annotated[list[str] | None, typer.Option(metavar="ASSET", help="Let this fail at the start.")] = None,
    scenario: Scenario = None,
    set: Settings = None,
    as_json: AsJson = False,
) -> None:
    """List what each node gives or takes, and what each edge carries."""
    found = workspace().flows(model, fail=fail or (), scenario=scenario, set=settings(set))
    rows = ([each.network, each.label, each.role, "yes" if each.works else "no", number(each.flow)] for each in found)
    show(as_json, found, lambda: table(["network", "element", "role", "works", "flow"], rows))


@networks.command()
def rank(
    model: ModelName,
    top: Top = 10,
    metric: Metric = None,
    scenario: Scenario = None,
    set: Settings = None,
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
    set: Settings = None,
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
