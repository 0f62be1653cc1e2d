"""Why a condition comes about, when it is too late, and which elements matter: in figures and in sentences."""

from dataclasses import dataclass, replace
from math import inf

from whatelse.engine.explore import Plan
from whatelse.engine.limits import Limits
from whatelse.engine.search import Bounds
from whatelse.errors import LimitError
from whatelse.explain import asking, risk, telling
from whatelse.explain.condition import Condition
from whatelse.explain.cut_sets import CutSets
from whatelse.explain.format import EndState
from whatelse.explain.graph import RunGraph, explored_graph, read_graph
from whatelse.explain.importance import Importance, importance
from whatelse.explain.ladder import Ladder
from whatelse.explain.no_return import Point, points_of
from whatelse.explain.telling import CutSet, Finding, PointOfNoReturn
from whatelse.explain.witnesses import Witnesses, likeliest
from whatelse.review import timelines
from whatelse.review.open_run import OpenRun
from whatelse.views.sentences import caveats

_MOST_STEPS_INTERLEAVED, _MOST_TIMELINES_INTERLEAVED = 500_000, 1_000_000


@dataclass(frozen=True)
class Explanation:
    """`cut_sets` has every minimal cut set, smallest first, and `top_cut_sets` tells the first of them.

    `low` and `high` bound the condition's probability, where the run has probabilities.
    """

    run: str
    when: str
    words: str
    low: float | None
    high: float | None
    findings: tuple[Finding, ...]
    cut_sets: tuple[tuple[str, ...], ...]
    top_cut_sets: tuple[CutSet, ...]
    points_of_no_return: tuple[PointOfNoReturn, ...]
    importance: tuple[Importance, ...]
    notes: tuple[str, ...]


def explain(run: OpenRun, when: str | None, metric: str | None, top: int) -> Explanation:
    """Explain a condition: by default, that a metric ends worse than expected. The `top` of each list are replayed."""
    if when is not None:
        state = asking.asked(run.setup, when)
        return explain_in(run, read_graph(run, asking.columns_of([state])), state, top)
    metric = asking.chosen_metric(run.setup, metric)
    graph = read_graph(run, [metric])
    found = explain_in(run, graph, asking.worse_than_expected(run.setup, graph, metric), top)
    # What is worse than expected is beside the point, if what is expected is bad already.
    expected = timelines.by_id(run, "0") if graph.expected(metric) else None
    anyway = expected and telling.as_expected(run.model, metric, expected, run.setup.start / 1000)
    return replace(found, findings=(anyway, *found.findings)) if anyway else found


def explain_in(run: OpenRun, graph: RunGraph, state: EndState, top: int) -> Explanation:
    """The same, on a graph that has been read with the condition's columns."""
    model, witnesses, ladder = run.model, Witnesses(run), Ladder(graph, Condition(state.when))
    notes = caveats(run.stored.properties | {"left_out": graph.left_out if graph.has_probabilities else 0})
    if not graph.whole:
        notes.append("Cut sets, points of no return and importance hold within the timelines of this run.")
    search = CutSets(ladder)
    if search.largest < inf:
        notes.append(f"There are too many cut sets to list: those of more than {search.largest} outcomes are left out.")
    columns = ladder.condition.columns
    harm = telling.harm(model, graph, columns[0]) if columns else len

    def rank(outcomes: frozenset[str]) -> tuple[int, float, float, list[str]]:
        turns = search.found[outcomes]
        return len(outcomes), -telling.product(turns), -harm(turns), sorted(outcomes)

    order = sorted(search.found, key=rank)
    cut_sets, ranked = tuple(tuple(sorted(each)) for each in order), [search.found[each] for each in order]
    told = tuple(telling.cut_sets(model, graph, witnesses, ranked, top))
    words = asking.in_words(model, state)
    holder, found = _points(run, ladder, notes)
    points = tuple(
        telling.point_of_no_return(model, holder, words, point, witnesses if place < top else None)
        for place, point in enumerate(found)
    )
    findings = [
        telling.overall(words, ladder, told, sum(len(each) == 1 for each in cut_sets)),
        *telling.shared_elements(model, told),
        *(Finding(point.text, point.timeline) for point in points[:1]),
    ]
    low = high = None
    weighed: tuple[Importance, ...] = ()
    if graph.has_probabilities:
        low, high = ladder.probability, min(ladder.probability + graph.left_out, 1.0)
        if (turns := likeliest(ladder)) is not None:
            findings.insert(0, Finding(risk.sentence(words, low, high), witnesses.timeline(graph, turns)))
            weighed = tuple(importance(ladder, model))
        if weighed and (weighed[0].fussell_vesely or 0) > 0:
            findings.append(telling.most_important(graph, witnesses, ranked, weighed[0]))
    return Explanation(
        run.stored.id, state.when, words, low, high, tuple(findings), cut_sets, told, points, weighed, tuple(notes)
    )


def _points(run: OpenRun, ladder: Ladder, notes: list[str]) -> tuple[Ladder, list[Point]]:
    """Where parts meet a condition only together, the order of their steps counts, so they are explored as one."""
    found, certain = points_of(ladder)
    if not certain and run.stored.properties["complete"] and run.stored.count <= _MOST_TIMELINES_INTERLEAVED:
        plan = Plan(Bounds(ladder.graph.bound), Limits(steps=_MOST_STEPS_INTERLEAVED), parts=False)
        try:
            ladder = Ladder(explored_graph(run.setup, plan, ladder.condition.columns), ladder.condition)
        except LimitError:
            pass
        else:
            found, certain = points_of(ladder)
    if not certain:
        notes.append(
            "The points of no return are those of each part while the others go as expected; "
            "a run made with --no-parts also gives those that several parts reach together."
        )
    return ladder, found
