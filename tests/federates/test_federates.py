"""Outside simulators: each against the real thing, and each timeline against a fresh run of its own."""

import subprocess
import sys
from pathlib import Path

import psutil
import pytest

import whatelse
from samples import ROOT
from whatelse.api import allowing

ROOM = Path(__file__).with_name("room.py")
FMU = """
from pythonfmu import Boolean, Fmi2Causality, Fmi2Slave, Fmi2Variability, Real

class Room(Fmi2Slave):
    def __init__(self, **arguments):
        super().__init__(**arguments)
        self.temperature, self.cooling, self.unregistered = 20.0, True, 20.0
        self.register_variable(Real("temperature", causality=Fmi2Causality.output))
        self.register_variable(Boolean("cooling", causality=Fmi2Causality.input, variability=Fmi2Variability.discrete))

    def do_step(self, now, seconds):
        self.unregistered += seconds / 600 * ((18 if self.cooling else 60) - self.unregistered) / 3
        self.temperature = self.unregistered
        return True
"""


@pytest.fixture(autouse=True)
def own_list(tmp_path, monkeypatch):
    monkeypatch.setenv("WHATELSE_FEDERATES", str(tmp_path / "federates.yaml"))


def change(federate, thing, key, value):
    return {"prompt": f"{federate}.change", "with": {"thing": repr(thing), "key": repr(key), "value": value}}


def model(federate, switches, times, until, metric):
    """At each of the times a switch may be thrown, which sends the federate `it` a change."""
    outcomes = {"stays": {}} | {name: {"schedule": [edge]} for name, edge in switches.items()}
    return {
        "whatelse": 1,
        "federates": {"it": federate},
        "elements": {"switch": {"prompts": {"may": {"outcomes": outcomes}}}},
        "metrics": {"result": {"value": f"it.{metric}"}},
        "scenarios": {"day": {"until": until, "calendar": [{"prompt": "switch.may", "at": at} for at in times]}},
    }


def room(kind, times=(600, 1800), **settings):
    switches = {"off": change("it", "", "cooling", False), "on": change("it", "", "cooling", True)}
    return model({"kind": kind, "settings": settings, "outputs": "temperature"}, switches, times, "1h", "temperature")


def reports(timeline, state):
    return {step.time: step.sets[state] for step in timeline.steps if step.outcome == "it.advance.reports"}


def thrown(timeline):
    choices = ((step.time, step.outcome.removeprefix("switch.may.")) for step in timeline.steps)
    return {time: choice for time, choice in choices if "." not in choice and choice != "stays"}


def assert_each_is_a_fresh_run(run, count=9):
    timelines = run.timelines()
    assert len(timelines) == count
    for timeline in timelines:
        alone, cooling = {0: 20.0}, True
        for time in range(0, 3600, 600):
            cooling = {"on": True, "off": False}.get(thrown(timeline).get(time), cooling)
            alone[time + 600] = alone[time] + ((18 if cooling else 60) - alone[time]) / 3
        assert reports(timeline, "temperature") == pytest.approx(alone, abs=1e-12)


@pytest.mark.parametrize("options", [{"saves": True}, {"saves": False}, {"saves": False, "workers": 2}], ids=str)
def test_branches_of_a_program_never_leak_into_one_another(workspace, write, options):
    allowing.allow("room", None, [sys.executable, str(ROOM), "program"])
    path = write(room("program", program="room", saves=options["saves"]))
    assert_each_is_a_fresh_run(workspace.simulate(path, workers=options.get("workers", 1)))


def test_another_package_adds_a_kind_through_an_entry_point(workspace, write, tmp_path, monkeypatch):
    (folder := tmp_path / "rooms-1.dist-info").mkdir()
    (folder / "METADATA").write_text("Metadata-Version: 2.1\nName: rooms\nVersion: 1\n")
    (folder / "entry_points.txt").write_text("[whatelse.federates]\nserver_room = server_room:Room\n")
    (tmp_path / "server_room.py").write_text(ROOM.read_text())
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    assert_each_is_a_fresh_run(workspace.simulate(write(room("server_room"))))


@pytest.mark.parametrize(
    ("fault", "cause"), [("crash", "ended with status 7"), ("hang", "no answer in 1 s"), ("past", "has passed")]
)
def test_a_federate_that_goes_wrong_fails_the_run_by_name(workspace, write, name, fault, cause):
    allowing.allow("room", None, [sys.executable, str(ROOM), fault])
    with pytest.raises(whatelse.WhatelseError, match=f"federate it failed at 600 s: .*{cause}"):
        workspace.simulate(write(room("program", program="room", fault=fault, timeout=1)))
    assert workspace.runs(name) == []
    assert not any(fault in child.cmdline() for child in psutil.Process().children() if child.status() != "zombie")


@pytest.mark.parametrize(
    ("kind", "settings", "message"),
    [
        ("program", {"program": "room"}, "is not allowed here"),
        ("program", {"program": sys.executable}, "never its path"),
        ("helics", {"program": sys.executable, "step": 1}, "never its path"),
        ("fmu", {"file": str(ROOM), "step": 1}, "never its path"),
        ("pandapower", {"file": str(ROOM)}, "never its path"),
        ("wntr", {"network": "../networks/Net1"}, "ships no network"),
        ("subprocess", {}, "no federate of the kind"),
    ],
)
def test_a_model_loads_nothing_that_the_operator_has_not_allowed(workspace, write, kind, settings, message):
    with pytest.raises(whatelse.InputError, match=message):
        workspace.simulate(write(room(kind, **settings)))


def test_the_operator_allows_and_forbids(cli):
    cli("federates", "allow", "room", "--", sys.executable, ROOM, "program")
    assert allowing.listing()["programs"] == {"room": [sys.executable, str(ROOM), "program"]}
    allowing.forbid("room")
    assert cli.json("federates", "list")["programs"] == {}


def test_an_fmu_branches_even_where_it_could_not_restore_itself(workspace, write, tmp_path):
    script = write(FMU, "room_fmu.py")
    subprocess.run([sys.executable, "-m", "pythonfmu", "build", "-f", script, "-d", tmp_path], check=True)
    allowing.allow("room", tmp_path / "Room.fmu", ())
    assert_each_is_a_fresh_run(workspace.simulate(write(room("fmu", file="room", step="10min"))))


def test_a_helics_federate_in_another_process_branches(workspace, write):
    allowing.allow("room", None, [sys.executable, str(ROOM), "helics"])
    path = write(room("helics", [1200], program="room", step="10min", input_cooling=True))
    assert_each_is_a_fresh_run(workspace.simulate(path), 3)


def test_a_cascade_is_that_of_pandapower_called_directly(workspace):
    import pandapower
    import pandapower.networks

    run, longest = workspace.simulate(ROOT / "examples/federates/cascade.yaml"), 0
    for timeline, line in zip(map(run.timeline, ("3.1", "3.2")), (16, 26), strict=True):
        net, table, direct = pandapower.networks.case39(), "line", []
        while True:
            net[table].loc[line, "in_service"] = False
            try:
                pandapower.runpp(net, numba=False)
            except pandapower.LoadflowNotConverged:
                direct.append((0, 0))
                break
            direct.append((net.res_load.p_mw.sum(), net.res_bus.vm_pu.fillna(0)[3]))
            loadings = {
                (t, n): v for t in ("line", "trafo") for n, v in net[f"res_{t}"].loading_percent.dropna().items()
            }
            if loadings[worst := max(loadings, key=loadings.get)] <= 100:
                break
            table, line = worst
        steps = [step for step in timeline.steps if step.outcome == "grid.advance.reports"][1:]
        assert [(step.sets["served_mw"], step.sets["bus_3_vm_pu"]) for step in steps] == direct
        assert [step.time for step in steps] == [60 + 2 * n for n in range(len(direct))]
        longest = max(longest, len(direct))
    assert longest > 2


def test_pressures_are_those_of_wntr_called_directly(workspace, write):
    import wntr
    from wntr.network import controls

    federate = {"kind": "wntr", "settings": {"network": "Net1"}, "outputs": ["node_22_pressure", "served"]}
    data = model(federate, {"shut": change("it", "link_110", "works", False)}, ["1h", "2.5h"], "4h", "served")
    timelines = workspace.simulate(write(data)).timelines()
    for timeline in timelines:
        net = wntr.network.WaterNetworkModel("Net1")
        net.options.time.duration, net.options.hydraulic.demand_model = 4 * 3600, "PDD"
        for time in thrown(timeline):
            shut = controls.ControlAction(net.get_link("110"), "status", wntr.network.LinkStatus.Closed)
            net.add_control(f"at {time}", controls.Control(controls.SimTimeCondition(net, "=", time), shut))
        direct = wntr.sim.WNTRSimulator(net).run_sim().node["pressure"]["22"].to_dict()
        found = reports(timeline, "node_22_pressure")
        assert {time: found[time] for time in direct} == pytest.approx(direct, abs=1e-6)
    assert len({reports(timeline, "node_22_pressure")[7200] for timeline in timelines}) == 2
