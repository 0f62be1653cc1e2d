"""The rules of supply, held to a separate calculation on random networks, and to figures worked out by hand."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import samples
from whatelse import InputError
from whatelse.api.files import load


def finals(path, scenario, deviations=None, metric="unserved_kwh", **values):
    """Return each timeline's final metric, by its deviations."""
    timelines = samples.every_timeline(samples.setup(path, scenario, **values), deviations)
    return {" ".join(s.outcome for s in t.steps if s.deviation): round(t.metrics[metric], 6) for t in timelines}


def test_a_generator_that_never_starts_or_a_switch_that_sticks_costs_950_kwh(write):
    found = finals(write(samples.INVENTORY, "site.csv"), "utility_outage")
    assert found == {"": 0, "gen_1.start.fails_to_start": 950, "ats_1.transfer.sticks": 950}


def test_a_generator_runs_while_it_and_its_tank_have_fuel(write):
    rows = "Tag,Type,Fed From,Load,Runtime\nG,Utility,,,\nT,Fuel tank,,,5h\nD,Genset,T,,8h\nL,Load,G;D,36,\n"
    start = 10 / 3600 * 36
    assert finals(write(rows, "site.csv"), "utility_outage", 0) == {"": 19 * 36}
    assert finals(write(rows, "site.csv"), "utility_outage", 0, **{"t.runtime": "2d"}) == {"": 16 * 36}
    assert finals(write(rows, "site.csv"), "utility_outage", 0, duration="1h") == {"": start}


def test_a_battery_with_no_feed_starts_to_drain_when_the_other_feed_is_lost(write):
    rows = "Tag,Type,Fed From,Load,Runtime\nG,Utility,,,\nB,Battery,,,4h\nL,Load,G;B,1,\n"
    assert finals(write(rows, "site.csv"), "utility_outage") == {"": 20}


def test_a_ups_on_a_ring_does_not_keep_itself_charged(write):
    rows = "Tag,Type,Fed From,Load,Runtime\nG1,Utility,,,\nG2,Utility,,,\n"
    rows += "A,Bus,G1;B,,\nU,UPS,A,,1h\nB,Bus,U;G2,,\nL,Load,A,1,\n"
    assert finals(write(rows, "site.csv"), "utility_outage") == {"": 23}


def test_one_technician_repairs_one_thing_after_another(write):
    rows = "Tag,Type,Fed From,Load,Repair time\nG,Utility,,,\nA,Load,G,1,1h\nB,Load,G,10,1h\nT,Technician,,,\n"
    found = finals(write(rows, "site.csv"), "any_failure", 2, failures=2, **{"t.travel": "30min"})
    assert found["any_failure.pick.a"] == 1.5
    assert found["any_failure.pick.a t.call.busy"] == 3.5
    assert found["any_failure.pick.a any_failure.pick.b"] == 1.5 + 10 * 3
    assert found["any_failure.pick.g"] == 24 * 11


def test_a_late_notice_delays_the_repair_that_starts_the_generator(write):
    rows = "Tag,Type,Fed From,Load,Repair time\nG,Utility,,,\nD,Genset,,,1h\nL,Load,G;D,60,\nO,Guard,,,\n"
    found = finals(write(rows, "site.csv"), "utility_outage", **{"d.start_time": 0})
    assert found == {"": 0, "d.start.fails_to_start": 62, "d.start.fails_to_start o.notice.late": 105}


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.booleans())
def test_after_any_two_failures_exactly_what_traces_back_to_a_source_works(tmp_path_factory, seed, two_way):
    chance = random.Random(seed)
    buses, sources = [f"b{n}" for n in range(6)], ["s0", "s1"]
    feeds = {bus: chance.sample([b for b in buses + sources if b != bus], chance.randint(1, 2)) for bus in buses}
    rows = [f"{s},Utility,," for s in sources] + [f"{b},Bus,{';'.join(feeds[b])},{2**n}" for n, b in enumerate(buses)]
    path = tmp_path_factory.mktemp("mesh") / "mesh.csv"
    path.write_text("\n".join(["Tag,Type,Fed From,Load (kW)", *rows]))
    for failing, lost in finals(load([path], two_way=two_way).model, "any_failure", failures=2).items():
        failed = {outcome.rpartition(".")[2] for outcome in failing.split()}
        live = set(sources) - failed
        for _ in buses:
            live |= {bus for bus in buses if not live.isdisjoint(feeds[bus])} - failed
            live |= {other for bus in live & feeds.keys() for other in feeds[bus] if two_way} - failed
        assert lost == 24 * sum(2**n for n, bus in enumerate(buses) if bus not in live), failing


def test_a_transfer_switch_on_a_ring_passes_standby_supply_round_it(write):
    rows = "Tag,Type,Fed From,Load\nG,Utility,,\nD,Genset,,\nA,Bus,G;S,\nS,ATS,A;D,\nL,Load,A,36\n"
    assert finals(write(rows, "site.csv"), "utility_outage", 0) == {"": 0.1}


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.booleans())
def test_in_the_end_all_works_that_a_utility_or_a_generator_can_reach(tmp_path_factory, seed, two_way):
    chance = random.Random(seed)
    buses, sources = [f"b{n}" for n in range(5)], {"s0": "Utility", "s1": "Utility", "d0": "Genset", "d1": "Genset"}
    feeds = {bus: chance.sample([b for b in (*buses, *sources) if b != bus], chance.randint(1, 2)) for bus in buses}
    rows = [f"{name},{kind}," for name, kind in sources.items()]
    rows += [f"{bus},{chance.choice(['Bus', 'ATS', 'UPS'])},{';'.join(feeds[bus])}" for bus in buses]
    path = tmp_path_factory.mktemp("mesh") / "mesh.csv"
    path.write_text("\n".join(["Tag,Type,Fed From", *rows]))

    def reached(start, failed):
        live = set(start) - failed
        for _ in buses:
            live |= {bus for bus in buses if not live.isdisjoint(feeds[bus])} - failed
            live |= {o for bus in live & feeds.keys() for o in feeds[bus] if two_way and o in feeds} - failed
        return live & feeds.keys()

    normal, model = reached(["s0", "s1"], set()), load([path], two_way=two_way).model
    for timeline in samples.every_timeline(samples.setup(model, "any_failure", failures=2), 2):
        deviations = [step.outcome for step in timeline.steps if step.deviation]
        if all(outcome.startswith("any_failure.") for outcome in deviations):
            works = {bus: model.elements[bus].states["works"] for bus in buses}
            works |= {s.outcome.partition(".")[0]: s.sets["works"] for s in timeline.steps if "works" in s.sets}
            failed = {outcome.rpartition(".")[2] for outcome in deviations}
            assert {bus for bus in normal if works[bus]} == reached(sources, failed) & normal, failed


TYPED = """whatelse: 1
types:
  cold_room:
    extends: store
    takes: [power]
    gives: [power]
    parameters: {runtime: {value: 6h, assumption: doors shut}}
elements:
  grid: {type: utility}
  vaccines: {type: cold_room, fed_from: grid}
metrics: {warm: {integral: not vaccines.works, per: 1h}}
scenarios: {outage: {until: 10h, calendar: [{prompt: grid.fail}]}}
"""


def test_a_model_file_can_use_types_and_add_its_own(write):
    assert finals(write(TYPED), "outage", metric="warm") == {"": 4}
    assert "doors shut" in samples.model_of(TYPED).assumptions[0]
    with pytest.raises(InputError, match=r'model.yaml:10: .*no element "gird"; did you mean "grid"'):
        samples.model_of(TYPED.replace("fed_from: grid", "fed_from: gird"))
