"""How long a flow network of 20,000 nodes and 30,000 edges takes to be solved again after a failure."""

import random
import statistics
import time
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from whatelse.api import extensions
from whatelse.collector import no_garbage_collection
from whatelse.engine.program import Program
from whatelse.engine.setup import Setup
from whatelse.engine.world import World
from whatelse.library.catalogue import catalogue
from whatelse.model.definition import Scenario
from whatelse.model.document import Document

NODES, EDGES, SUPPLIES, FAILURES = 20_000, 30_000, 200, 100


def network() -> dict[str, Any]:
    """Points on a map, joined by their shortest tree and by further links between neighbours. Three priorities."""
    chance = np.random.default_rng(1)
    points = chance.random((NODES, 2))
    corners = Delaunay(points).simplices
    pairs = np.unique(np.sort(np.concatenate([corners[:, :2], corners[:, 1:], corners[:, ::2]]), axis=1), axis=0)
    lengths = np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)
    tree = minimum_spanning_tree(coo_array((lengths, pairs.T), shape=(NODES, NODES))).tocoo()
    links = dict.fromkeys(zip(tree.row.tolist(), tree.col.tolist(), strict=True))
    for a, b in chance.permutation(pairs).tolist():
        if len(links) < EDGES:
            links[a, b] = None
    nodes: dict[str, Any] = {f"n{n}": {"supply": 700} for n in range(SUPPLIES)}
    nodes |= {f"n{n}": {"demand": int(chance.integers(1, 10)), "priority": n % 3} for n in range(SUPPLIES, NODES)}
    capacities = chance.integers(200, 800, EDGES).tolist()
    edges = {f"e{n}": {"from": f"n{a}", "to": f"n{b}", "capacity": capacities[n]} for n, (a, b) in enumerate(links)}
    return {"nodes": nodes, "edges": edges}


def measure(title: str, setup: Setup, things: list[str]) -> None:
    """Time all that a run does for a failure: its steps, the solve, and the steps of the nodes that are affected."""
    world = World(Program(setup, setup.whole))
    while world.options:
        world.step()
    intact, (served,) = world.save(), world.measure(world.now)
    walls, cpus = [], []
    for thing in things:
        world.rewind(intact)
        wall, cpu = time.perf_counter(), time.process_time()
        world.inject([f"{thing}.fail"])
        while world.options:
            world.step()
        walls.append((time.perf_counter() - wall) * 1000)
        cpus.append((time.process_time() - cpu) * 1000)
    print(f"{title} ({served:,.0f} served when intact), {len(things)} failures:")
    for clock, times in (("wall", walls), ("CPU", cpus)):
        middle, high = statistics.median(times), statistics.quantiles(times, n=20)[-1]
        print(f"  {clock}: median {middle:.1f} ms, 95th percentile {high:.1f} ms, worst {max(times):.1f} ms")


def main() -> None:
    grid, began = network(), time.process_time()
    model, _ = extensions.build(Document("grid", "", {"whatelse": 1, "networks": {"grid": grid}}), catalogue([]))
    print(f"Read and checked in {time.process_time() - began:.1f} s of CPU.")
    chance = random.Random(1)
    things = chance.sample([*grid["nodes"], *grid["edges"]], FAILURES)
    supplies = [f"n{n}" for n in chance.sample(range(SUPPLIES), FAILURES // 5)]
    scarce = Scenario(parameters={f"n{n}.supply": 450 for n in range(SUPPLIES)})
    for title, scenario in (("Enough supply", Scenario()), ("A tenth too little", scarce)):
        setup = Setup(model, scenario)
        measure(f"{title}, any node or edge", setup, things)
        measure(f"{title}, a producer", setup, supplies)


if __name__ == "__main__":
    with no_garbage_collection():
        main()
