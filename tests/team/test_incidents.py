import random
from collections import Counter

import pytest

from samples import campus, every_timeline, setup
from whatelse import InputError


def held(timeline, events):
    """How many of the events a timeline holds, by the definition: in order of time, and no step twice."""
    steps, now = list(timeline.steps), 0
    for place, (outcome, at) in enumerate(events):
        fitting = [s for s in steps if s.outcome == outcome and s.time >= now and at in (None, s.time)]
        if not fitting:
            return place
        steps.remove(fitting[0])
        now = fitting[0].time
    return len(events)


@pytest.mark.parametrize(("shared", "bound"), [(False, 2), (False, None), (True, 3)])
def test_the_nearest_timeline_is_the_one_that_reading_them_all_finds(workspace, write, name, shared, bound):
    data, dice = campus(2, shared), random.Random(7)
    run, every = workspace.simulate(write(data), deviations=bound, parts=True), every_timeline(setup(data), bound)
    assert (run.parts > 1) != shared
    incidents = {}
    for number in range(15):
        steps = [step for timeline in dice.sample(every, 1 + number % 2) for step in timeline.steps]
        picked = sorted(dice.sample(steps, 6), key=lambda step: (step.time, dice.random()))
        events = [(step.outcome, step.time if number % 3 and dice.random() < 0.5 else None) for step in picked]
        incidents[str(number)] = events = events if number % 3 else dice.sample(events, 6)
        workspace.add_incident(name, str(number), [n if at is None else f"{n} at {at}" for n, at in events], within=0)
    matches = run.check_incidents()
    assert {match.reproduced for match in matches} == {True, False}
    for match in matches:
        events, nearest = incidents[match.incident], run.timeline(match.timeline)
        best = max((held(timeline, events), -timeline.deviations) for timeline in every)
        assert (match.reached, -nearest.deviations) == (held(nearest, events), -nearest.deviations) == best


def test_a_missing_incident_says_what_blocks_it(workspace, clinic):
    workspace.revise(clinic, "add_prompt", message="later", element="utility", name="return_")
    blocks = {
        'ups has no prompt "runflat" (did you mean "run_flat"?)': ["ups.runflat"],
        "it happens, but at 15 min rather than 1 h": ["utility.fail", "ups.run_flat at 1h"],
        "nothing schedules utility.return_; a scheduling edge is missing": ["utility.return_"],
        "it happens at 0 s, but not after the events before it": ["ups.run_flat", "utility.fail"],
        'ups.lose_input.holds schedules it, but it needs "on_battery"': ["generator.start.runs", "ups.run_flat"],
        "only generator.start.runs can lead to it, which does not happen there": ["ups.run_flat", "ups.regain_input"],
    }
    for block, events in blocks.items():
        workspace.add_incident(clinic, block, events)
    assert {match.incident: match.blocked_by for match in workspace.simulate(clinic).check_incidents()} == {
        b: b for b in blocks
    }


def test_the_bound_is_named_where_it_alone_is_in_the_way(workspace, write, name):
    run = workspace.simulate(write(campus(2, False)), deviations=1, parts=True)
    workspace.add_incident(name, "Both", ["gen1.start.fails", "gen2.start.fails"])
    assert run.check_incidents()[0].blocked_by == "that takes 2 deviations, and the run allows 1"


@pytest.mark.parametrize(
    ("events", "message"),
    [([], "from 1 to 200"), (["ups at 2 moons"], "not a time"), (["ups at 2h", "utility at 1h"], "in order")],
)
def test_a_wrong_incident_is_refused(workspace, clinic, events, message):
    with pytest.raises(InputError, match=message):
        workspace.add_incident(clinic, "x", events)


def test_a_comparison_counts_what_reading_all_timelines_counts(workspace, write):
    data = campus(2, False)
    before, after = (
        workspace.simulate(write(data), deviations=2, parts=True),
        workspace.simulate(write(data), disable="ats1.transfer.sticks", deviations=3),
    )

    def choices(timelines):
        return Counter(tuple(sorted(step.outcome for step in t.steps if step.deviation)) for t in timelines)

    was = choices(every_timeline(setup(data), 2))
    now = choices(
        t for t in every_timeline(setup(data), 3) if all(s.outcome != "ats1.transfer.sticks" for s in t.steps)
    )
    found = workspace.compare(before, after)
    assert (found.new.count, found.lost.count, found.changed.count) == ((now - was).total(), (was - now).total(), 0)
    assert "ats1.transfer.sticks" in found.lost_outcomes
    assert found.compared_up_to is None


def test_a_comparison_of_huge_runs_says_how_far_it_went(workspace, write):
    path = write(campus(12, False))
    found = workspace.compare(workspace.simulate(path), workspace.simulate(path, set={"ups1.battery": 60}))
    assert (found.compared_up_to, found.new.count, found.lost.count) == (3, 0, 0)
    assert found.changed.first[0].metrics != found.changed.first[0].before
