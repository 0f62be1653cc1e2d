"""A component that is attached to a finished model behaves as if it had been there from the start."""

import dataclasses

import pytest

import samples
from whatelse import InputError
from whatelse.api.files import load
from whatelse.library.attaching import attach
from whatelse.model.data import to_data
from whatelse.model.definition import Edge

HEAD = "Tag,Type,Fed From,Load,Runtime,Repair time\n"
BARE = HEAD + "G,Utility,,,,\nS,Transfer switch,G,,,\nL,Load,S,10,,\n"


def costs(model, scenario, deviations=2):
    timelines = samples.every_timeline(samples.setup(model, scenario), deviations)
    return {" ".join(s.outcome for s in t.steps if s.deviation): round(t.metrics["unserved_kwh"], 6) for t in timelines}


def test_attaching_one_by_one_gives_the_timelines_of_the_whole_inventory(write):
    whole = BARE.replace("switch,G", "switch,G;D").replace("Load,S", "Load,U")
    whole = load([write(whole + "D,Genset,,,,1h\nU,UPS,S,,2h,\nT,Technician,,,,\n", "whole.csv")]).model
    model = samples.model_of(write(BARE, "bare.csv"))
    model = attach(model, "d", "Backup genset", feeds=["s"], parameters={"repair_time": "1h"})
    model = attach(model, "u", "ups", fed_from=["s"], feeds=["l"], parameters={"runtime": "2h"})
    model = attach(model, "t", "technician", connect={"crew": ["s", "l", "d", "u"]})
    for scenario in ("utility_outage", "any_failure"):
        assert costs(model, scenario) == costs(whole, scenario)
    assert costs(model, "utility_outage")["d.start.fails_to_start t.call.busy"] == pytest.approx(10 * (4 / 3 + 1 / 360))


def test_what_people_changed_stays_also_after_an_export(write):
    model = samples.model_of(write(BARE, "bare.csv"))
    outcome = model.outcomes["s.go_down.stops"]
    model.prompts["s.go_down"].outcomes["stops"] = dataclasses.replace(
        outcome, when=f"({outcome.when}) and now >= 0", schedule=(*outcome.schedule, Edge("l.fail", after="1h"))
    )
    changed = attach(samples.model_of(to_data(model)), "d", "generator", feeds="s").outcomes["s.go_down.stops"]
    assert "d.works" in changed.when
    assert changed.when.endswith("and now >= 0")
    assert changed.schedule[-1] == Edge("l.fail", after="1h")


def test_a_second_utility_is_lost_in_the_outage_and_covers_for_the_first(write):
    model = attach(samples.model_of(write(BARE, "bare.csv")), "g2", "utility", feeds="s")
    assert costs(model, "utility_outage") == {"": 240}
    assert costs(model, "any_failure")["any_failure.pick.g"] == 0


def test_an_attached_load_is_counted_and_its_ranges_outlast_the_next_attachment(write):
    model = samples.model_of(write(BARE, "bare.csv"))
    model = attach(model, "x", "load", fed_from="s", parameters={"load": 1, "repair_time": "1h..2h"})
    model = attach(model, "t", "repair team", connect={"crew": "x"}, parameters={"travel": "30min"})
    found = costs(model, "any_failure")
    assert (found["any_failure.pick.x"], found["any_failure.pick.x x.report.reported_slow"]) == (1.5, 2.5)
    assert found["any_failure.pick.g"] == 24 * 11


def test_a_model_keeps_its_own_types_for_what_is_attached_later():
    text = """{whatelse: 1, types: {cell: {extends: ups, parameters: {runtime: {value: 3h}}}},
      elements: {g: {type: utility}, c: {type: cell, fed_from: g}, l: {type: load, fed_from: c}},
      metrics: {unserved_kwh: {integral: not l.works, per: 1h}},
      scenarios: {outage: {until: 10h, calendar: [{prompt: g.fail}]}}}"""
    model = samples.model_of(to_data(samples.model_of(text)))
    assert model == samples.model_of(text)
    assert costs(attach(model, "c2", "cell", fed_from="c", feeds="l"), "outage") == {"": 4}


def test_a_bus_with_very_many_feeders_keeps_them_all():
    feeders = [f"a_utility_with_a_long_name_{n}" for n in range(80)]
    elements = {name: {"type": "utility"} for name in feeders} | {"b": {"type": "bus", "fed_from": feeders}}
    model = samples.model_of(to_data(samples.model_of({"whatelse": 1, "elements": elements})))
    assert attach(model, "d", "generator", feeds="b").outcomes["b.go_down.stops"].when.count(".works") == 81


@pytest.mark.parametrize(
    ("name", "kind", "more", "said"),
    [
        ("s", "ups", {}, "already an element"),
        ("x", "genrator", {}, 'did you mean "generator"'),
        ("x y", "ups", {}, "is not a name"),
        ("x", "ups", {"feeds": ["ll"]}, 'no element "ll"'),
        ("x", "ups", {"fed_from": ["any_failure"]}, "has no component type"),
        ("x", "technician", {"connect": {"crow": ["l"]}}, 'no port "crow"'),
        ("x", "technician", {"feeds": ["l"]}, "neither feeds nor is fed"),
    ],
)
def test_a_wrong_attachment_is_refused(write, name, kind, more, said):
    with pytest.raises(InputError, match=said):
        attach(samples.model_of(write(BARE, "bare.csv")), name, kind, **more)


def test_a_crew_that_serves_every_asset_serves_a_new_one(write):
    crewed = BARE + "T,Technician,,,,\n"
    whole = load([write(crewed + "M,Load,S,5,,\n", "whole.csv")]).model
    attached = attach(load([write(crewed, "crewed.csv")]).model, "m", "load", fed_from="s", parameters={"load": 5})
    assert costs(attached, "any_failure") == costs(whole, "any_failure")


def test_what_is_no_equipment_is_told_which_port_it_belongs_at(write):
    with pytest.raises(InputError, match="supplier=ELEMENT"):
        attach(load([write(BARE, "bare.csv")]).model, "tanker", "fuel delivery", feeds="s")
