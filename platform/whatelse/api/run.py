"""A stored run, and what can be asked of it."""

from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any

from whatelse.api.files import FileName
from whatelse.api.options import as_list, at_least
from whatelse.api.table import Table
from whatelse.engine.totals import Summary
from whatelse.explain import explanation, risk
from whatelse.explain.explanation import Explanation
from whatelse.explain.risk import Risk
from whatelse.model.timeline import Timeline
from whatelse.model.values import digits
from whatelse.review import subsets, timelines
from whatelse.review.illustrating import illustrated
from whatelse.review.open_run import OpenRun
from whatelse.review.questions import Question
from whatelse.review.subsets import Subset
from whatelse.team.reproducing import Match, matches
from whatelse.team.rounds import Round
from whatelse.views.sentences import several
from whatelse.whole_file import write_page

_LISTED = 20
_STEPS_FOR_EXAMPLES = 10_000


class Run:
    """Every timeline of one scenario of one version of a model.

    `count` is the number of timelines, and `metrics` has the `mean`, `min`, `max` and `expected` of each metric
    and term. A run that is not `complete` says in `stopped` why.
    """

    id: str
    model: str
    version: int
    scenario: str
    deviations: int | None
    created: datetime
    count: int
    steps: int
    parts: int
    complete: bool
    stopped: str | None
    metrics: dict[str, Summary]

    def __init__(self, opened: OpenRun) -> None:
        stored = opened.stored
        self._listed = opened
        self.id, self.model, self.version, self.created = stored.id, stored.model, stored.version, stored.created
        self.count, self.metrics = stored.count, stored.metrics
        self.scenario = stored.properties["scenario"]
        self.deviations = stored.properties.get("deviations")
        self.steps = stored.properties["steps"]
        self.parts = stored.properties["parts"]
        self.complete = stored.properties["complete"]
        self.stopped = stored.properties.get("stopped")

    @cached_property
    def _opened(self) -> OpenRun:
        return self._listed.with_terms()

    def timelines(
        self,
        *,
        including: str | Sequence[str] = (),
        excluding: str | Sequence[str] = (),
        metric: str | None = None,
        worst: int | None = None,
        best: int | None = None,
    ) -> Table[Timeline]:
        """List the worst timelines (20 by default), or the best, or both. Among equals, fewest deviations first.

        They have a step of every outcome, prompt or element in `including`, and of none in `excluding`.
        """
        at_least(0, worst, "--worst")
        at_least(0, best, "--best")
        run = self._opened
        metric = run.setup.metric(metric)
        filters = [[run.subject(name) for name in as_list(names)] for names in (including, excluding)]
        worse = run.model.worse(metric)
        asked = ((worse, _LISTED if worst is None and best is None else worst), (-worse, best))
        found = (timelines.select(run, metric, sign, most, *filters) for sign, most in asked if most)
        return Table({timeline.id: timeline for each in found for timeline in each}.values())

    def timeline(self, id: str) -> Timeline:
        """Return one timeline. The expected one is "0"."""
        return timelines.by_id(self._opened, id)

    def subsets(self) -> Table[Subset]:
        """List the subset of each outcome, prompt and element that occurs."""
        return Table(subsets.all_subsets(self._opened))

    def subset(self, name: str) -> Subset:
        """Return the subset of an outcome, a prompt or an element: the timelines with at least one step of it."""
        return subsets.subset_of(self._opened, name)

    def review(
        self,
        *,
        metric: str | None = None,
        each: int = 3,
        stakeholder: str | None = None,
        settled: bool = False,
        examples: bool | None = None,
    ) -> Table[Question]:
        """List the questions to put to people who know the site, up to `each` of every kind.

        Those that an answer has `settled` are left out unless asked for. In a run of over 10,000 steps, so are
        the `examples`.
        """
        at_least(1, each, "--each")
        found = Round(self._opened, metric, stakeholder).review(each, settled)
        wanted = self.steps <= _STEPS_FOR_EXAMPLES if examples is None else examples
        return Table(illustrated(self._opened, found) if wanted else found)

    def risk(self, *, when: str | Sequence[str] = (), metric: str | None = None) -> Risk:
        """Return the exact probability of each end state, or of the conditions `when`, and a metric's distribution.

        Where the run left timelines out these are bounds. Raises InputError for a sample, and for a run that has
        no probabilities.
        """
        return risk.risk(self._opened, as_list(when), metric)

    def explain(self, *, when: str | None = None, metric: str | None = None, top: int = 10) -> Explanation:
        """Return the minimal cut sets of a condition, its points of no return, and the importance of each element.

        `when` is a condition on the final metrics or an end state's name; by default, that `metric` ends worse
        than in the expected timeline. The first `top` cut sets and points each get a timeline that shows them.
        Raises InputError for a sample, and LimitError where the parts of a run add up in too many ways.
        """
        at_least(1, top, "--top")
        return explanation.explain(self._opened, when, metric, top)

    def check_incidents(self) -> Table[Match]:
        """Say for each incident of the model whether this run holds it, and if not, what blocks it."""
        return Table(matches(self._opened))

    def report(self, file: FileName, *, metric: str | None = None) -> Path:
        """Write the findings as one HTML file that needs no network, and return its path."""
        from whatelse.report.gathering import gather
        from whatelse.report.page import render

        write_page(path := Path(file).expanduser(), render(gather(self._opened, metric)))
        return path

    def to_dict(self) -> dict[str, Any]:
        """Return the run's facts as plain data, as `whatelse simulate --json` prints them."""
        properties = self._listed.stored.properties
        optional = ("settings", "cutoff", "find", "found", "stopped", "left_out", "coupling")
        metrics = {name: asdict(summary) for name, summary in self.metrics.items()}
        return {
            "run": self.id,
            "model": self.model,
            "version": self.version,
            "scenario": self.scenario,
            "deviations": self.deviations,
            "timelines": digits(self.count),
            "steps": self.steps,
            "parts": self.parts,
            "complete": self.complete,
            "metrics": {name: {k: v for k, v in figures.items() if v is not None} for name, figures in metrics.items()},
            "seconds": {"explore": properties["seconds_explore"], "store": properties["seconds_store"]},
            "created": self.created.isoformat(),
            "author": properties["author"],
        } | {key: properties[key] for key in optional if key in properties}

    def __repr__(self) -> str:
        state = "" if self.complete else f"; incomplete, since {self.stopped}"
        return (
            f"<Run {self.id}: {self.model}@{self.version}, {self.scenario}, {several(self.count, 'timeline')}{state}>"
        )

    def _repr_html_(self) -> str:
        figures = Table({"metric": name} | summary for name, summary in self.to_dict()["metrics"].items())
        return f"<p>{escape(repr(self)[1:-1])}</p>{figures._repr_html_()}"


def opened(run: Run) -> OpenRun:
    """Return what lies behind a run, for whatelse's own commands and pages."""
    return run._opened
