"""The commands that sample a model, and show the plan that guides them."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from whatelse.cli.options import AsJson, ModelName, Scenario, Seed, Settings, Workers, settings
from whatelse.cli.terminal import progress, say, show, table, workspace
from whatelse.views.sentences import caveats, duration, several

commands = typer.Typer()

_MOST_TERMS = 12
_MOST_SCENARIOS = 30


@commands.command()
def sample(
    model: ModelName,
    runs: Annotated[int, typer.Option(metavar="N", help="How many timelines to draw.")] = 10_000,
    seed: Seed = 0,
    scenario: Scenario = None,
    set: Settings = None,
    absorb: Annotated[
        str | None, typer.Option(metavar="CONDITION", help="Where this holds, nothing more happens.")
    ] = None,
    level: Annotated[
        str | None, typer.Option(metavar="coarse|fine", help="One level of detail for all components.")
    ] = None,
    keep: Annotated[int, typer.Option(metavar="N", help="Store at most this many timelines.")] = 200,
    plain: Annotated[bool, typer.Option("--plain", help="Draw by the model's own chances, unguided.")] = False,
    cutoff: Annotated[
        float | None, typer.Option(metavar="P", help="Follow one in ten timelines less probable than P.")
    ] = None,
    workers: Workers = 1,
    max_time: Annotated[
        str | None, typer.Option(metavar="TIME", help="Stop drawing after this long; 10min by default.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Estimate expected metrics and the odds of end states by sampling, with 95% intervals."""
    values = settings(set)
    which: dict[str, Any] = {"scenario": scenario, "set": values, "absorb": absorb, "level": level, "keep": keep}
    how: dict[str, Any] = {"plain": plain, "cutoff": cutoff, "workers": workers, "max_time": max_time}
    facts = workspace().sample(model, runs=runs, seed=seed, **which, **how).to_dict()
    show(as_json, facts, lambda: _readable(facts))
    if "cut_short" in facts:
        progress.note(f"Only {facts['sampled']:,} of {runs:,} runs were drawn, since {facts['cut_short']}.")
        raise typer.Exit(3)


def _readable(facts: Mapping[str, Any]) -> None:
    say(f"{facts['run']}: {facts['model']}@{facts['version']}, scenario {facts['scenario']}", "bold")
    for text in caveats(facts):
        say(text)
    how = f"Guided, after {several(facts['learning'], 'run')} spent on learning" if facts["guided"] else "Plain"
    took = "drawn in {explore:.1f} s, stored in {store:.1f} s".format(**facts["seconds"])
    say(f"{how}; seed {facts['seed']}; {several(int(facts['timelines']), 'timeline')} kept ({took}).")
    metrics = {
        name: m for name, m in facts["metrics"].items() if "." not in name or len(facts["metrics"]) <= _MOST_TERMS
    }
    for heading, estimates in ((("metric", "expected"), metrics), (("end state", "probability"), facts["end_states"])):
        if estimates:
            say()
            rows = ([name, *(f"{figure:.6g}" for figure in each.values())] for name, each in estimates.items())
            table([*heading, "95%: low", "high"], rows)
    if level := [name for name, each in metrics.items() if each["low"] == each["high"]]:
        say(f"No run differed in {', '.join(level)}: the interval cannot allow for what was never drawn.")
    for name, each in facts["levels"].items():
        say(f"{name} needs its {each['level']} model: its entropy and importance measure {each['measure']:.2g}.")
    if facts["suggestions"]:
        say()
        say("Questions about the plan", "bold")
        for suggestion in facts["suggestions"]:
            say(suggestion["text"], indent="  - ")


@commands.command()
def plan(
    model: ModelName,
    as_yaml: Annotated[bool, typer.Option("--yaml", help="Print the plan itself, to paste into the model.")] = False,
    as_json: AsJson = False,
) -> None:
    """List the high-level scenarios that guide sampling. A model with no plan gets one derived from it."""
    found = workspace().plan(model)

    def readable() -> None:
        from whatelse.model.writing import to_yaml

        if as_yaml:
            print(to_yaml({"plan": found.plan}), end="")
            return
        whose = "The plan derived from the model" if found.derived else "The model's plan"
        more = "" if found.complete else ", and more that are left out"
        say(f"{whose} has {several(len(found.scenarios), 'scenario')}{more}.")
        shown = found.scenarios[:_MOST_SCENARIOS]
        rows = ([s.end, f"{s.importance:g}", duration(s.seconds), ", ".join(s.outcomes)] for s in shown)
        table(["ends", "importance", "takes", "outcomes"], rows, "No scenarios.")
        if len(shown) < len(found.scenarios):
            say(f"... and {len(found.scenarios) - len(shown):,} more, which --json lists")

    show(as_json, found, readable)
