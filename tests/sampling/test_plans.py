"""The planner, the checks on a plan, and what a sample suggests about it."""

import pytest

from whatelse import InputError
from whatelse.sampling.first_plan import first_plan
from whatelse.sampling.plan import diagrams_from, section
from whatelse.sampling.planner import generate
from whatelse.sampling.results import Request
from whatelse.sampling.rounds import sample

CHAIN = ("feed.switch_over.fails", "generator.start.fails", "hired_set.connect.fails")
TRIP = "      - {from: ready, to: failed, on: generator.keep_running.trips, duration: 4h, importance: 0.5}\n"
WITH_TRIP = {"duration: 5min}\n": f"duration: 5min}}\n{TRIP}"}


def scenarios(chosen):
    return generate(diagrams_from(section(chosen.model, "plan"))).scenarios


def test_sub_goals_expand_in_order_and_durations_add_up(example):
    found = [(s.end, s.outcomes, s.importance, s.seconds) for s in scenarios(example("feeds", changed=WITH_TRIP))]
    tripped = (CHAIN[0], "generator.keep_running.trips", CHAIN[2])
    assert found == [("dark", CHAIN, 10, 310), ("dark", tripped, 5, 14_410)]


@pytest.mark.parametrize(
    ("old", "new", "left"),
    [
        ("earliest: 5min", "earliest: 1h", [14_410]),
        ("earliest: 5min", "latest: 1h", [310]),
        ("while: {generator: failed}", "while: {generator: ready}", []),
        ("{feed: lost, standby: lost}", "{standby: lost, feed: lost}", []),
    ],
)
def test_conditions_on_time_state_and_landmarks_rule_scenarios_out(example, old, new, left):
    assert [s.seconds for s in scenarios(example("feeds", changed=WITH_TRIP | {old: new}))] == left


def test_a_plan_with_too_many_scenarios_says_so():
    parts = {
        f"p{n}": {"transitions": [{"from": "up", "to": "down", "on": f"p{n}.{o}"} for o in "ab"]} for n in range(30)
    }
    system = {"transitions": [{"from": "up", "to": "down", "goals": dict.fromkeys(parts, "down")}]}
    planning = generate(diagrams_from({"system": system} | parts))
    assert (len(planning.scenarios), planning.complete) == (5_000, False)


def test_a_derived_plan_has_backups_fail_together(example):
    found = generate(diagrams_from(first_plan(example("feeds").model))).scenarios
    assert found[0].outcomes == CHAIN
    assert ("generator.keep_running.trips",) in [scenario.outcomes for scenario in found]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("on: generator.start.fails", "on: generator.start.fail", 'did you mean "generator.start.fails"'),
        ("standby: lost}", "standby: gone}", 'standby has no state "gone"'),
        ("after: on_standby", "after: standby", "nothing sets the landmark"),
        ("parts: [generator, hired_set]", "parts: [generator, hired_set, site]", "a part of itself"),
        ("parts: [feed, standby]", "parts: [feed]", "not among the parts of site"),
        ("on: generator.start.fails, ", "", "exactly one of the keys"),
        ("duration: 5min", "level: {generator: fine}", "not among the components"),
        ("importance: 10", "importance: -1", "a number above 0"),
    ],
)
def test_a_plan_that_names_what_is_not_there_is_refused(example, old, new, message):
    with pytest.raises(InputError, match=message):
        example("feeds", changed={old: new})


def test_a_sample_suggests_what_the_plan_lacks_and_what_never_happens(example):
    def suggested(changed):
        return [each["id"] for each in sample(example("feeds", changed=changed), Request(500, 1)).suggestions]

    assert suggested({}) == [
        "unplanned:generator.keep_running.trips:generator:ready",
        "unplanned:dark:site:normal:feed=lost",
    ]
    assert suggested(WITH_TRIP) == []
    never = {TRIP: TRIP + "      - {from: failed, to: ready, on: generator.start.runs}\n"}
    assert suggested(WITH_TRIP | never) == ["unplanned:generator.start.runs:generator:ready", "unseen:generator:3"]
