"""The short forms and the ready-made metrics, against figures worked out by hand and separate calculations."""

import random
from fractions import Fraction

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import samples
import whatelse
from whatelse import InputError
from whatelse.engine.parts import split
from whatelse.engine.program import Program
from whatelse.engine.world import World
from whatelse.model.data import to_data
from whatelse.model.document import parse_document

SWITCH = "{states: {up: true}, prompts: {fail: {outcomes: {lost: {set: {up: false}}}}, "
SWITCH += "mend: {outcomes: {back: {set: {up: true}}}}}}"
BATTERY = f"""whatelse: 1
parameters: {{size: 40}}
elements:
  mains: {SWITCH}
  battery:
    stores:
      charge: {{capacity: size, in: 10 * mains.up, out: 40 * (not mains.up),
        thresholds: {{low: 10}}, then: {{low: warn}}}}
    derived: {{powered: mains.up or not charge_empty}}
    prompts:
      warn: {{outcomes: {{beeps: {{}}}}}}
      swap: {{outcomes: {{swapped: {{set: {{charge: charge + 100}}}}}}}}
metrics:
  dark: {{integral: not battery.powered, per: 1min}}
  left: {{value: battery.charge}}
scenarios:
  twice:
    until: 7h
    calendar: [{{prompt: mains.fail}}, {{prompt: mains.mend, at: 2h}},
      {{prompt: mains.fail, at: 4h}}, {{prompt: mains.mend, at: 6h}}]
  swapped: {{until: 2h, calendar: [{{prompt: mains.fail}}, {{prompt: battery.swap, at: 90min}}]}}
  half: {{until: 2h, states: {{battery.charge: 20, mains.up: false}}}}
"""


def only(source, scenario=None, **values):
    (timeline,) = samples.every_timeline(samples.setup(source, scenario, **values))
    return timeline


def minutes_of(timeline, outcome):
    return [step.time / 60 for step in timeline.steps if step.outcome == outcome]


def test_a_battery_that_has_only_half_recharged_runs_flat_sooner():
    timeline = only(BATTERY)
    assert minutes_of(timeline, "battery.charge_empty.reached") == [60, 270]
    assert minutes_of(timeline, "battery.warn.beeps") == [45, 255]
    assert timeline.metrics == {"dark": 60 + 90, "left": 10}


def test_a_store_follows_its_parameters_its_scenario_and_what_sets_its_level():
    assert only(BATTERY, size=80).metrics["dark"] == 90
    assert only(BATTERY, "half").metrics["dark"] == 90
    assert only(BATTERY, "swapped").metrics == {"dark": 30, "left": 20}


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_a_store_is_empty_and_low_for_as_long_as_a_second_by_second_count_says(seed):
    chance = random.Random(seed)
    rates = {time: chance.randint(-9, 9) for time in sorted(chance.sample(range(200), 8))}
    flow = {"takes": "rate", "outcomes": {"is": {"set": {"rate": "rate"}}}}
    store = {"capacity": 70, "start": 30, "in": "rate", "per": "1s", "thresholds": {"low": 20}}
    calendar = [{"prompt": "t.flow", "at": time, "with": {"rate": rate}} for time, rate in rates.items()]
    metrics = {mark: {"integral": f"t.s_{mark}"} for mark in ("empty", "low", "full")} | {"level": {"value": "t.s"}}
    elements = {"t": {"states": {"rate": 0}, "stores": {"s": store}, "prompts": {"flow": flow}}}
    scenarios = {"s": {"until": 200, "calendar": calendar}}
    level, rate, counted = Fraction(30), 0, dict.fromkeys(("empty", "low", "full"), 0)
    for second in range(200):
        rate = rates.get(second, rate)
        for mark, height, sign in (("empty", 0, 1), ("low", 20, 1), ("full", 70, -1)):
            gap, speed = sign * (height - level), sign * rate
            counted[mark] += gap >= 0 if not speed else min(1, max(0, gap / speed if speed > 0 else 1 - gap / speed))
        level = min(70, max(0, level + rate)) + Fraction()
    found = only({"whatelse": 1, "elements": elements, "metrics": metrics, "scenarios": scenarios}).metrics
    assert found == pytest.approx({key: float(value) for key, value in (counted | {"level": level}).items()}, abs=0.05)


EITHER = f"""whatelse: 1
elements:
  lamp: {{derived: {{lit: {{is: board.powered and not board.powered_by_none, off: ring}}}},
    prompts: {{ring: {{outcomes: {{rings: {{}}}}}}}}}}
  board: {{derived: {{powered: a.up or b.up or c.up, feeds: a.up + b.up, powered_by_none: feeds == 0}}}}
  a: {SWITCH}
  b: {SWITCH}
  c: {{states: {{up: false}}}}
metrics: {{dark: {{integral: not lamp.lit, per: 1h}}, feeds: {{value: board.feeds}}}}
scenarios:
  both: {{until: 9h, calendar: [{{prompt: a.fail}}, {{prompt: b.fail, at: 2h}}, {{prompt: a.mend, at: 5h}}]}}
  dead: {{until: 9h, states: {{a.up: false, b.up: false}}}}
"""


def test_a_derived_state_holds_while_either_feed_is_live():
    timeline = only(EITHER)
    assert timeline.metrics == {"dark": 3, "feeds": 1}
    assert minutes_of(timeline, "lamp.ring.rings") == [120]
    assert only(EITHER, "dead").metrics == {"dark": 9, "feeds": 0}
    assert {("board", "a"), ("board", "c"), ("lamp", "board")} <= samples.model_of(EITHER).dependencies.keys()


def jobs_for(crew, jobs):
    """Return when each job is done, in minutes. A job is its time of call and its keys."""
    elements = {"team": crew}
    for number, (_, job) in enumerate(jobs):
        call = {"prompt": "team.call", "job": {"then": "mend", **job}}
        prompts = {"fail": {"outcomes": {"calls": {"schedule": [call]}}}, "mend": {"outcomes": {"done": {}}}}
        elements[f"j{number}"] = {"prompts": prompts}
    calendar = [{"prompt": f"j{number}.fail", "at": 60 * time} for number, (time, _) in enumerate(jobs)]
    data = {"whatelse": 1, "elements": elements, "scenarios": {"s": {"calendar": calendar}}}
    timeline = samples.every_timeline(samples.setup(data), 0)[0]
    return [minutes_of(timeline, f"j{number}.mend.done") for number in range(len(jobs))]


def test_a_crew_sends_who_has_the_skill_takes_the_urgent_first_and_answers_each_caller():
    crew = {"crew": {"travel": "10min", "skills": {"fitter": ["wiring", "pipes"], "plumber": ["pipes"]}}}
    jobs = [
        (0, {"work": "20min", "skill": "pipes"}),  # the plumber, who can do less
        (0, {"work": "50min", "skill": "wiring"}),
        (5, {"work": "5min", "skill": "wiring"}),
        (6, {"work": "5min", "skill": "wiring", "priority": 2}),
        (7, {"work": "5min"}),
        (8, {"skill": "welding"}),
    ]
    assert jobs_for(crew, jobs) == [[30], [60], [90], [75], [45], []]


def test_a_job_is_answered_through_a_rota_and_by_a_technician():
    assert jobs_for({"type": "technician"}, [(0, {"work": "1h"}), (0, {"work": "1h", "priority": 1})]) == [[80], [160]]
    assert jobs_for({"type": "on_call_rota"}, [(0, {"work": "1h"})]) == [[85]]


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_a_crew_finishes_each_job_when_a_plain_queue_does(seed):
    chance = random.Random(seed)
    size = chance.randint(1, 3)
    jobs = sorted((chance.randrange(15), chance.randint(1, 9), chance.randrange(3)) for _ in range(8))
    free, done = [0] * size, {}
    for now in range(200):
        waiting = sorted((-p, n) for n, (time, _, p) in enumerate(jobs) if time <= now and n not in done)
        for member, (_, number) in zip([m for m in range(size) if free[m] <= now], waiting, strict=False):
            free[member] = done[number] = now + 2 + jobs[number][1]
    written = [(time, {"work": 60 * work, "priority": priority}) for time, work, priority in jobs]
    assert jobs_for({"crew": {"size": size, "travel": "2min"}}, written) == [[done[n]] for n in range(len(jobs))]


RANGED = """whatelse: 1
parameters: {part: 1..2d}
elements:
  pump:
    states: {up: true}
    prompts:
      fail:
        outcomes:
          jams: {set: {up: false}, schedule: [{prompt: pump.mend, after: 1h..3h}]}
          breaks: {probability: 0.2, set: {up: false}, schedule: [{prompt: pump.mend, after: part + 3600}]}
      mend: {outcomes: {runs: {set: {up: true}}}}
metrics: {down: {integral: not pump.up, per: 1h}}
scenarios:
  usual: {until: 9d, calendar: [{prompt: pump.fail}]}
  known: {until: 9d, calendar: [{prompt: pump.fail}], parameters: {part: 5h}, disable: pump.fail.jams}
"""


def first_branch(source):
    chosen = samples.setup(source)
    world = World(Program(chosen, chosen.whole))
    while len(world.options) == 1:
        world.step()
    return {option.name: pytest.approx(p) for option, p in zip(world.options, world.chances(), strict=True)}


def test_a_range_becomes_a_fast_and_a_slow_outcome_that_share_its_chance():
    assert first_branch(RANGED) == {
        "pump.fail.jams_fast": 0.4,
        "pump.fail.jams_slow": 0.4,
        "pump.fail.breaks_fast": 0.1,
        "pump.fail.breaks_slow": 0.1,
    }
    assert [t.metrics["down"] for t in samples.every_timeline(samples.setup(RANGED))] == [1, 3, 25, 49]
    assert [t.metrics["down"] for t in samples.every_timeline(samples.setup(RANGED, "known"))] == [6, 6]


def test_a_parameter_of_a_type_can_be_a_range():
    text = """{whatelse: 1, elements: {t: {type: technician, parameters: {travel: 10min..30min}},
        x: {type: load, parameters: {repair_time: 1h..2h}, connect: {crew: t}}},
        metrics: {down: {measure: outage_time, of: x}}, scenarios: {s: {until: 1d, calendar: [{prompt: x.fail}]}}}"""
    hours = sorted(t.metrics["down"] for t in samples.every_timeline(samples.setup(text)))
    assert hours == pytest.approx(sorted(w + t + b for w in (1, 2) for t in (1 / 6, 1 / 2) for b in (0, 2)))


def test_text_with_two_dots_and_no_unit_stays_text():
    assert samples.model_of("{whatelse: 1, parameters: {rooms: 1..3}}").parameters == {"rooms": "1..3"}


MEASURED = """whatelse: 1
elements:
  ward: {type: load, parameters: {load: 30, repair_time: 1h}, properties: {criticality: Critical, building: A}}
  cafe: {type: load, parameters: {load: 10, repair_time: 4h}, properties: {criticality: non-critical, building: B}}
metrics:
  kwh: {measure: unserved_energy, by: [criticality, building]}
  hours: {measure: outage_time}
  essential: {measure: essential_function_lost}
  full: {measure: function_lost}
  count: {measure: outages}
  longest: {measure: longest_outage, by: building}
  recovered: {measure: time_to_recover}
scenarios:
  s: {until: end, calendar: [{prompt: ward.fail}, {prompt: cafe.fail, at: 2h}, {prompt: ward.fail, at: 3h}]}
parameters: {end: 1d}
"""


def test_the_ready_made_metrics_have_the_values_worked_out_by_hand():
    assert only(MEASURED).metrics == {
        **{"kwh": 100, "kwh.critical": 60, "kwh.non_critical": 40, "kwh.a": 60, "kwh.b": 40},
        **{"hours": 6, "essential": 2, "full": 2 * 0.75 + 4 * 0.25, "count": 3},
        **{"longest": 4, "longest.a": 1, "longest.b": 4, "recovered": 6},
    }
    cut_short = only(MEASURED, end="5h").metrics
    assert (cut_short["longest"], cut_short["recovered"]) == (3, 5)


def test_the_outages_of_a_derived_state_are_counted_too():
    metrics = "".join(f"  {m}: {{measure: {m}, state: powered}}\n" for m in ("outages", "longest_outage"))
    found = only(BATTERY.replace("metrics:\n", f"metrics:\n{metrics}")).metrics
    assert (found["outages"], found["longest_outage"]) == (2, 1.5)


def test_an_outage_of_no_length_is_none():
    instant = only(MEASURED, **{"ward.repair_time": 0, "cafe.repair_time": 0}).metrics
    assert (instant["count"], instant["recovered"]) == (0, 0)


def test_an_inventory_gets_the_measures_that_keep_its_buildings_apart(write):
    one = samples.every_timeline(samples.setup(write(samples.INVENTORY, "one.csv")))[-1].metrics
    assert {name: value for name, value in one.items() if "." not in name} == {
        **{"unserved_kwh": 950, "outage_hours": 23.75, "essential_lost_hours": 23.75, "function_lost_hours": 23.75},
        **{"outages": 1, "longest_outage_hours": 23.75, "recovery_hours": 24},
    }
    two = samples.setup(write(samples.INVENTORY + "D2,Generator,,,,,\nLIGHTS,Load,GRID;D2,5,,,\n", "two.csv"))
    assert "outages" in two.model.metrics
    assert len(split(two)) == 2


@pytest.mark.parametrize("text", [BATTERY, EITHER, RANGED, MEASURED, "{whatelse: 1, elements: {t: {crew: 3}}}"])
def test_a_short_form_is_in_the_schema_and_its_export_is_the_same_model(text):
    jsonschema.validate(parse_document(text, "model.yaml").data, whatelse.json_schema())
    assert samples.model_of(to_data(model := samples.model_of(text))) == model


@pytest.mark.parametrize(
    ("text", "old", "new", "said"),
    [
        (BATTERY, "low: 10", "low: 50", r"yaml:8: .*thresholds.low: .*from 0 to the capacity"),
        (BATTERY, "capacity: size", "capacity: mains.up", "must be fixed"),
        (BATTERY, "10 * mains.up", "10 * mains.upp", r'yaml:7: .*did you mean "mains.up"'),
        (BATTERY, "10 * mains.up", "10 * charge", "use a threshold"),
        (BATTERY, "10 * mains.up", "10 *", "cannot be read"),
        (BATTERY, "{low: warn}", "{lo: warn}", 'no mark "lo"'),
        (BATTERY, "{low: warn}", "{low: warm}", 'did you mean "battery.warn"'),
        (BATTERY, "not charge_empty", "charge > 0", r"yaml:9: .*use a threshold"),
        (BATTERY, "not battery.powered", "battery.charge", "an integral cannot read"),
        (BATTERY, "{charge: charge + 100}", "{powered: true}", "which is derived"),
        (BATTERY, "      warn:", "      charge_low:", 'needs the name "charge_low"'),
        (EITHER, "a.up + b.up", "lamp.lit", "derived from itself"),
        (EITHER, "a.up + b.up", "now", 'reads "now"'),
        (RANGED, "1h..3h", "3h..1h", r"yaml:9: .*shorter duration first"),
        (RANGED, "1h..3h", "1hr..3hr", "is not a range"),
        (RANGED, "probability: 0.2", "when: part > 5", "no condition or probability"),
        (RANGED, "after: 1h..3h", "job: {then: mend}", 'prompt "call" of a crew'),
        (MEASURED, "measure: outages", "measure: outages, of: wart", 'did you mean "ward"'),
        (MEASURED, "measure: outages", "measure: outages, state: up", 'no consumer has the state "up"'),
        (MEASURED, "measure: outages", "of: ward", 'go with "measure"'),
        (MEASURED, "Critical", "low", 'no consumer has the criticality "critical"'),
        (MEASURED, "ward: {", "ward: {crew: 2, ", "the type load is no crew"),
    ],
)
def test_a_wrong_short_form_is_refused_with_its_place(text, old, new, said):
    assert old in text
    with pytest.raises(InputError, match=said):
        samples.model_of(text.replace(old, new))
