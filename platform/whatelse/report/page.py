"""Writes a run's findings as one HTML page that loads nothing from anywhere."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import jinja2

from whatelse.engine.totals import Summary
from whatelse.explain.telling import as_expected
from whatelse.library.dependencies import CALLED, kinds_of
from whatelse.model.definition import Model, Scenario, element_of
from whatelse.model.timeline import Step, Timeline
from whatelse.model.values import plain
from whatelse.report import exceedance as plot
from whatelse.report.reasons import Reasons
from whatelse.views import curves, network, odds, sentences
from whatelse.views.sentences import amount, duration, happening, metric_words, several

_MOST_ELEMENTS = 60
_MOST_CURVES = 6
_MOST_STEPS = 60


@dataclass(frozen=True)
class Findings:
    """What a report shows.

    `known` holds the `worst` and the `best`, and the timelines that they branch from; `linked` those of the findings.
    """

    model: Model
    scenario: Scenario
    facts: Mapping[str, Any]
    summaries: Mapping[str, Summary]
    metric: str | None
    worst: Sequence[Timeline]
    best: Sequence[Timeline]
    known: Mapping[str, Timeline]
    causes: Sequence[Mapping[str, Any]]
    questions: Sequence[tuple[str, str]]
    reasons: Reasons
    linked: Sequence[Timeline]


@dataclass
class Branch:
    """A timeline in the tree, and what it does that the one above it does not."""

    timeline: Timeline
    text: str
    time: str
    branches: list["Branch"] = field(default_factory=list)


def render(findings: Findings) -> str:
    """Return the page."""
    model, metric = findings.model, findings.metric
    loader = jinja2.PackageLoader("whatelse.report")
    pages = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    shown, marked = _elements_to_draw(findings)
    labels = {name: model.label(name) for name in shown}
    charted = _unlike([*findings.best, *findings.worst, *findings.known.values()], metric) if metric else []
    start = float(plain(findings.scenario.start))
    risk, why = findings.reasons.risk, findings.reasons.explanation
    notes = [*(why.notes if why else sentences.caveats(findings.facts)), *(risk.notes if risk else ())]
    more_is_worse = model.worse(metric) > 0
    return pages.get_template("report.html").render(
        **vars(findings),
        words=sentences,
        odds=odds,
        plot=plot,
        steps_to_show=_steps_to_show,
        caveats=list(dict.fromkeys([*notes, *findings.reasons.missing])),
        more_is_worse=more_is_worse,
        exceedance=plot.exceedance(risk.distribution, more_is_worse) if risk else None,
        amount=partial(amount, model),
        headlines=list(_headlines(findings)),
        tree=_tree(findings),
        largest=max((abs(t.metrics[metric]) for t in findings.known.values()), default=0) if metric else 0,
        curves=curves.curves(model, element_of(metric), charted, start) if metric else [],
        chart=curves,
        drawing=network.draw(labels, _arrows(model), marked),
        box=(network.BOX_WIDTH, network.BOX_HEIGHT),
        drawn_all=len(model.elements) <= _MOST_ELEMENTS,
    )


def _headlines(findings: Findings) -> Iterator[tuple[str, str | None]]:
    """Yield each finding, with the id of a timeline that shows it."""
    model, metric, count = findings.model, findings.metric, findings.facts["count"]
    if not count:
        yield "No timeline reached its end before the run was stopped.", None
    elif not metric:
        yield f"Things can go {several(count, 'way')}. The model has no metric to tell good ones from bad.", "0"
    elif (summary := findings.summaries[metric]).min == summary.max:
        figure = partial(amount, model, metric)
        yield f"In every timeline, {metric_words(model, metric)} is {figure(summary.min)}.", findings.worst[0].id
    else:
        words, figure, worst = metric_words(model, metric), partial(amount, model, metric), findings.worst[0]
        expected = findings.known["0"]
        anyway = as_expected(model, metric, expected, float(plain(findings.scenario.start)))
        calm = f"If everything goes as expected, {words} is {figure(expected.metrics[metric])}."
        yield anyway.text if anyway else calm, "0"
        cause = sentences.gist(model, worst)
        yield f"At worst it is {figure(worst.metrics[metric])}. That happens when {cause}.", worst.id
        if summary.expected is not None:
            yield f"Weighted by the model's probabilities, it is {figure(summary.expected)}.", None
        if why := findings.reasons.explanation:
            yield from ((finding.text, finding.timeline) for finding in why.findings)


def _tree(findings: Findings) -> Branch | None:
    if "0" not in findings.known:
        return None
    branches = {"": Branch(findings.known["0"], "Everything goes as expected", "")}
    for identity in sorted(findings.known.keys() - {"0"}, key=lambda each: [float(p) for p in each.split("-")]):
        pieces, timeline = identity.split("-"), findings.known[identity]
        shared = next(size for size in reversed(range(len(pieces))) if "-".join(pieces[:size]) in branches)
        steps = [step for step in timeline.steps if step.deviation][shared:]
        text = sentences.listing((happening(findings.model, step.outcome) for step in steps), 3)
        branches[identity] = Branch(timeline, text, duration(steps[0].time))
        branches["-".join(pieces[:shared])].branches.append(branches[identity])
    return branches[""]


def _unlike(timelines: Sequence[Timeline], metric: str) -> list[Timeline]:
    """Pick timelines that end differently, from the best to the worst."""
    by_value = {round(timeline.metrics[metric], 6): timeline for timeline in reversed(timelines)}
    return odds.spread([by_value[value] for value in sorted(by_value)], _MOST_CURVES)


def _arrows(model: Model) -> Iterator[tuple[str, str]]:
    """A call for supply would point against the flow. Calls on those who serve many are what sets these apart."""
    kinds = kinds_of(model)
    callers = Counter(called for (called, _), kind in kinds.items() if kind == CALLED)
    return ((on, one) for (one, on), kind in kinds.items() if kind != CALLED or callers[one] >= network.HUB)


def _elements_to_draw(findings: Findings) -> tuple[list[str], set[str]]:
    """All of a small model. Of a large one, what deviates in the worst timeline, and what is nearest to that."""
    model = findings.model
    steps = [step for timeline in findings.worst[:1] for step in timeline.steps]
    told = sentences.told(model, steps)
    marked = [element_of(step.outcome) for step in told if step.deviation] or [element_of(s.outcome) for s in told[:1]]
    real = {name for name, element in model.elements.items() if not element.quiet}
    neighbours: dict[str, list[str]] = {name: [] for name in real}
    for one, other in model.dependencies:
        if one in real and other in real:
            neighbours[one].append(other)
            neighbours[other].append(one)
    near = list(dict.fromkeys(marked[:3]))
    for name in near:
        if len(near) < _MOST_ELEMENTS and len(neighbours[name]) < _MOST_ELEMENTS:
            near += [other for other in dict.fromkeys(neighbours[name]) if other not in near]
    chosen = real if len(real) <= _MOST_ELEMENTS else set((near or sorted(real))[:_MOST_ELEMENTS])
    return [name for name in model.elements if name in chosen], set(marked)


def _steps_to_show(model: Model, timeline: Timeline, expected: Timeline) -> tuple[list[Step], int]:
    """Return a timeline's steps, or of a long one those that the expected one lacks; and how many are left out."""
    steps = everything = sentences.told(model, timeline.steps)
    if len(steps) > _MOST_STEPS and timeline.id != expected.id:
        usual, steps = Counter((step.time, step.outcome) for step in expected.steps), []
        for step in everything:
            usual[step.time, step.outcome] -= 1
            steps += [step] if step.deviation or usual[step.time, step.outcome] < 0 else []
    return steps[:_MOST_STEPS], len(everything) - len(steps[:_MOST_STEPS])
