"""The commands that search for a surprise, and find its causes."""

from typing import Annotated, Any

import typer

from whatelse.cli.options import AsJson, Deviations, ModelName, Scenario, Seed, pairs
from whatelse.cli.terminal import say, show, table, workspace
from whatelse.errors import InputError
from whatelse.views.sentences import number, percent

commands = typer.Typer()

_FACTOR = "A parameter with a range (NAME=10min..2h) or alternatives (NAME=1,2,4), or an outcome to rule in and out."


@commands.command()
def search(
    model: ModelName,
    factor: Annotated[list[str], typer.Option(metavar="NAME[=VALUES]", help=_FACTOR)],
    when: Annotated[str, typer.Option(metavar="CONDITION", help="What to look for: unserved_kwh.max < 100.")],
    hypothesis: Annotated[str | None, typer.Option(metavar="CONDITION", help="What you expect there.")] = None,
    samples: Annotated[int, typer.Option(metavar="N", help="How many runs to try.")] = 300,
    seed: Seed = 0,
    scenario: Scenario = None,
    deviations: Deviations = None,
    as_json: AsJson = False,
) -> None:
    """Vary a model until a condition holds, and test a hypothesis there."""
    factors = {
        name.strip(): values if equals else None for name, equals, values in (each.partition("=") for each in factor)
    }
    chosen: dict[str, Any] = {"samples": samples, "seed": seed, "scenario": scenario, "deviations": deviations}
    found = workspace().search(model, factors, when=when, hypothesis=hypothesis, **chosen)
    show(as_json, found, lambda: say(f"{found.id}: {found.text}"))


@commands.command()
def causes(
    samples: Annotated[str, typer.Argument(metavar="SEARCH", help="A search's id, latest, or a table.")] = "latest",
    factor: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A column of the table that was set.")
    ] = None,
    target: Annotated[
        str | None, typer.Option(metavar="NAME", help="Rank the factors by their effect on this.")
    ] = None,
    predict: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="Predict this intervention.")] = None,
    check: Annotated[bool, typer.Option("--check", help="Check the prediction with one real run.")] = False,
    as_json: AsJson = False,
) -> None:
    """Find what causes what in a search's samples."""
    from whatelse.causes.factors import value_of

    if check and (factor or not predict):
        raise InputError("--check runs the model of a search at the setting that --predict gives")
    space, values = workspace(), {name: value_of(text) for name, text in pairs(predict, "--predict").items()}
    found = space.causes(samples, factors=factor or (), target=target)
    prediction = found.predict(values) if values else None
    run, measured = space.try_setting(samples, prediction.setting) if prediction and check else (None, {})

    def readable() -> None:
        links = (
            [k.cause, "->" if k.settled else "--", k.effect, *map(percent, (k.strength, k.confidence))]
            for k in found.links
        )
        table(["cause", "", "effect", "strength", "confidence"], links, "No link is strong enough to show.")
        say()
        table(
            ["factor", f"part in {found.target}", "more of it"],
            ([i.factor, percent(i.share), i.direction] for i in found.ranking),
        )
        for warning in found.warnings:
            say(warning)
        if prediction:
            say(f"\nWith {', '.join(f'{name} = {value}' for name, value in prediction.setting.items())}:", "bold")
        for name, estimate in prediction.estimates.items() if prediction else ():
            real = f"; {run.id} gave {number(measured[name])}" if run else ""
            value, low, high = map(number, (estimate.value, estimate.low, estimate.high))
            say(f"{name} will be about {value} ({low} to {high}){real}.")

    checked = {"run": run.id, "measured": measured} if run else None
    show(as_json, found.to_dict() | {"prediction": prediction, "check": checked}, readable)
