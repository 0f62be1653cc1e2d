"""Risk, explanations and what to fix."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from whatelse.cli.options import AsJson, Deviations, MetricName, ModelName, RunId, Scenario
from whatelse.cli.terminal import say, show, table, workspace
from whatelse.views.sentences import number

if TYPE_CHECKING:
    from whatelse.explain.explanation import Explanation
    from whatelse.explain.fixes import Advice
    from whatelse.explain.risk import Risk

commands = typer.Typer()

_WHEN = "A condition on the final metrics, or the name of an end state."
_MOST_LEVELS = 15


@commands.command()
def risk(
    run: RunId = "latest",
    when: Annotated[list[str] | None, typer.Option(metavar="CONDITION", help=_WHEN)] = None,
    metric: MetricName = None,
    as_json: AsJson = False,
) -> None:
    """Give the exact probability of each end state, and the distribution of a metric."""
    found = workspace().run(run).risk(when=when or (), metric=metric)
    show(as_json, found, lambda: _risk(found))


@commands.command()
def explain(
    run: RunId = "latest",
    when: Annotated[str | None, typer.Option(metavar="CONDITION", help=_WHEN)] = None,
    metric: MetricName = None,
    top: Annotated[int, typer.Option(metavar="N", help="Tell the first N of each list, with a timeline.")] = 10,
    as_json: AsJson = False,
) -> None:
    """Say why things go wrong, when it is too late, and which elements matter most."""
    found = workspace().run(run).explain(when=when, metric=metric, top=top)
    show(as_json, found, lambda: _explanation(found, top))


@commands.command()
def fix(
    model: ModelName,
    fixes: Annotated[Path, typer.Argument(metavar="FIXES", help="A file of candidate changes, each with its cost.")],
    budget: Annotated[float | None, typer.Option(metavar="COST", help="Find the best set within this.")] = None,
    scenario: Scenario = None,
    deviations: Deviations = None,
    when: Annotated[str | None, typer.Option(metavar="CONDITION", help="Judge by the chance of this.")] = None,
    metric: MetricName = None,
    as_json: AsJson = False,
) -> None:
    """Rank candidate fixes by benefit for cost, and find the best set within a budget."""
    space = workspace()
    found = space.fix(model, fixes, budget=budget, scenario=scenario, deviations=deviations, when=when, metric=metric)
    show(as_json, found, lambda: _advice(found))


@commands.command()
def essentials(
    model: ModelName,
    scenario: Scenario = None,
    deviations: Annotated[int, typer.Option(metavar="K", help="The set must withstand K deviations.")] = 0,
    when: Annotated[str | None, typer.Option(metavar="CONDITION", help="What must never happen.")] = None,
    as_json: AsJson = False,
) -> None:
    """Find the least set of assets that keeps the critical loads served."""
    found = workspace().essentials(model, scenario=scenario, deviations=deviations, when=when)

    def readable() -> None:
        _sentences((text, None) for text in found.findings)
        _notes(found.notes)

    show(as_json, found, readable)


def _advice(found: "Advice") -> None:
    _sentences((text, None) for text in found.findings)
    say()
    rows = ([o.label, number(o.cost), *map(_figure, (o.value, o.benefit, o.benefit_for_cost))] for o in found.ranking)
    table(["Fix", "Cost", "With it", "Benefit", "For its cost"], rows)
    _notes(found.notes)


def _risk(found: "Risk") -> None:
    from whatelse.views.odds import spread

    _sentences((state.text, state.timeline) for state in found.end_states)
    say()
    table(["End state", "Probability"], ([s.name, _bounds(s.low, s.high)] for s in found.end_states))
    if levels := spread(found.distribution, _MOST_LEVELS):
        _heading(f"The distribution of {found.metric}", len(levels), len(found.distribution))
        rows = ([number(each.value), _figure(each.probability, 6), _bounds(each.low, each.high, 6)] for each in levels)
        table(["Value", "Just this", "Above it"], rows)
    if found.expected is not None:
        say(f"\nIts expected value is {found.expected:.10g}.")
    _notes(found.notes)


def _explanation(found: "Explanation", top: int) -> None:
    say(f"Why {found.words}\n", "bold")
    _sentences((finding.text, finding.timeline) for finding in found.findings)
    if found.top_cut_sets:
        _heading("Minimal cut sets", len(found.top_cut_sets), len(found.cut_sets))
        rows = (
            [
                len(c.outcomes),
                _figure(c.probability),
                c.timeline,
                c.text + (f" (shared: {c.shared})" if c.shared else ""),
            ]
            for c in found.top_cut_sets
        )
        table(["Size", "Chance", "Timeline", "What goes wrong"], rows)
    if points := found.points_of_no_return[:top]:
        _heading("Points of no return", len(points), len(found.points_of_no_return))
        _sentences((point.text, point.timeline) for point in points)
    if weighed := found.importance[:top]:
        _heading("Importance", len(weighed), len(found.importance))
        measures = ((e.label, e.birnbaum, e.fussell_vesely, e.risk_achievement, e.risk_reduction) for e in weighed)
        headers = ["Element", "Birnbaum", "Fussell-Vesely", "Risk achievement", "Risk reduction"]
        table(headers, ([label, *(_figure(value, 6) for value in values)] for label, *values in measures))
    _notes(found.notes)


def _heading(title: str, shown: int, count: int) -> None:
    say(f"\n{title}" + (f" ({shown} of {count:,}; --json has all)" if shown < count else ""), "bold")


def _sentences(sentences: Iterable[tuple[str, str | None]]) -> None:
    for text, timeline in sentences:
        say(text + (f" [timeline {timeline}]" if timeline else ""), indent="- ")


def _notes(notes: Sequence[str]) -> None:
    if notes:
        say("\n" + " ".join(notes), "yellow")


def _figure(value: float | None, digits: int = 3) -> str:
    return "-" if value is None else f"{value:.{digits}g}"


def _bounds(low: float, high: float, digits: int = 12) -> str:
    return " to ".join(dict.fromkeys((_figure(low, digits), _figure(high, digits))))
