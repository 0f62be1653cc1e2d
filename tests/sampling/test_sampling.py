"""A sample's estimates, against exact answers. benchmarks/sampling.py does the same at full size."""

from dataclasses import replace
from math import exp, log

import pytest

from samples import CASES, ROOT, setup
from whatelse import InputError, Progress
from whatelse.engine.explore import Plan, explore
from whatelse.engine.program import Program
from whatelse.sampling.drawing import DrawingWorld, Rules
from whatelse.sampling.results import Request
from whatelse.sampling.rounds import sample
from whatelse.sampling.scheduler import gain

DARK = 0.002 * (0.01 + 0.99 * 0.004) * 0.02
WRONG_PLAN = "plan: {site: {transitions: [{from: a, to: b, on: generator.start.runs, importance: 1000}]}}"
SMALL_LIFT = {"after: 2min": "after: 2h", "probability: 0.0001": "probability: 0.006"}


@pytest.mark.parametrize("plan", [{}, {"before": "# The plan", "added": WRONG_PLAN}, {"before": "# The plan"}])
def test_intervals_hold_the_answer_with_a_good_plan_a_wrong_plan_and_none(example, plan):
    chosen = example("feeds", **plan)
    found = [sample(chosen, Request(400, seed)).end_states["dark"] for seed in range(40)]
    assert sum(each.low <= DARK <= each.high for each in found) >= 35
    assert sorted(each.high - each.low for each in found)[20] < DARK / 2


@pytest.mark.parametrize("case", ["campus_2_shared.json", "pump.yaml", "clinic.yaml"])
def test_guided_and_plain_samples_agree_with_an_exhaustive_run(case):
    chosen = setup(CASES / case)
    exact = explore(chosen, Plan()).timelines.metrics
    for plain in (False, True):
        for name, found in sample(chosen, Request(2_000, 1, plain)).metrics.items():
            assert abs(found.expected - exact[name].expected) <= found.high - found.low + 1e-12


def test_a_rare_failure_that_no_plan_foresees_is_learned():
    odds = 0.85 / 0.15
    found = sample(setup(ROOT / "benchmarks/rare/backlog.yaml"), Request(3_000, 1)).end_states["failure"]
    assert found.expected == pytest.approx((odds - 1) / (odds**10 - 1), rel=0.1)


def test_an_end_state_that_was_never_drawn_is_not_called_impossible(example):
    found = sample(example("feeds"), Request(1_000, 1, plain=True)).end_states["dark"]
    assert (found.expected, found.low, found.high) == (0, 0, pytest.approx(0.00369, abs=1e-5))


def test_a_seed_gives_the_same_sample_with_any_number_of_workers(example):
    chosen, request = example("generator"), Request(2_500, 7)
    assert sample(chosen, request) == sample(chosen, replace(request, workers=2))
    assert sample(chosen, request).metrics != sample(chosen, replace(request, seed=8)).metrics


def test_a_cutoff_widens_the_interval_and_keeps_the_answer(example):
    whole, cut = (sample(example("feeds"), Request(6_000, 1, cutoff=p)).end_states["dark"] for p in (None, 1e-4))
    assert cut.low < DARK < cut.high
    assert cut.high - cut.low > 2 * (whole.high - whole.low)


def test_nothing_happens_in_an_absorbing_state_but_time_goes_on(example):
    found = sample(example("generator"), Request(2_000, 1, rules=Rules(absorb="generator.running"))).metrics
    assert found["hours_dark"].expected == pytest.approx(168 * (1 - 0.995 * 0.9906), rel=0.1)


def test_a_model_without_probabilities_is_refused_by_place(example):
    with pytest.raises(InputError, match=r"feed\.switch_over: sampling needs probabilities"):
        sample(example("feeds", changed={"probability: 0.002, ": ""}), Request(100, 1))


def test_an_interrupted_sample_is_a_smaller_one(example):
    progress = Progress()
    progress.stop_requested = True
    found = sample(example("generator"), Request(100_000, 1), progress)
    assert (found.runs, found.stopped) == (1_000, "it was interrupted")
    assert found.metrics["survived"].expected == pytest.approx(0.995 * 0.9906 * exp(-168 / 1100), abs=0.03)


def test_a_sample_whose_learning_runs_out_of_time_is_still_whole(example):
    found = sample(example("feeds"), Request(400, 1, seconds=1e-9))
    assert (found.learning, found.runs, found.stopped) == (20, 400, None)


def test_the_gain_is_the_mutual_information_and_falls_as_runs_add_up():
    assert gain(0, 0) == pytest.approx(log(2) - 0.5)
    assert gain(500, 1_000) == pytest.approx(1 / 2_004, rel=0.01)


def test_only_the_component_that_matters_keeps_its_fine_model(example):
    chosen = example("levels", changed=SMALL_LIFT)
    found = sample(chosen, Request(4_000, 1))
    assert found.rules.adjusted == {"generator": "fine", "lift": "coarse"}
    estimate = found.metrics["hours_lost"]
    assert estimate.low < explore(chosen, Plan()).timelines.metrics["hours_lost"].expected < estimate.high


@pytest.mark.parametrize(
    ("start", "rules", "levels"),
    [
        ("start: 100", Rules(), ("fine", "coarse")),
        ("start: 100", Rules(adjusted={"lift": "fine"}), ("fine", "fine")),
        ("start: 100", Rules(level="coarse"), ("coarse", "coarse")),
        ("start: auto", Rules(), ("coarse", "fine")),
        ("start: {generator: coarse}", Rules(adjusted={"generator": "fine"}), ("coarse", "fine")),
        ("compatible: [{generator: coarse, lift: coarse}, {generator: fine, lift: fine}]", Rules(), ("fine", "fine")),
    ],
)
def test_level_controls_choose_compatible_levels(example, start, rules, levels):
    chosen = example(
        "levels", changed={"start: 1000": start, "time_factor: 720": "time_factor: 720, fine_when: lift.working"}
    )
    world = DrawingWorld(Program(chosen, chosen.whole), rules)
    assert tuple(world.values[world.program.slots[f"{name}.level"]] for name in ("generator", "lift")) == levels


def test_a_plan_changes_a_level_at_its_transition(example):
    plan = "plan: {site: {transitions: [{from: a, to: b, on: lift.start.runs, level: {lift: coarse}}]}}"
    chosen = example("levels", added=plan)
    world = DrawingWorld(Program(chosen, chosen.whole), Rules())
    while world.options:
        world.step()
    assert {"generator.check.holds", "lift.whole_outage.holds"} <= set(world.names(world.taken))
    assert "lift.trip.arrives" not in world.names(world.taken)
