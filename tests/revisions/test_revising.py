import dataclasses
import inspect

import pytest

import samples
from samples import CLINIC
from whatelse import InputError
from whatelse.api.connection import definition
from whatelse.revisions import applying
from whatelse.revisions.details import choices, detail_named, kind_named, read
from whatelse.revisions.kinds import KINDS

HOSTILE = "'}) DETACH DELETE n // =1+1 <b>[red]$x</b> \" \\ `a`"


@pytest.fixture
def clinic(workspace, name):
    return workspace.import_files(CLINIC, name=name).model


def revised(*revisions, model=None):
    model = model or samples.model_of(CLINIC)
    for kind, details in revisions:
        model = applying.apply(model, kind, details).model
    return model


def unserved(model, scenario=None):
    timelines = samples.every_timeline(samples.setup(model, scenario))
    return sorted(round(timeline.metrics["unserved_kwh"], 2) for timeline in timelines)


def test_every_kind_in_the_table_has_a_function_that_requires_the_same_details():
    assert applying._BY_KIND.keys() == KINDS.keys()
    for name, kind in KINDS.items():
        _, *parameters = inspect.signature(applying._BY_KIND[name]).parameters.values()
        needed = {p.name for p in parameters if p.default is p.empty and p.kind is not p.VAR_KEYWORD}
        assert needed == {detail.name for detail in kind.details if detail.required}


def test_additions_bring_the_timelines_worked_out_by_hand(workspace, clinic):
    def revise(kind, **details):
        return workspace.revise(clinic, kind, message="The technician said so", **details)

    revise("add_element", name="tech", label="Technician", prompt="page", outcome="comes")
    revise("add_edge", outcome="GEN-1A.start.fails", prompt="Technician.page", after="1h")
    revise(
        "add_prompt",
        element="generator",
        name="crank",
        scheduled_by="tech.page.comes",
        after="15min",
        sets="running=true",
        schedules="ups.regain_input",
    )
    last = revise("add_outcome", prompt="tech.page", name="away", probability="0.2", question="q-7")
    run = workspace.simulate(clinic)
    # The battery is flat after 15 minutes, and the crank comes an hour and 10 seconds later.
    assert sorted(round(t.metrics["unserved_kwh"], 2) for t in run.timelines()) == [0, 40.11, 310]
    assert run.metrics["unserved_kwh"].expected == pytest.approx(0.01 * (0.8 * 40 * 3610 / 3600 + 0.2 * 310))
    assert (last.number, last.kind, last.question, last.based_on) == (5, "add_outcome", "q-7", 4)
    assert workspace.history(clinic)[-1] == last
    assert [version.number for version in workspace.history(f"{clinic}@2")] == [1, 2]


def test_halves_can_be_made_to_differ():
    divided = revised(("divide_outcome", {"outcome": "generator.start.fails", "into": "fails, late"}))
    assert unserved(divided) == [0, 310, 310]
    late = {"outcome": "generator.start.late", "prompt": "ups.regain_input"}
    differing = revised(("add_edge", late | {"after": "1h"}), model=divided)
    assert unserved(differing) == [0, 30.11, 310]
    assert unserved(revised(("change_edge", late | {"after": "2h"}), model=differing)) == [0, 70.11, 310]
    assert revised(("remove_edge", late), model=differing) == divided
    spared = ("change_outcome", {"outcome": "ups.run_flat.drops_load", "leaves": "supplying"})
    assert unserved(revised(spared)) == [0, 0]
    assert unserved(revised(("change_parameter", {"parameter": "battery", "value": "1h"}))) == [0, 280]


def test_a_removal_takes_along_what_points_to_it(write):
    assert unserved(revised(("remove", {"subject": "GEN-1A"}))) == [310]
    assert unserved(revised(("remove", {"subject": "generator.start.fails"}))) == [0]
    assert unserved(revised(("remove", {"subject": "battery", "freeze": True}))) == [0, 310]
    assert not revised(("remove", {"subject": "generator.running"})).outcomes["generator.start.runs"].sets
    assert not revised(("remove", {"subject": "utility.fail"})).scenarios["outage"].calendar
    assert not revised(("remove", {"subject": "unserved_kwh"})).metrics
    site = samples.model_of(write(samples.INVENTORY + "LIGHTS,Load,ATS-1,5,,Lab,low\n", "site.csv"))
    smaller = revised(("remove", {"subject": "LIGHTS"}), model=site)
    assert "lights" not in repr(dataclasses.replace(smaller, assumptions=()))
    with pytest.raises(InputError, match=r"(?s)freezers.go_down reads ups_1.works.*freeze"):
        revised(("remove", {"subject": "UPS-1"}), model=site)


def test_an_attached_component_takes_part(workspace, write, name):
    workspace.import_files(write("Tag,Type,Fed From,Load (kW)\nGRID,Utility,,\nPC,Load,GRID,10\n", "a.csv"), name=name)
    details = {"type": "ups", "name": "ups", "fed_from": "GRID", "feeds": "PC", "parameters": "runtime=4h"}
    workspace.revise(name, "attach", message="Found under a desk", **details)
    assert workspace.simulate(name, scenario="utility_outage").metrics["unserved_kwh"].max == pytest.approx(200)


@pytest.mark.parametrize(
    ("kind", "details", "message"),
    [
        ("add_outcom", {}, 'did you mean "add_outcome"'),
        ("add_outcome", {"prompt": "generator.start"}, 'needs "name"'),
        ("add_outcome", {"prompt": "generator.strat", "name": "x"}, 'did you mean "generator.start"'),
        ("add_outcome", {"prompt": "generator.start", "name": "x", "colour": 1}, 'no detail "colour"'),
        ("add_outcome", {"prompt": "generator.start", "name": "x", "probability": 1}, "add up to 1.01"),
        ("add_outcome", {"prompt": "generator.start", "name": "x", "sets": "ups.supplying=1"}, "only its own"),
        ("add_outcome", {"prompt": "generator.start", "name": "x", "when": "__import__('os')"}, "not allowed"),
        ("add_element", {"name": HOSTILE}, "is not a name"),
        ("add_element", {"name": "ups"}, "already has an element"),
        ("add_element", {"name": "x", "label": "\ud800"}, "expected text"),
        ("add_element", {"name": "x", "properties": {"a": [1]}}, "expected a boolean"),
        ("add_edge", {"outcome": "utility.fail.lost", "prompt": "ups.run_flat", "after": "-5min"}, "negative"),
        ("add_edge", {"outcome": "utility.fail.lost", "prompt": "ups.run_flat", "priority": "top"}, "whole number"),
        ("change_parameter", {"parameter": "battery", "value": "20 moons"}, "takes a number, or a duration"),
        ("change_parameter", {"parameter": "battery", "value": "15min"}, "changes nothing"),
        ("change_parameter", {"parameter": "battery", "value": 5, "message": " "}, "give the reason"),
        ("remove", {"subject": "utility.fail.lost"}, "remove utility.fail instead"),
        ("remove_edge", {"outcome": "utility.fail.lost", "prompt": "ups.run_flat"}, "does not schedule"),
    ],
)
def test_a_bad_revision_says_why_and_stores_nothing(workspace, kind, details, message):
    name = workspace.import_files(CLINIC, name="never revised").model
    before = workspace.history(name)
    with pytest.raises(InputError, match=message):
        workspace.revise(name, kind, **{"message": "Why not"} | details)
    assert workspace.history(name) == before


def test_undo_takes_back_one_change_and_keeps_the_later_ones(workspace, clinic):
    workspace.revise(clinic, "divide_outcome", message="Two causes", outcome="generator.start.fails", into="dry, flat")
    workspace.revise(clinic, "change_parameter", message="Measured", parameter="battery", value="20min")
    halves = ["generator.start.dry", "generator.start.flat"]
    assert workspace.history(clinic)[1].renamed == {"generator.start.fails": halves}
    undone = workspace.undo(f"{clinic}@2")
    assert (undone.number, undone.undoes) == (4, 2)
    assert undone.renamed == {half: ["generator.start.fails"] for half in halves}
    assert list(map(str, workspace.diff(f"{clinic}@1", clinic))) == ["Changed parameter battery from 15min to 20min"]
    with pytest.raises(InputError, match="nothing to undo"):
        workspace.undo(f"{clinic}@2")
    assert workspace.undo(clinic).digest == workspace.history(clinic)[2].digest
    with pytest.raises(InputError, match="first version"):
        workspace.undo(f"{clinic}@1")


def test_choices_narrow_to_what_an_earlier_detail_picked(workspace, clinic):
    def offered(kind, detail, **given):
        model, kind = definition(workspace, clinic), kind_named(kind)
        return choices(model, detail_named(kind, detail), read(model, kind, given, partly=True))

    assert offered("divide_element", "states", element="GEN-1A") == ["generator.running"]
    assert offered("divide_prompt", "scheduled_by", prompt="ups.run_flat") == ["ups.lose_input.holds"]


def test_the_commands_revise_and_hostile_text_stays_text(cli, workspace, clinic, write):
    details = ["--name", "pump", "--label", HOSTILE, "--properties", f"building={HOSTILE}", "--prompt", "stop"]
    printed = cli("revise", "add-element", clinic, *details, "--says", HOSTILE, "-m", HOSTILE, "--question", HOSTILE)
    assert f"Stored {clinic}@2" in printed.stdout
    assert HOSTILE in printed.stdout
    assert workspace.cypher(
        "MATCH (:Model {name: $name})-->(v:Version)-->(e:Element {name: 'pump'})-->(:Prompt)-->(o) "
        "RETURN [v.message, v.question, e.label, e.building, o.says] AS texts",
        {"name": clinic},
    ) == [{"texts": [HOSTILE] * 5}]
    assert not workspace.import_files(write(workspace.export(clinic))).new
    assert [version["message"] for version in cli.json("history", clinic)] == ["Imported clinic.yaml", HOSTILE]
    (change,) = cli.json("diff", clinic)
    assert (change["action"], change["subject"], change["after"]["label"]) == ("added", "pump", HOSTILE)
    assert "Removed element pump" in cli("undo", clinic).stdout
