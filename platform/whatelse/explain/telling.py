"""Tells cut sets and points of no return in sentences, and picks the findings that come first."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from math import prod

from whatelse.explain.graph import Node, RunGraph, path
from whatelse.explain.importance import Importance
from whatelse.explain.ladder import Ladder
from whatelse.explain.no_return import Point
from whatelse.explain.witnesses import Witnesses
from whatelse.model.definition import Model, element_of
from whatelse.model.timeline import Timeline
from whatelse.views import sentences
from whatelse.views.curves import levels
from whatelse.views.sentences import amount, duration, happening, listing, metric_words, percent

_MOST_SEARCHED = 20  # cut sets beyond the top that are replayed in search of a shared element
_MOST_SHARED = 2
_NOISE = 1e-6  # of a rate that is worked out from two totals


@dataclass(frozen=True)
class Finding:
    """A sentence, and the id of a timeline that shows it."""

    text: str
    timeline: str | None


@dataclass(frozen=True)
class CutSet:
    """A minimal cut set. `probability` is the product of its deviations', and `shared` the element where they meet."""

    outcomes: tuple[str, ...]
    probability: float | None
    shared: str | None
    text: str
    timeline: str


@dataclass(frozen=True)
class PointOfNoReturn:
    """After `outcome` at `time` every timeline meets the condition; one of `instead` could still have avoided it.

    `after` are the fewest deviations that come first, and `time_left` the seconds until the condition is met.
    """

    outcome: str
    time: float
    after: tuple[str, ...]
    instead: tuple[str, ...]
    time_left: float | None
    text: str
    timeline: str | None


def product(turns: Sequence[Node]) -> float:
    """Return the product of the probabilities of some deviations; 0 where one has none."""
    return prod(sorted(node.chance or 0.0 for node in turns), start=1.0)


def cut_sets(
    model: Model, graph: RunGraph, witnesses: Witnesses, ranked: Sequence[list[Node]], top: int
) -> list[CutSet]:
    """Tell the first cut sets, and of the others the first that shows each further shared element."""
    alone = {step.outcome: n for n, part in enumerate(graph.parts) for node in path(part) for step in node.following}

    def independent(turns: Sequence[Node]) -> bool:
        """Whether each of several faults can happen with no other, and all lie in one part."""
        homes = {alone.get(node.outcome) for node in turns}
        return len(turns) > 1 and len(homes) == 1 and None not in homes

    def tell(turns: Sequence[Node]) -> CutSet:
        outcomes = tuple(dict.fromkeys(node.outcome for node in sorted(turns, key=lambda node: node.time)))
        timeline = witnesses.timeline(graph, turns)
        shared = witnesses.meeting_place(timeline) if independent(turns) else None
        text = listing((happening(model, outcome) for outcome in outcomes), 8) or "everything goes as expected"
        return CutSet(outcomes, product(turns) if graph.has_probabilities else None, shared, text, timeline)

    found = [tell(turns) for turns in ranked[:top]]
    for cause in map(tell, islice(filter(independent, ranked[top:]), _MOST_SEARCHED)):
        if cause.shared and all(cause.shared != earlier.shared for earlier in found):
            found.append(cause)
    return found


def point_of_no_return(
    model: Model,
    ladder: Ladder,
    words: str,
    point: Point,
    witnesses: Witnesses | None,
) -> PointOfNoReturn:
    """Tell a point. Without `witnesses` it is not replayed, and has no timeline and no time left."""
    timeline = left = None
    if witnesses:
        timeline = witnesses.timeline(ladder.graph, point.turns)
        left = max(round(witnesses.onset(timeline, ladder.condition) - point.time, 3), 0.0)
    after = tuple(node.outcome for node in (point.turns[:-1] if point.deviates else point.turns))
    opening = f"Once {listing(happening(model, outcome) for outcome in after)}, it" if after else "It"
    clock = f" at {duration(point.time)}" if point.time else ""
    ahead = f", {duration(left)} before {words}" if left else ""
    instead = happening(model, point.instead[0])  # the expected outcome, where that is one of them
    text = f"{opening} is too late when {happening(model, point.outcome)}{clock}{ahead}."
    text += f" The last chance is that {instead}."
    return PointOfNoReturn(point.outcome, point.time, after, point.instead, left, text, timeline)


def as_expected(model: Model, metric: str, expected: Timeline, start: float) -> Finding | None:
    """Say what does the harm, where there is some even if everything goes as expected."""
    whole = model.metrics.get(metric)
    if not (whole and whole.integral and model.worse(metric) > 0 and expected.metrics[metric] > 0):
        return None
    spans = levels(model, metric, expected, start)
    worst = max(range(len(spans)), key=lambda place: (spans[place][1] - spans[place][0]) * spans[place][2])
    while worst and _NOISE < spans[worst - 1][2] <= spans[worst][2] + _NOISE:  # back to where that loss began
        worst -= 1
    onset = spans[worst][0]
    cause = next((step for step in sentences.told(model, expected.steps) if step.time == onset), None)
    when = f", when {happening(model, cause.outcome)}" if cause else ""
    figure = f"{metric_words(model, metric)} is {amount(model, metric, expected.metrics[metric])}"
    since = f"at {duration(onset)}" if onset > start else "at the start"
    return Finding(
        f"Even if everything goes as expected, {figure}. The largest loss begins {since}{when}.", expected.id
    )


def harm(model: Model, graph: RunGraph, column: str) -> Callable[[Sequence[Node]], float]:
    """Return a way to tell how badly a part ends after some deviations, if all goes as expected from there."""
    ends: dict[Node, float] = {}
    for node in (node for part in graph.parts for node in reversed(part)):
        ends[node] = ends[node.following[0]] if node.following else graph.values(node, [column])[0]
    return lambda turns: model.worse(column) * ends[turns[-1]] if turns else 0.0


def overall(words: str, ladder: Ladder, told: Sequence[CutSet], singles: int) -> Finding:
    """Say how much it takes to meet a condition."""
    if not any(ladder.meets):
        return Finding(f"There is no timeline in this run in which {words}.", None)
    if not told:
        return Finding(f"It takes many deviations before {words}.", None)
    first = told[0]
    if all(ladder.meets):
        text = f"In every timeline of this run, {words}."
    elif not first.outcomes:
        text = f"Even if everything goes as expected, {words}."
    elif singles:
        count = "There is one single point" if singles == 1 else f"There are {singles:,} single points"
        text = f"{count} of failure. It is enough that {first.text}."
    else:
        text = f"No single deviation is enough: it takes at least {len(first.outcomes)}, as when {first.text}."
    return Finding(text, first.timeline)


def shared_elements(model: Model, told: Sequence[CutSet]) -> Iterator[Finding]:
    """Say where faults that are harmless apart meet."""
    for element in list(dict.fromkeys(cause.shared for cause in told if cause.shared))[:_MOST_SHARED]:
        cause = next(cause for cause in told if cause.shared == element)
        opening = f"Faults that are harmless apart do harm together, since they share {model.label(element)}"
        yield Finding(f"{opening}: {cause.text}.", cause.timeline)


def most_important(graph: RunGraph, witnesses: Witnesses, ranked: Sequence[list[Node]], first: Importance) -> Finding:
    """Say what it would be worth if an element never deviated."""
    own = (turns for turns in ranked if any(element_of(node.outcome) == first.element for node in turns))
    gain = f"if it always went as expected, the chance would fall by {percent(first.fussell_vesely or 0)}"
    text = f"Nothing matters more than {first.label}: {gain}."
    return Finding(text, next((witnesses.timeline(graph, turns) for turns in own), None))
