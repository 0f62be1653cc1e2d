import os
import signal
from dataclasses import replace
from statistics import fmean

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import literal
import samples
from whatelse import InputError, Progress
from whatelse.engine import search, snapshot, workers
from whatelse.engine.explore import Plan, explore, forecast
from whatelse.engine.limits import Limits
from whatelse.engine.parts import coupling, split
from whatelse.engine.search import Bounds

seeds, bounds = st.integers(0, 10**6), st.sampled_from([None, None, 0, 1, 2])


def assert_summarises(found, expected, with_expected=False):
    assert found.count == len(expected)
    for metric in ("lost", "level") if expected else ():
        finals, summary = [timeline.metrics[metric] for timeline in expected], found.metrics[metric]
        assert (summary.mean, summary.min, summary.max) == pytest.approx((fmean(finals), min(finals), max(finals)))
        weighted = sum(timeline.probability * timeline.metrics[metric] for timeline in expected)
        assert summary.expected == (pytest.approx(weighted) if with_expected else None)


@settings(max_examples=150)
@given(seeds, bounds)
def test_a_world_takes_the_same_steps_as_the_literal_rules(seed, bound):
    data = literal.random_model(seed)
    found, expected = samples.every_timeline(samples.setup(data), bound), literal.timelines(data, bound)
    assert [[(step.time, step.outcome) for step in each.steps] for each in found] == [each.steps for each in expected]
    assert [each.metrics["lost"] for each in found] == pytest.approx([each.metrics["lost"] for each in expected])


@settings(max_examples=250)
@given(seeds, bounds, st.booleans(), st.sampled_from(["depth", "breadth"]))
def test_the_answer_is_the_literal_one_with_or_without_parts_in_either_order(seed, bound, parts, order):
    data = literal.random_model(seed)
    found = explore(samples.setup(data), Plan(Bounds(bound), order=order, parts=parts)).timelines
    whole = bound is None and "disable" not in data["scenarios"]["random"]
    assert_summarises(found, expected := literal.timelines(data, bound), whole)
    if not parts and "disable" not in data["scenarios"]["random"]:
        assert found.probability == pytest.approx(sum(timeline.probability for timeline in expected))


@settings(max_examples=60)
@given(seeds, bounds, st.booleans(), st.integers(1, 12))
def test_a_run_that_is_stopped_and_resumed_again_and_again_gives_the_same_answer(seed, bound, parts, steps):
    chosen, plan = samples.setup(literal.random_model(seed)), Plan(Bounds(bound), parts=parts)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_MOST_STEPS_BETWEEN_CHECKS", 0)
        found = explore(chosen, replace(plan, limits=Limits(steps=steps)))
        while found.stopped:
            steps *= 2
            graphs = snapshot.load(snapshot.dump(found.graphs))
            found = explore(chosen, replace(plan, limits=Limits(steps=steps)), graphs=graphs)
    assert found.timelines.metrics == explore(chosen, plan).timelines.metrics
    assert found.timelines.count == len(literal.timelines(literal.random_model(seed), bound))


@settings(max_examples=60)
@given(seeds, bounds, st.booleans(), st.integers(2, 4), st.sampled_from([None, None, 0.02]))
def test_any_number_of_workers_gives_the_same_answer(seed, bound, parts, count, cutoff):
    from concurrent.futures import ThreadPoolExecutor

    data = literal.random_model(seed)
    data["scenarios"]["random"].pop("disable", None)
    chosen, plan = samples.setup(data), Plan(Bounds(bound, cutoff), parts=parts)
    # Threads stand in for processes here only to be quick; each keeps its own memory, as a process does.
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_MOST_STEPS_BETWEEN_CHECKS", 0)
        patch.setattr(workers, "_STEPS_IN_A_JOB", 5)
        patch.setattr(workers.Workers, "start", lambda self: ThreadPoolExecutor(self.count))
        patch.setattr(workers.Workers, "stop", lambda self, executor: executor.shutdown())
        shared = explore(chosen, replace(plan, workers=count)).timelines
    alone = explore(chosen, plan).timelines
    assert (shared.count, shared.steps, shared.metrics) == (alone.count, alone.steps, alone.metrics)


@settings(max_examples=80)
@given(seeds, bounds, st.sampled_from([0.3, 0.05, 0.004]), st.sampled_from(["depth", "breadth"]))
def test_a_cutoff_keeps_exactly_the_timelines_that_are_probable_enough(seed, bound, cutoff, order):
    data = literal.random_model(seed)
    data["scenarios"]["random"].pop("disable", None)
    kept = [timeline for timeline in literal.timelines(data, bound) if timeline.probability >= cutoff - 1e-12]
    found = explore(samples.setup(data), Plan(Bounds(bound, cutoff), order=order)).timelines
    assert_summarises(found, kept)
    assert (found.probability or 0) == pytest.approx(sum(timeline.probability for timeline in kept))


@settings(max_examples=60)
@given(seeds, st.sampled_from([1, 4, 8]))
def test_find_gives_a_timeline_with_the_fewest_deviations(seed, threshold):
    data = literal.random_model(seed)
    meeting = [
        timeline.deviations for timeline in literal.timelines(data) if timeline.metrics["lost"] > threshold + 0.01
    ]
    found = explore(samples.setup(data), Plan(find=f"lost > {threshold + 0.01}"))
    assert (None if found.found is None else len(found.found)) == min(meeting, default=None)
    if meeting:
        assert found.timelines.count == 1
        assert found.timelines.metrics["lost"].min > threshold


def test_find_sees_a_state_that_holds_only_for_a_while():
    chosen = samples.setup(samples.campus(1, shared=False))
    found = explore(chosen, Plan(find="not load1.powered"))
    assert len(found.found) == 2
    with pytest.raises(InputError, match=r'did you mean "load1\.powered"'):
        explore(chosen, Plan(find="load1.powerd"))


def test_two_hundred_buildings_with_their_own_crews_are_counted_exactly():
    found = explore(samples.setup(samples.campus(200, shared=False)), Plan()).timelines
    assert (found.count, len(found.parts)) == (29**200, 200)


def test_what_couples_a_model_is_named():
    data = samples.campus(12, shared=True)
    assert len(split(samples.setup(data))) == 1
    assert coupling(samples.setup(data)) == "crew joins 12 buildings"
    data = samples.campus(12, shared=False)
    assert coupling(samples.setup(data)) is None
    data["scenarios"]["outage"]["stop_when"] = "not load1.powered"
    assert coupling(samples.setup(data)) == "the scenario's stop condition joins 12 buildings"


def test_a_forecast_is_near_the_real_size_and_suggests_a_bound_that_fits():
    found = forecast(samples.setup(samples.campus(20, shared=True)), Plan(limits=Limits(steps=400_000)))
    assert found.smaller[2].timelines == pytest.approx(1_911, rel=0.25)
    assert not found.fits
    assert found.suggestion.deviations == 2


@pytest.mark.parametrize(
    ("limits", "reason"),
    [(Limits(steps=5_000), "5,000 steps"), (Limits(seconds=0.2), "0.2 seconds"), (Limits(memory=20), "20 MB")],
)
def test_a_limit_stops_a_run_with_what_it_has_and_says_why(limits, reason):
    found = explore(samples.setup(samples.campus(10, shared=True)), Plan(limits=limits))
    assert reason in found.stopped
    assert found.timelines.count > 0
    assert found.timelines.metrics["unserved_kwh"].expected is None


def test_a_worker_that_is_killed_is_reported_and_its_work_redone():
    before = set(psutil.Process().children())

    class Killer(Progress):
        steps, notes = 0, ()

        def advance(self, units):
            if self.steps < 20_000 <= self.steps + units:
                started = set(psutil.Process().children()) - before
                os.kill(next(p.pid for p in started if "LokyProcess" in " ".join(p.cmdline())), signal.SIGKILL)
            self.steps += units

        def note(self, text):
            self.notes += (text,)

    progress = Killer()
    found = explore(samples.setup(samples.campus(3, shared=True)), Plan(workers=2), progress).timelines
    assert any("worker died" in note for note in progress.notes)
    assert (found.count, found.metrics["unserved_kwh"].mean) == (24_389, pytest.approx(261.5015972592522))


def test_a_timeline_that_branches_for_ever_stops_at_the_limit_even_with_its_bound_used_up():
    again = {"schedule": [{"prompt": "a.tick", "after": 1}]}
    elements = {"a": {"prompts": {"tick": {"outcomes": {"one": again, "other": again}}}}}
    chosen = samples.setup(
        {"whatelse": 1, "elements": elements, "scenarios": {"s": {"calendar": [{"prompt": "a.tick"}]}}}
    )
    assert "5,000 steps" in explore(chosen, Plan(Bounds(0), Limits(steps=5_000))).stopped
