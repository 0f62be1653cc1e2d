"""Tables as people save and type them, and the doubts that they leave."""

import json

import pytest

from samples import INVENTORY, every_timeline, setup
from whatelse import InputError
from whatelse.api.files import load, preview
from whatelse_loaders import tables
from whatelse_loaders.inventories import sources


def feeds(loaded):
    """Each asset's label, with the labels of those that its working depends on."""
    elements, found = loaded.model.elements, {}
    for name, element in elements.items():
        if "works" in element.states:
            others = {b for a, b in loaded.model.dependencies if a == name and "works" in elements[b].states}
            found[element.label] = sorted(elements[other].label for other in others)
    return found


def said(loaded, text):
    return any(text in warning for warning in loaded.warnings)


def load_of(write, cells, separator=",", header="Load (kW)", **options):
    rows = [["Tag", "Type", header], *([f"L{n}", "Load", f'"{cell}"'] for n, cell in enumerate(cells))]
    loaded = load([write("\n".join(map(separator.join, rows)), "site.csv")], **options)
    return loaded.model.elements["l0"].parameters["load"], loaded


@pytest.mark.parametrize(
    ("cells", "separator", "kilowatts"),
    [
        (["1,200", "2,5"], ";", 1.2),
        (["1.200", "2,5"], ";", 1200),
        (["1,200", "2.5"], "\t", 1200),
        (["1.200", "1.000.000"], ";", 1200),
        (["1.200"], ",", 1.2),
        (["1.200,5"], ",", 1200.5),
        (["1\u202f200,5 kW"], ";", 1200.5),
        (["0,125"], ";", 0.125),
        (["1.2 MW"], ",", 1200),
        (["\uff14\uff10"], ",", 40),
        (["4.0E+01"], ",", 40),
    ],
)
def test_a_figure_is_read_by_the_decimal_mark_that_its_table_shows(write, cells, separator, kilowatts):
    assert load_of(write, cells, separator)[0] == kilowatts


def test_a_figure_that_could_be_either_is_named(write):
    value, loaded = load_of(write, ["1,200"])
    assert value == 1200
    assert said(loaded, 'site.csv:2: "1,200" under "Load (kW)" is ambiguous')
    for cells, separator in ((["1,200"], ";"), (["1,200", "2,5", "2.5"], ",")):
        with pytest.raises(InputError, match=r"site.csv:2: .*could be 1200 or 1.200.*--decimal"):
            load_of(write, cells, separator)
    assert [load_of(write, ["1,200"], ";", decimal=mark)[0] for mark in ("point", "comma")] == [1200, 1.2]


@pytest.mark.parametrize("cell", ["40 50", "10-20", "#REF!", "inf", "1,2,3", "40 A"])
def test_a_load_that_is_no_figure_is_refused(write, cell):
    with pytest.raises(InputError, match=r"site\.csv:2: L0"):
        load_of(write, [cell])


@pytest.mark.parametrize(
    ("header", "kilowatts"),
    [("Rated Load (W)", 0.002), ("load_mw", 2000), ("LoadKW", 2), ("Peak kW", 2), ("Demand\uff08MW\uff09", 2000)],
)
def test_a_header_gives_the_unit(write, header, kilowatts):
    assert load_of(write, ["2"], header=header)[0] == kilowatts


def test_a_row_of_units_counts_and_amperes_are_no_load(write):
    loaded = load([write("Tag,Type,Load,Runtime\n,,MW,min\nU,UPS,,15\nL,Load,2,\n", "site.csv")])
    assert (loaded.model.elements["l"].parameters["load"], loaded.model.elements["u"].parameters["runtime"]) == (
        2000,
        "15min",
    )
    loaded = load([write("Tag,Type,Load (A)\nL,Load,16\n", "amperes.csv")])
    assert "unserved_kwh" not in loaded.model.metrics
    assert said(loaded, '"Load (A)"')


def test_the_id_is_the_column_that_the_feeds_refer_to(write):
    loaded = load([write("ID,Name,Type,Fed From\n1,Grid,Utility,\n2,Lab,Load,Grid\n", "site.csv")])
    assert feeds(loaded) == {"Grid": [], "Lab": ["Grid"]}
    assert said(loaded, '"Name" is taken as the id, and not "ID"')
    with pytest.raises(InputError, match=r"column 1.*column 2.*--column id="):
        load([write("Tag,Tag,Type\nA,B,Load\n", "twice.csv")])


def test_ids_stay_text_and_those_that_differ_only_in_case_are_named(write):
    text = 'Tag,Type,Fed From\n007,Utility,\n7,Bus,007\n1E3,Bus,7\n"Lab, east",Bus,1e3\n1000,Load,"Lab, east"\n'
    loaded = load([write(text, "site.csv")])
    assert feeds(loaded) == {"007": [], "7": ["007"], "1E3": ["7"], "Lab, east": ["1E3"], "1000": ["Lab, east"]}
    assert said(loaded, '"1e3" as 1E3')
    clash = write("Tag,Type,Fed From\nP,Utility,\np,Bus,P\nL,Load,p\n", "clash.csv")
    with pytest.raises(InputError, match=r'clash.csv:3: the id "p" is also "P" .* letter case'):
        load([clash])
    assert feeds(load([clash], lenient=True)) == {"P": [], "p": ["P"], "L": ["p"]}


@pytest.mark.parametrize(
    "text",
    [
        'Tag,Fed From\nA,\nB,\nC,"A\nB"\n',
        "Tag,Fed From\nA,\nB,\nC,A (normal) / B (standby)\n",
        "Tag,Feed 1,Feed 2\nA,-,n/a\nB,,\nC,A,B\n",
        "Tag,Power Source,Backup Source\nA,,\nB,,\nC,A,B\n",
        "Tag,Depends On\nA,\nB,\nC,A;B\n",
        "Tag,Fed From,Data Source,Power Supply\nA,,survey,\nB,,,\nC,A;B,drawing,230 V\n",
        "Tag,Feeds\nA,C\nB,C\nC,\n",
        "Tag,Upstream,Downstream\nA,,C\nB,,C\nC,A,\n",
        "Tag,Fed From,Source\nA,,survey\nB,,survey\nC,A and B,drawing\n",
        "From,To\nA,C\nB,C\nTotal: 2,\n",
        "Tag,Type,Fed From\nELECTRICAL,,\nA,Utility,\nB,Utility,\nC,Load,A|B\nLab total,,\n",
    ],
)
def test_feeds_are_found_however_they_are_written(write, text):
    assert feeds(load([write(text, "site.csv")])) == {"A": [], "B": [], "C": ["A", "B"]}


def test_a_column_of_ids_under_a_strange_header_is_pointed_out(write):
    loaded = load([write(INVENTORY.replace("Fed From", "Gespeist von"), "site.csv")])
    assert "says nothing of what feeds what" in loaded.warnings[0]
    assert said(loaded, '--column "fed_from=Gespeist von"')


@pytest.mark.parametrize("rows", ["X,Generator\nX,Switchboard", "X,Gizmo\nX,Widget", "X,UPS\nX,Load"])
def test_one_id_for_two_types_is_refused(write, rows):
    with pytest.raises(InputError, match=r"site\.csv:3: .* another type"):
        load([write(f"Tag,Type\n{rows}\n", "site.csv")])


def test_a_table_of_loads_adds_to_the_assets_that_another_lists(write):
    files = [write("Tag,kW\nP,5\n", "loads.csv"), write("Tag,Type,Fed From\nU,Utility,\nP,Pump,U\n", "assets.csv")]
    for order in (files, files[::-1]):
        pump = load(order).model.elements["p"]
        assert (pump.properties["component"], pump.parameters["load"]) == ("pump", 5)


def test_whole_numbers_that_became_floats_still_name_their_assets(write):
    assert feeds(load([write("id,parent_id\n1,\n2,1.0\n", "site.csv")])) == {"1": [], "2": ["1"]}


def test_the_type_of_a_connection_is_what_it_carries_and_the_service_of_an_asset_is_not(write):
    assets = write("Tag,Type,Service,kW\nA,Utility,,\nB,Gizmo,,\nL,Load,Catering,1\n", "assets.csv")
    for kind, lost in (("water", 24), ("power", 0)):
        links = write(f"From,To,Connection type\nA,L,power\nB,L,{kind}\n", "links.csv")
        found = every_timeline(setup(load([assets, links]).model, "any_failure"))
        assert [timeline.metrics["unserved_kwh"] for timeline in found] == [0, lost, lost, 24]


def test_a_utility_that_is_only_needed_is_still_lost_in_an_outage(write):
    file = write("Tag,Type,Needs,kW\nU,Utility,,\nL,Load,U,1\n", "site.csv")
    assert every_timeline(setup(file, "utility_outage"))[0].metrics["unserved_kwh"] == 24


def test_numbered_connections_are_not_the_assets_of_the_same_number(write):
    files = [write("ID,Type\n1,Utility\n2,Load\n", "nodes.csv"), write("ID,Start Node,End Node\n1,1,2\n", "arcs.csv")]
    assert feeds(load(files)) == {"1": [], "2": ["arcs 1"], "arcs 1": ["1"]}


@pytest.mark.parametrize(
    ("text", "kind"),
    [("Pump, generator room", "pump"), ("UPS for servers", "ups"), ("Busbar (utility)", "bus")],
)
def test_the_noun_of_a_type_decides_and_not_what_qualifies_it(write, text, kind):
    assert preview(write(f'Tag,Type\nA,"{text}"\n', "site.csv")).types[0].type == kind


@pytest.mark.parametrize("cell", ["2-4 h", "2h..4h", "120 min to 4 hours"])
def test_a_range_of_repair_times_gives_a_fast_and_a_slow_timeline(write, cell):
    file = write(f"Tag,Type,Fed From,Load,Repair Time\nU,Utility,,,\nL,Load,U,1,{cell}\n", "site.csv")
    found = every_timeline(setup(file, "any_failure"))
    assert sorted(timeline.metrics["unserved_kwh"] for timeline in found) == [0, 2, 4, 24]


def test_a_time_whose_default_is_nought_needs_a_unit(write):
    loaded = load([write("Tag,Type,Recharge time\nA,UPS,2 h\nB,UPS,2\n", "site.csv")])
    assert loaded.model.elements["a"].parameters["recharge_time"] == "2h"
    assert said(loaded, "does not set recharge_time, since the cell has no unit")


def test_equipment_is_not_mistaken_for_a_person(write):
    loaded = load([write(INVENTORY + "CCTV,Security,UPS-1,1,,,\nBYPASS,Maintenance hatch,,,,,\n", "site.csv")])
    assert {"CCTV", "BYPASS"} <= feeds(loaded).keys()


def test_a_column_that_names_a_parameter_sets_it_where_the_type_has_it(write):
    text = "Tag,Type,Fed From,Fails to start (%)\nU,Utility,,3\nG,Generator,,5\nA,ATS,U; G,\n"
    loaded = load([write(text, "site.csv")])
    assert loaded.model.elements["g"].parameters["fails_to_start"] == 0.05
    assert said(loaded, "whose type has no fails_to_start: U")


@pytest.mark.parametrize(
    ("content", "options", "building"),
    [
        ("Tag,Building\nA,Корпус\n".encode("cp1251"), {"encoding": "cp1251"}, "Корпус"),
        ("Tag,Building\nA,Süd\n".encode("cp1252"), {}, "Süd"),
        ("Tag,Building\nA,Su\u0308d\0\n".encode("utf-16"), {}, "Süd"),
        ("Tag,Building\nA,Süd Süd Süd ".encode() + b"S\xfcd\n", {}, "Süd Süd Süd Süd"),
        (b"Tag,Building\nA,LAB.\nB,Lab\nC,Lab\n", {}, "Lab"),
    ],
)
def test_text_arrives_as_it_was_meant(tmp_path, content, options, building):
    (path := tmp_path / "site.csv").write_bytes(content)
    assert load([path], **options).model.elements["a"].properties["building"] == building


def test_a_property_is_a_number_where_its_whole_column_is(write):
    text = "Tag,Cost,Serial\n,EUR,\nA,5E-01,007\nB,\uff12,12\nTotal,about 3,\n"
    elements = load([write(text, "site.csv")]).model.elements
    found = [(elements[name].properties["cost"], elements[name].properties["serial"]) for name in "ab"]
    assert found == [(0.5, "007"), (2, "12")]


def test_a_row_that_an_unquoted_separator_has_shifted_is_named(write):
    text = "Tag,Type,Load,Note\nA,Load,1,200,\nB,Load,2,\n"
    assert said(load([write(text, "site.csv")]), "site.csv:2: this row has 5 cells, but the header has 4")


def test_the_limit_on_rows_holds_for_one_table_and_for_all_together(write, monkeypatch):
    for module in (tables, sources):
        monkeypatch.setattr(module, "MOST_ROWS", 5)
    assert len(feeds(load([write(INVENTORY, "site.csv")]))) == 5
    for files in ([write(INVENTORY + "X,,,,,,\n", "six.csv")], [write(INVENTORY, f"{n}.csv") for n in "ab"]):
        with pytest.raises(InputError, match="limit of 5 rows"):
            load(files)


def test_a_mapping_says_how_to_read_a_layout_and_flags_go_over_it(write):
    plant = write("Nr;Art;Von;Dauer;Leistung\nN;Netz;;;\nU;USV;N;15;\nL;Last;U;;1.200\n", "anlagen.csv")
    mapping = write(
        "columns: {id: Nr, type: Art, fed_from: Von, runtime: Dauer}\nunits: {runtime: min}\ndecimal: comma\n"
        "types: {Netz: utility, USV: ups, Last: pump}\n"
        "tables:\n  anlagen: {columns: {load: Leistung}, units: {load: W}}\n  alt.csv: {skip: true}\n",
        "mapping.yaml",
    )
    elements = load([plant, write("a,b\n1,2\n", "alt.csv")], mapping=mapping, types={"Last": "load"}).model.elements
    assert (elements["u"].parameters["runtime"], elements["l"].parameters["load"]) == ("15min", 1.2)
    assert [elements[name].properties["component"] for name in "nul"] == ["utility", "ups", "load"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("types: {}\ncolums: {id: Tag}\n", 'mapping.yaml:2: .*did you mean "columns"'),
        ("columns: {id: Tags}\n", 'no column "Tags".*did you mean "Tag"'),
        ("tables: {sight: {type: bus}}\n", 'the table "sight"'),
        ("units: {load: amps}\n", "mapping.yaml:1: units.load"),
    ],
)
def test_a_wrong_mapping_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        load([write(INVENTORY, "site.csv")], mapping=write(text, "mapping.yaml"))


def test_a_preview_shows_what_was_read_even_where_the_import_would_fail(write):
    file = write(INVENTORY.replace("Tag,", "Thing,").replace("Diesel generator", "Big Cat"), "site.csv")
    found = preview(file)
    assert [column.role for column in found.tables[0].columns][:4] == ["ignore", "type", "fed_from", "load"]
    assert "--column id=HEADER" in found.problems[0].message
    found = preview(file, columns={"id": "Thing", "ignore": ["Building", "Criticality"]})
    assert [column.role for column in found.tables[0].columns][-2:] == ["ignore", "ignore"]
    assert [(each.text, each.examples) for each in found.types if not each.known] == [("Big Cat", ("GEN-1",))]
    assert not found.problems
    assert "generator" in found.type_choices


def test_a_dry_run_stores_nothing(cli, workspace, write, name):
    found = cli("import", write(INVENTORY, "site.csv"), "--name", name, "--dry-run", "--json")
    assert json.loads(found.stdout)["tables"][0]["columns"][3]["unit"] == "kw"
    assert name not in [version.model for version in workspace.models()]
