"""Flow networks, against NetworkX and against sums done by hand."""

import csv
import functools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import whatelse
from samples import ROOT
from whatelse.networks.solver import Problem, Solver

WATERWORKS = ROOT / "examples" / "waterworks.yaml"
SHELBY = ROOT.parent / "shared" / "data" / "shelby-county"
FILES = {"power": "Power", "water": "Water", "gas": "Gas", "telecom": "Telecommunication"}


def most(arcs, supply, demand):
    graph = nx.DiGraph()
    graph.add_nodes_from("st")
    ends = [*(("s", n, amount) for n, amount in supply), *((n, "t", amount) for n, amount in demand)]
    for a, b, capacity in [*arcs, *ends]:
        graph.add_edge(a, b, capacity=capacity + graph.get_edge_data(a, b, {}).get("capacity", 0))
    return nx.maximum_flow_value(graph, "s", "t")


@settings(max_examples=100)
@given(st.integers(0, 10**9))
def test_each_priority_gets_the_most_it_can_and_stores_give_the_least(seed):
    chance = np.random.default_rng(seed)
    ends, one_way, priority = chance.integers(0, 9, (15, 2)), chance.random(15) < 0.3, chance.integers(0, 3, 9) * 1.0
    solver, store, near = Solver(ends, one_way, priority), np.arange(9) == 0, None

    def amounts(size, share):
        return chance.integers(1, 9, size) * (chance.random(size) < share)

    for _ in range(3):
        own = amounts(9, 0.4) * ~store, amounts(9, 0.6) * ~store, amounts(9, 0.5) * store, amounts(9, 0.5) * store
        problem = Problem(amounts(15, 0.8), *own)
        found = near = solver.solve(problem, near)
        arcs = [(a, b, c) for (a, b), c in zip(ends, problem.capacity, strict=True) if a != b]
        arcs += [(b, a, c) for (a, b), c in zip(ends, problem.capacity * ~one_way, strict=True) if a != b]
        served, offered = found.taken * ~store, problem.supply + problem.draw
        for among in (priority >= least for least in range(3)):
            assert served[among].sum() == most(arcs, enumerate(offered), enumerate(problem.demand * among))
        assert found.given[0] == served.sum() - most(arcs, enumerate(problem.supply), enumerate(served))
        assert (found.given <= offered).all()
        assert (found.taken <= problem.demand + problem.fill).all()
        flows = np.array(solver.edge_flows(problem.capacity, found.flow))
        assert (
            np.bincount(ends[:, 1], flows, 9) - np.bincount(ends[:, 0], flows, 9) == found.taken - found.given
        ).all()


def times(timeline, outcome):
    return [step.time for step in timeline.steps if step.outcome == outcome]


def test_a_tank_carries_the_town_through_an_outage_until_the_moment_that_it_is_empty(workspace):
    (timeline,) = workspace.simulate(WATERWORKS, scenario="outage").timelines()
    # It holds 340 after an hour, and then loses 60 an hour.
    assert times(timeline, "low_level.trip.trips") == [3600 + 140 * 60]
    assert times(timeline, "hospital.update.goes_down") == [3600 + 340 * 60]
    assert timeline.metrics["unserved_water"] == pytest.approx(660 - 340)


def test_set_points_stop_and_start_a_pump(workspace):
    timeline = workspace.simulate(WATERWORKS, scenario="any_failure", deviations=0).timeline("0")
    assert times(timeline, "pump.switch_off.switched")[:2] == [2 * 3600, 9.5 * 3600]
    assert times(timeline, "pump.switch_on.switched")[:2] == [5 * 3600, 12.5 * 3600]


def test_a_run_chooses_which_sub_networks_are_open(workspace):
    closed, opened = (
        workspace.simulate(WATERWORKS, scenario="any_failure", deviations=1, set={"open_town": value})
        for value in (False, True)
    )
    assert opened.count == closed.count + 4
    losses = {
        a.name: a.metrics["water_served"] for a in workspace.rank_assets(WATERWORKS, top=None, set={"open_town": True})
    }
    assert (losses["north_main"], losses["south"], losses["town"]) == (35, 45, 20)


def test_an_edge_that_only_passes_through_an_area_is_struck(workspace):
    run = workspace.simulate(WATERWORKS, scenario="digger")
    assert run.count == 2
    assert run.metrics["power_served"].expected == pytest.approx(0.8 * 60)


def chain(**more):
    nodes = {"well": {"supply": 10, "x": 0, "y": 0}, "clinic": {"demand": 6, "priority": 1, "x": 10, "y": 0}}
    nodes["boiler"] = {"demand": 8, "x": 0, "y": 10}
    edges = {"a": {"from": "clinic", "to": "well"}, "b": {"from": "well", "to": "boiler", "capacity": 7}}
    heat = {"nodes": {"stack": {"transforms": {"from": "boiler", "ratio": 2}}, "homes": {"demand": 30}}}
    heat["edges"] = {"c": {"from": "stack", "to": "homes"}}
    return {"whatelse": 1, "networks": {"gas": {"nodes": nodes, "edges": edges}, "heat": heat}} | more


def test_the_lowest_priority_is_shed_and_what_is_made_of_it_follows(workspace, write):
    path = write(chain())
    flows = {each.name: each.flow for each in workspace.flows(path)}
    assert (flows["clinic"], flows["boiler"], flows["a"], flows["homes"]) == (-6, -4, -6, -8)
    assert {each.name: each.flow for each in workspace.flows(path, fail="clinic")}["homes"] == -14
    assert {each.name: each.flow for each in workspace.flows(path, set={"clinic.intact": False})}["homes"] == -14


def test_a_polygon_spares_what_lies_in_its_hole(workspace, write):
    rings = [[[-1, -1], [12, -1], [12, 5], [-1, 5]], [[9, -0.5], [11, -0.5], [11, 1], [9, 1]]]
    feature = {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": rings}}
    run = workspace.simulate(write(chain(strikes={"flood": {"polygon": feature, "probability": 1}})), scenario="flood")
    struck = {step.outcome for step in run.timeline("0").steps if ".strike." in step.outcome}
    assert struck == {"well.strike.fails", "a.strike.fails", "b.strike.fails"}


def test_a_sweep_finds_the_worst_place_and_draws_it(workspace, write, tmp_path):
    worst, *_ = workspace.sweep(write(chain()), radius=1, map=tmp_path / "map.html")
    assert (worst.loss, worst.struck) == (1, ["a", "b"])
    assert "100.0%" in (tmp_path / "map.html").read_text()


def test_an_exported_network_reads_back_as_the_same_model(workspace, cli):
    workspace.simulate(WATERWORKS, scenario="outage")
    (cli.folder / "out.yaml").write_text(cli("export", "waterworks").stdout)
    assert not workspace.import_files(cli.folder / "out.yaml").new


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("to: pump_house", "to: pump_hous", r':11: .*"pump_hous" is not a node of power; did you mean "pump_house"'),
        ("capacity: 100", "capacity: -1", ":11: .*0 or more"),
        ("watches: tank, above", "watches: pump, above", "is not a store"),
        ("x: 450, y: 0", "x: 9450, y: 0", "nothing lies there"),
        ("riser:", "feeder:", 'the name "feeder" is taken'),
    ],
)
def test_a_fault_in_a_network_is_named_with_its_line(write, old, new, message):
    with pytest.raises(whatelse.InputError, match=message):
        whatelse.check(write(WATERWORKS.read_text().replace(old, new)))


@functools.cache
def rows(file):
    return list(csv.DictReader((SHELBY / f"{file}.csv").read_text().splitlines()))


most_once = functools.cache(most)


def shelby_served(failed):
    """The demand served in each network, straight from the tables."""
    sign = {network: -1 if network == "telecom" else 1 for network in FILES}
    nodes = {f"{n}_{row['ID']}": sign[n] * float(row["Demand"]) for n, f in FILES.items() for row in rows(f"{f}Nodes")}
    arcs = {
        f"{n}_arc_{row['ID']}": (f"{n}_{row['Start Node']}", f"{n}_{row['End Node']}", float(row["u"]))
        for n, file in FILES.items()
        for row in rows(f"{file}Arcs")
    }
    short, needs = {file: network for network, file in FILES.items()}, {}
    for row in (row for row in rows("Interdep") if row["Type"] == "Physical"):
        who, whom = (f"{short[row[f'{side} Network']]}_{row[f'{side} Node']}" for side in ("Depender", "Dependee"))
        needs.setdefault(who, set()).add(whom)
    working, stopping = set(nodes) - {failed}, True
    while stopping:
        live = [(a, b, u) for name, (a, b, u) in arcs.items() if name != failed and {a, b} <= working]
        graph = nx.Graph([(a, b) for a, b, _ in live] + [("s", n) for n in working if nodes[n] > 0] + [("s", "s")])
        supplied = nx.node_connected_component(graph, "s")
        stopping = {name for name in working & needs.keys() if not needs[name] & supplied}
        working -= stopping
    served = {}
    for network in FILES:
        own = [(a, b, u) for a, b, u in live if a.startswith(network)]
        ends = (
            [(n, s * nodes[n]) for n in sorted(working) if n.startswith(network) and s * nodes[n] > 0] for s in (1, -1)
        )
        served[f"{network}_served"] = most_once(tuple(own + [(b, a, u) for a, b, u in own]), *map(tuple, ends))
    return served


@pytest.mark.skipif(not SHELBY.exists(), reason="the Shelby County tables are not here")
def test_every_single_failure_in_shelby_county_costs_what_networkx_says(workspace, name):
    workspace.import_files(*SHELBY.glob("*.csv"), mapping=ROOT / "examples/shelby-county/mapping.yaml", name=name)
    run = workspace.simulate(name, scenario="any_failure", deviations=1)
    picks = ((next(s.outcome for s in t.steps if ".pick." in s.outcome), t) for t in run.timelines(worst=1_000))
    found = {pick.rpartition(".")[2]: timeline.metrics for pick, timeline in picks}
    intact = found["nothing"]
    assert (len(found), [round(each, 3) for each in intact.values()]) == (
        1 + 167 + 217,
        [997.155, 964.236, 961.5, 951.1],
    )
    for failed, metrics in found.items():
        assert metrics == pytest.approx(shelby_served(failed), abs=1e-5), failed
    lost = [(failed, m) for failed, metrics in found.items() for m in metrics if metrics[m] < intact[m]]
    assert len({failed for failed, metric in lost if not failed.startswith(metric.removesuffix("served"))}) == 34
