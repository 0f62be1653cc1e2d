"""Cut sets, points of no return, risk and importance, against a list of every timeline."""

from collections import defaultdict
from math import fsum, prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from samples import CASES, campus, every_timeline, model_of, setup
from whatelse.engine import replay
from whatelse.engine.explore import Plan, explore
from whatelse.engine.program import Program
from whatelse.engine.search import Bounds
from whatelse.engine.world import World, fixed
from whatelse.explain import cut_sets, distribution, ladder
from whatelse.explain.condition import Condition
from whatelse.explain.cut_sets import CutSets
from whatelse.explain.graph import explored_graph
from whatelse.explain.ladder import Ladder
from whatelse.explain.no_return import points_of

SMALL = sorted(path for path in CASES.glob("*.*") if path.stem != "campus_3_own")


def is_bad(timeline, when):
    condition = Condition(when)
    return condition.holds([timeline.metrics[column] for column in condition.columns])


def minimal_sets(timelines, when):
    sets = {frozenset(s.outcome for s in t.steps if s.deviation) for t in timelines if is_bad(t, when)}
    return {each for each in sets if not any(other < each for other in sets)}


def last_steps_with_hope(timelines, when):
    """A step is a point of no return if a good timeline shares all that came before it, and none shares it too."""
    hopeful = {}
    for timeline in (each for each in timelines if not is_bad(each, when)):
        tree = hopeful
        for step in timeline.steps:
            tree = tree.setdefault(step.outcome, {})
    found = set()
    for timeline in timelines if hopeful else ():
        tree = hopeful
        for step in timeline.steps:
            if (tree := tree.get(step.outcome)) is None:
                found.add((step.outcome, step.time))
                break
    return found


def probabilities(chosen, timelines):
    world = World(Program(chosen, chosen.whole))
    start, found = world.save(), []
    for timeline in timelines:
        world.rewind(start)
        found.append(prod(step.chance for step in replay.by_id(world, timeline.id) if step.chance is not None))
    return found


def conditions(chosen, timelines):
    for metric in chosen.model.metrics:
        values = sorted({timeline.metrics[metric] for timeline in timelines})
        yield from {f"{metric} > {values[0]!r}", f"{metric} < {values[-1]!r}"}
        yield from (f"{metric} > {(a + b) / 2!r}" for a, b in [values[len(values) // 2 :][:2]] * (len(values) > 2))


def check_stored(workspace, run, chosen, timelines, when):
    found, by_id = run.explain(when=when, top=3), {timeline.id: timeline for timeline in timelines}
    assert set(map(frozenset, found.cut_sets)) == minimal_sets(timelines, when)
    assert list(map(len, found.cut_sets)) == sorted(map(len, minimal_sets(timelines, when)))
    assert {(p.outcome, p.time) for p in found.points_of_no_return} == last_steps_with_hope(timelines, when)
    for cause in found.top_cut_sets:
        assert is_bad(by_id[cause.timeline], when)
        assert {step.outcome for step in by_id[cause.timeline].steps if step.deviation} == set(cause.outcomes)
    for point in found.points_of_no_return[:3]:
        assert is_bad(by_id[point.timeline], when)
        assert (point.outcome, point.time) in {(step.outcome, step.time) for step in by_id[point.timeline].steps}
    if found.low is not None:
        odds = probabilities(chosen, timelines)
        met = [chance for chance, timeline in zip(odds, timelines, strict=True) if is_bad(timeline, when)]
        assert (found.low, found.high) == pytest.approx((fsum(met), fsum(met) + 1 - fsum(odds)), rel=1e-9, abs=1e-14)
        if met:
            likeliest = run.risk(when=when).end_states[0].timeline
            assert odds[list(by_id).index(likeliest)] == pytest.approx(max(met))


@pytest.mark.parametrize("case", SMALL, ids=lambda path: path.stem)
def test_cut_sets_and_points_of_no_return_equal_brute_force(case):
    chosen = setup(case)
    timelines = every_timeline(chosen)
    graph = explored_graph(chosen, Plan(parts=False), chosen.model.metrics)
    for when in conditions(chosen, timelines):
        rungs = Ladder(graph, Condition(when))
        assert CutSets(rungs).found.keys() == minimal_sets(timelines, when)
        assert {(p.outcome, p.time) for p in points_of(rungs)[0]} == last_steps_with_hope(timelines, when)


@pytest.mark.parametrize(("shared", "deviations"), [(False, None), (False, 2), (True, 3)])
def test_a_stored_run_is_explained_as_brute_force_does_across_parts_and_bounds(workspace, write, shared, deviations):
    data = campus(2, shared)
    run, chosen = workspace.simulate(write(data), deviations=deviations, parts=not shared), setup(data)
    timelines = every_timeline(chosen, deviations)
    assert run.parts == (1 if shared else 2)
    both = "unserved_kwh.building1 > 0 and unserved_kwh.building2 > 0"
    for when in ("unserved_kwh > 0", "unserved_kwh > 70", "5 < unserved_kwh < 50", "unserved_kwh == 0", both):
        check_stored(workspace, run, chosen, timelines, when)
    masses = defaultdict(float)
    for chance, timeline in zip(probabilities(chosen, timelines), timelines, strict=True):
        masses[round(timeline.metrics["unserved_kwh"], 8)] += chance
    assert {round(e.value, 8): e.probability for e in run.risk().distribution} == pytest.approx(masses)


@pytest.mark.parametrize("parts", [True, False])
def test_importance_is_the_risk_of_the_model_with_that_element_forced(workspace, write, parts):
    def risk(element=None, probability=None):
        data = campus(2, shared=False)
        for prompt in data["elements"][element]["prompts"].values() if element else ():
            for outcome in list(prompt["outcomes"].values())[1:]:
                outcome["probability"] = probability
        return Ladder(explored_graph(setup(data), Plan(), ["unserved_kwh"]), Condition(when)).probability

    when = "unserved_kwh > 40"
    found = workspace.simulate(write(campus(2, shared=False)), parts=parts).explain(when=when).importance
    assert len(found) == 8
    plain = risk()
    for each in found:
        sound, failed = risk(each.element, 0), risk(each.element, 1)
        measures = each.birnbaum, each.fussell_vesely, each.risk_achievement, each.risk_reduction
        assert measures == pytest.approx((failed - sound, 1 - sound / plain, failed / plain, plain / sound))


@pytest.mark.parametrize("deviations", [None, 4])
@pytest.mark.parametrize("when", ["unserved_kwh > 80", "0 < unserved_kwh <= 60", "unserved_kwh == 0"])
def test_where_sums_are_too_many_the_rounded_bounds_hold_the_exact_answer_closely(monkeypatch, when, deviations):
    graph = explored_graph(setup(model_of(campus(3, False))), Plan(Bounds(deviations), parts=True), ["unserved_kwh"])
    exact, levels = Ladder(graph, Condition(when)).probability, distribution.distribution(graph, "unserved_kwh")
    low, high = distribution.rounded_bounds(graph, Condition(when))
    assert exact * 0.99 < low <= exact * (1 + 1e-9)
    assert (exact + graph.left_out) * (1 - 1e-9) <= high < (exact + graph.left_out) * 1.01
    monkeypatch.setattr(distribution, "MOST_SUMS", 0)
    for rounded in distribution.distribution(graph, "unserved_kwh"):
        above = fsum(level.probability for level in levels if level.value > rounded.value)
        assert rounded.probability is None
        assert rounded.low - 1e-15 <= above <= rounded.high + 1e-15


def test_a_sum_over_parts_equals_the_figure_that_the_whole_run_gives():
    chosen = setup(campus(3, False))
    worst = explore(chosen, Plan(Bounds(5), parts=False)).timelines.metrics["unserved_kwh"].max
    graph = explored_graph(chosen, Plan(Bounds(5), parts=True), ["unserved_kwh"])
    assert any(Ladder(graph, Condition(f"unserved_kwh == {worst!r}")).meets)
    assert ladder.total(fixed(0.1) + fixed(0.2)) == 0.3
    assert ladder.total(fixed(1 / 3) + fixed(4 / 3), [5 / 3]) == 5 / 3 != 1 / 3 + 4 / 3


def test_too_many_cut_sets_are_cut_at_a_size_and_too_many_sums_are_refused(monkeypatch):
    graph = explored_graph(setup(campus(4, False)), Plan(parts=True), ["unserved_kwh"])
    rungs = Ladder(graph, Condition("unserved_kwh > 60"))
    everything = CutSets(rungs).found.keys()
    monkeypatch.setattr(cut_sets, "MOST_SETS", 20)
    some = CutSets(rungs)
    assert 0 < len(some.found) < len(everything)
    assert some.found.keys() == {each for each in everything if len(each) <= some.largest}
    monkeypatch.setattr(ladder, "MOST_SUMS", 20)
    with pytest.raises(ladder.LimitError, match="more than 20 sums"):
        Ladder(graph, rungs.condition)


def _joined(inner):
    signs = st.sampled_from(["+", "-", "*", "<", "<=", ">", ">=", "==", "!=", "and", "or"])
    return st.one_of(
        st.builds("({} {} {})".format, inner, signs, inner),
        st.builds("({} if {} else {})".format, inner, inner, inner),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), inner, inner),
        st.builds("({}({}))".format, st.sampled_from(["abs", "-", "not ", "hours", "round"]), inner),
    )


@settings(max_examples=300)
@given(st.recursive(st.sampled_from(["a", "b", "0", "1", "0.5", "true"]), _joined, max_leaves=7), st.data())
def test_a_verdict_on_ranges_holds_at_every_point_in_them(text, data):
    condition, figures = Condition(text), st.sampled_from([-2, -0.5, 0, 0.5, 1, 3])
    drawn = [sorted(data.draw(st.tuples(figures, figures, figures))) for _ in condition.columns]
    verdict = condition.verdict([(low, high) for low, _, high in drawn])
    assert verdict in (None, condition.holds([middle for _, middle, _ in drawn]))
