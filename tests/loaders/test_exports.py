"""COBie and NetBox, in small made-up exports with the real headers, and the public clinic."""

import pytest

import samples
from whatelse import InputError
from whatelse.api.files import load

COBIE = {
    "Type": "Name,CreatedBy,CreatedOn,Category,AssetType,ExtObject\n"
    "G500 ,a,b,23-35: Generators,Fixed,IfcElectricGeneratorType\nPump,a,b,23-27: Pumps,Fixed,IfcPumpType\n"
    "DDC,a,b,23-27: Controls,Fixed,IfcControllerType\nCable,a,b,23-35: Cables,Fixed,n/a\n",
    "Space": "Name,CreatedBy,CreatedOn,FloorName,Description\n1A,a,b,First,Plant\n2A,a,b,Second,Riser\n",
    "Component": "Name,CreatedBy,CreatedOn,TypeName,Space,TagNumber\nG,a,b,G500,1A,n/a\n"
    '"P, north",a,b,Pump,"1A, 2A",T7\n'
    "C,a,b,DDC,2A,n/a\nW,a,b,Cable,2A,n/a\n",
    "System": 'Name,CreatedBy,CreatedOn,ComponentNames\nWater,a,b,"P, north"\nPower,a,b,"G,W"\n',
    "Connection": "Name,CreatedBy,CreatedOn,ConnectionType,SheetName,RowName1,RowName2,RealizingElement\n"
    '1,a,b,Supply,Component,G,"P, north",W\n2,a,b,Control,Component,C,"P, north",n/a\n'
    "3,a,b,Structural,Component,C,G,n/a\n",
    "Contact": "Email,CreatedBy,CreatedOn,Category\nsomeone@example.org,a,b,c\n",
}
NETBOX = {
    "panels": "Name,Site,Location,Power Feeds,ID\nPP-A,DC1,Hall,1,1\nPP-B,DC1,Hall,1,2\n",
    "feeds": "Name,Power panel,Rack,Status,Type,Supply,Voltage,Amperage,Phase\n"
    "Feed 1,PP-A,R1,Active,Primary,AC,230,32,Single phase\nFeed 1,PP-B,R2,Active,Redundant,AC,230,32,Single phase\n",
    "devices": "Name,Status,Tenant,Site,Location,Rack,Role,Manufacturer,Type,IP Address,ID,Asset tag\n"
    "pdu-a,Active,,DC1,Hall,R1,PDU,APC,AP7921,,1,\npdu-b,Active,,DC1,Hall,R2,PDU,APC,AP7921,,2,\n"
    "web,Active,,DC1,Hall,R1,Server,Dell,R640,,3,A77\ndb,Active,,DC1,Hall,R1,Server,Dell,R640,,4,\n",
    "cables": "ID,Label,Termination A,Termination B,Status,Type,Device A,Device B,Rack A,Rack B\n"
    "1,,Feed 1,Input,Connected,Power,,pdu-a,R1,R1\n2,,Input,Feed 1,Connected,,pdu-b,,R2,R2\n"
    "3,,PSU0,Outlet 1,Connected,Power,web (A77),pdu-a,R1,R1\n4,,1,PSU1,Connected,,pdu-b,web (A77),R2,R1\n"
    "5,,Outlet 2,PSU0,Connected,Power,pdu-a,db,R1,R1\n6,,Outlet 2,PSU1,Planned,Power,pdu-b,db,R2,R1\n"
    "7,,eth0,eth0,Connected,CAT6,web (A77),db,R1,R1\n",
}


def files(write, sheets):
    return [write(text, f"{name}.csv") for name, text in sheets.items()]


def losses(model):
    """The hours of outage that each single failure costs."""
    found = samples.every_timeline(samples.setup(model, "any_failure"))
    labels = ["nothing", *(each.label for each in model.elements.values() if "works" in each.states)]
    return dict(zip(labels, (timeline.metrics["outage_hours"] for timeline in found), strict=True))


def test_cobie_gives_components_with_types_rooms_systems_and_connections(write):
    loaded = load(files(write, COBIE))
    elements = loaded.model.elements
    assert elements["g"].properties["component"] == "generator"
    wanted = {"type": "Pump", "room": "1A, 2A", "floor": "First, Second", "system": "Water", "tagnumber": "T7"}
    assert wanted.items() <= elements["p_north"].properties.items()
    assert elements["w"].properties["system"] == "Power"
    assert losses(loaded.model) == {"nothing": 0, "G": 24, "P, north": 24, "C": 24, "W": 24}
    assert any("Connection.csv:4: skipped the structural" in warning for warning in loaded.warnings)


def test_a_second_table_adds_feeds_to_cobie(write):
    sheets = {name: text for name, text in COBIE.items() if name != "Connection"}
    assert "says nothing of what feeds what" in load(files(write, sheets)).warnings[0]
    model = load(files(write, {"cables": 'Tag,Fed From\nW,G\n"P, north",W\n"P, north",C\n'} | sheets)).model
    assert losses(model) == {"nothing": 0, "G": 24, "P, north": 24, "C": 24, "W": 24}


def test_the_clinic_arrives_whole_and_is_said_to_lack_feeds():
    loaded = load(sorted(samples.public_data("clinic-cobie").glob("*.csv")))
    components = [each.properties for each in loaded.model.elements.values() if each.properties]
    assert len(components) == 5071
    assert all(each["type"] and each["room"] and each["floor"] for each in components)
    assert "says nothing of what feeds what" in loaded.warnings[0]


def test_netbox_gives_the_chain_from_panel_to_device(write):
    loaded = load(files(write, NETBOX))
    assert losses(loaded.model) == {
        **dict.fromkeys(("nothing", "PP-B", "Feed 1 (PP-B)", "pdu-b"), 0),
        **dict.fromkeys(("PP-A", "Feed 1 (PP-A)", "pdu-a", "web", "db"), 24),
    }
    assert samples.every_timeline(samples.setup(loaded.model, "utility_outage"))[0].metrics["outage_hours"] == 48
    assert any("cables.csv:7: skipped" in warning for warning in loaded.warnings)
    assert any("cables.csv:8: 1 of the cables" in warning for warning in loaded.warnings)


def test_netbox_cables_in_the_form_of_a_bulk_import(write):
    cables = (
        "side_a_device,side_a_power_panel,side_a_type,side_a_name,side_b_device,side_b_type,side_b_name\n"
        ",PP-B,dcim.powerfeed,Feed 1,pdu-a,dcim.powerport,x\nweb,,dcim.powerport,x,pdu-a,dcim.poweroutlet,y\n"
    )
    dependencies = load(files(write, NETBOX | {"cables": cables})).model.dependencies
    assert {("pdu_a", "feed_1_pp_b"), ("web", "pdu_a")} <= set(dependencies)


@pytest.mark.parametrize(
    ("cables", "message"),
    [
        ("ID,Label,Termination A,Termination B,Status,Type\n1,,a,b,Connected,Power\n", "All Data"),
        ("Termination A,Termination B,Type,Device A,Device B\nFeed 1,Input,Power,,pdu-a\n", r"PP-A\) or Feed 1"),
        ("Termination A,Termination B,Type,Device A,Device B\n1,2,Power,pdu-a,pdu-b\n", "which way"),
    ],
)
def test_a_netbox_cable_is_never_guessed(write, cables, message):
    with pytest.raises(InputError, match=message):
        load(files(write, NETBOX | {"cables": cables}))
