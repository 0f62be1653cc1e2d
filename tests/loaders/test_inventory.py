import pytest

import samples
from samples import INVENTORY
from whatelse import InputError
from whatelse.api.files import load
from whatelse.library.catalogue import catalogue


def essence(loaded):
    model = loaded.model
    return {name: (e.label, e.parameters, e.states, e.prompts) for name, e in model.elements.items()}, model.metrics


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace("; ", "|").replace(",", ";"),
        lambda text: text.replace(",", "\t").replace("\n", "\r\n"),
        lambda text: f"Asset register\n\n{text}\nTotal,,,40,,,\nNote: loads are estimates\n",
        lambda text: text.replace("Tag,Type,Fed From", " asset_id ,Equipment Type,UPSTREAM").replace(
            ",UPS-1,", ", ups-1 ,"
        ),
        lambda text: text.replace("Load (kW)", "Load [MW]").replace(",40,", ",0.04,").replace("15 min", "0:15"),
        lambda text: text.replace(",40,,", ',"40,000 W",n/a,'),
        lambda text: text + "ATS-1,,,,,,\n",
    ],
)
def test_an_inventory_reads_the_same_however_it_was_typed(write, change):
    assert essence(load([write(change(INVENTORY), "changed.csv")])) == essence(load([write(INVENTORY, "clean.csv")]))


def test_several_tables_with_a_named_connection(write):
    tables = {"substations.csv": "name\nS\n", "buses.csv": "name\nS\nA\nB\n", "loads.csv": "name,source,kw\nL,B,5\n"}
    files = [write(text, name) for name, text in (tables | {"lines.csv": "name,from,to\nwire,B,A\nlink,S,A\n"}).items()]
    assert any("--two-way would reach 3" in warning for warning in load(files).warnings)
    found = samples.every_timeline(samples.setup(load(files, two_way=True).model, "any_failure"))
    assert [timeline.metrics["unserved_kwh"] for timeline in found] == [0] + [120] * 6


def test_every_missing_feeder_and_clashing_id_is_listed_unless_lenient(write):
    file = write(INVENTORY + "PUMP,Pump,UPS-2,,,,\nUPS-1,Chiller,GRID,,,,\n", "site.csv")
    with pytest.raises(InputError) as caught:
        load([file])
    missing, clash = caught.value.problems
    assert (missing.line, clash.line) == (7, 8)
    assert 'did you mean "UPS-1"' in missing.message
    loaded = load([file], lenient=True)
    assert [element.label for element in loaded.model.elements.values()].count("UPS-1") == 2
    assert loaded.model.elements["ups_2"].states["works"]
    assert sum("site.csv:7" in warning or "site.csv:8" in warning for warning in loaded.warnings) >= 2


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (INVENTORY.replace(",40,", ",forty,"), 'site.csv:6: FREEZERS: "forty" under "Load \\(kW\\)" is not a load'),
        (INVENTORY.replace(",40,", ",-40,"), "is not a load"),
        (INVENTORY.replace("48h", "48"), "site.csv:3: .* has no unit"),
        (INVENTORY.replace("GEN-1,Diesel", 'GEN-1,"Diesel'), "site.csv:3: .*not closed"),
        (INVENTORY.replace("Tag,", "Thing,"), "--column id=HEADER"),
        ("", "the file is empty"),
    ],
)
def test_a_bad_table_is_refused_with_its_row(write, text, said):
    with pytest.raises(InputError, match=said):
        load([write(text, "site.csv")])


def test_columns_and_types_can_be_chosen_and_other_columns_are_kept(write):
    text = INVENTORY.replace("Tag,", "Thing,").replace("Diesel generator", "Big Cat").replace("Criticality", "Made by")
    loaded = load([write(text, "site.csv")], columns={"id": "thing"}, types={"big cat": "generator"})
    assert loaded.model.elements["gen_1"].properties["component"] == "generator"
    assert loaded.model.elements["freezers"].properties["made_by"] == "critical"
    assert any('"Made by"' in warning for warning in loaded.warnings)


def test_metrics_have_terms_by_criticality_and_by_building(write):
    chosen = samples.setup(write(INVENTORY + "LIGHTS,Load,GRID,2,,Plant,\n", "site.csv"))
    metrics = samples.every_timeline(chosen)[-1].metrics
    assert {name: value for name, value in metrics.items() if "kwh" in name} == {
        "unserved_kwh": 998,
        "unserved_kwh.critical": 950,
        "unserved_kwh.unrated": 48,
        "unserved_kwh.lab": 950,
        "unserved_kwh.plant": 48,
    }


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Backup Genset", "generator"),
        ("Generator Room", "room"),
        ("Pipe Main Inlet", "pipe"),
        ("UPSs", "ups"),
        ("Groups", None),
    ],
)
def test_a_type_is_matched_from_free_text(text, kind):
    assert getattr(catalogue().match(text), "name", None) == kind


def test_the_pump_station_has_its_known_answers(workspace, name):
    folder = samples.public_data("pump-station")
    workspace.import_files(folder / "component_list.csv", folder / "component_connections.csv", name=name)
    run = workspace.simulate(name, scenario="any_failure", deviations=1)
    costs = {t.steps[0].outcome.rpartition(".")[2]: t.metrics["outage_hours"] for t in run.timelines(worst=100)}
    assert len(costs) == 28
    assert {asset for asset, hours in costs.items() if hours == 24} == {
        *("water_supply", "pipe_main_inlet", "pumphouse_inlet_joint", "pump_room", "pump_output_connector"),
        *("pipe_main_outlet", "output_freshwater", "customer_main_switchboard", "switchroom_hv"),
    }
    brief = {asset: hours for asset, hours in costs.items() if 0 < hours < 24}
    assert brief == dict.fromkeys(
        ("commercial_power_supply", "supplier_connection_switchboard", "mains_incomer"), 10 / 3600
    )
    assert workspace.simulate(name, scenario="utility_outage").metrics["outage_hours"].max == 24


COOLED = """Tag,Type,Fed From,Cooled by,Load (kW)
GRID,Utility,,,
PDU,PDU,GRID,,
AC-1,Mystery box,GRID,,
RACK,Server rack,PDU,AC-1,10
"""


def test_what_cools_a_load_does_not_stand_in_for_its_power(write):
    found = samples.every_timeline(samples.setup(load([write(COOLED, "cooled.csv")]).model, "any_failure"))
    assert [timeline.metrics["unserved_kwh"] for timeline in found] == [0, 240, 240, 240, 240]


def test_a_column_called_equipment_gives_the_types_if_its_cells_are_types(write):
    retitled = load([write(INVENTORY.replace("Tag,Type", "Asset No.,Equipment"), "retitled.csv")])
    assert essence(retitled) == essence(load([write(INVENTORY, "clean.csv")]))
    assert any('"Equipment" is taken to give the types' in warning for warning in retitled.warnings)


def test_of_feeders_joined_by_a_slash_the_mistyped_one_is_named(write):
    with pytest.raises(InputError, match=r'"GEN 1" feeds ATS-1.*did you mean "GEN-1"'):
        load([write(INVENTORY.replace("GRID; GEN-1", "GRID / GEN 1"), "typo.csv")])


@pytest.mark.parametrize("text", ["Utility incomer", "Mains Incomer", "11kV incoming feeder", "Grid feeder"])
def test_an_incomer_that_nothing_feeds_is_the_utility(write, text):
    def outcomes(inventory, name):
        chosen = samples.setup(load([write(inventory, name)]).model, "utility_outage")
        return [timeline.metrics["unserved_kwh"] for timeline in samples.every_timeline(chosen)]

    assert outcomes(INVENTORY.replace("GRID,Utility", f"GRID,{text}"), "typed.csv") == outcomes(INVENTORY, "clean.csv")
