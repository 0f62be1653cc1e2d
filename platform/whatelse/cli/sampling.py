"""The commands that sample a model, and show the plan that guides them."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from whatelse.cli.simulating import how_option, typed_value, which_option
from whatelse.cli.terminal import AsJson, ModelName, pairs, progress, say, show, table, workspace
from whatelse.views.sentences import caveats, duration, several

commands = typer.Typer()

_MOST_TERMS = 12
_MOST_SCENARIOS = 30


@commands.command()
def sample(
    model: ModelName,
    runs: Annotated[int, typer.Option(metavar="N", help="How many timelines to draw.")] = 10_000,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same result.")] = 0,
    scenario: Annotated[str | None, which_option("The model's first by default.")] = None,
    set: Annotated[list[str] | None, which_option("Change a parameter or an initial state.", "NAME=VALUE")] = None,
    absorb: Annotated[str | None, which_option("Where this holds, nothing more happens.", "EXPRESSION")] = None,
    level: Annotated[str | None, which_option("One level of detail for all components.", "coarse|fine")] = None,
    keep: Annotated[int, which_option("Store at most this many.", "N")] = 200,
    plain: Annotated[bool, typer.Option("--plain", help="Draw by the model's own chances, unguided.")] = False,
    cutoff: Annotated[float | None, how_option("Follow only one in ten of those less probable than this.", "P")] = None,
    workers: Annotated[int, how_option("Draw in this many processes.", "N")] = 1,
    max_time: Annotated[str | None, how_option("Stop drawing after this long; 10min by default.", "TIME")] = None,
    as_json: AsJson = False,
) -> None:
    """Estimate expected metrics and the odds of end states by sampling, with 95% intervals."""
    values = {name: typed_value(text) for name, text in pairs(set, "--set").items()}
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
        table(["ends", "importance", "takes", "outcomes"], rows)
        if len(shown) < len(found.scenarios):
            say(f"... and {len(found.scenarios) - len(shown):,} more, which --json lists")

    show(as_json, found, readable)
