"""Reads what each node and edge of a network carries in a world."""

from collections.abc import Iterator
from dataclasses import dataclass

from whatelse.engine.world import World
from whatelse.federates.coupling import Coupled
from whatelse.networks.federate import FlowNetwork


@dataclass(frozen=True)
class Flow:
    """An edge's `flow` is negative against its direction. A node's is what it gives, or less than 0 what it takes."""

    network: str
    name: str
    label: str
    role: str
    works: bool
    flow: float


def flows_of(world: World, network: str) -> Iterator[Flow]:
    """Yield the nodes and then the edges, as the network was last solved."""
    program, model = world.program, world.program.setup.model
    coupling = program.setup.couplings[network]
    assert isinstance(coupling, Coupled)
    federate = coupling.branches.bring_to(world.values[program.federates[network]].point)
    assert isinstance(federate, FlowNetwork)
    problem, solution, scale, _ = federate.solve()
    nodes = zip(federate.layout.nodes, (solution.given - solution.taken).tolist(), strict=True)
    edges = zip(federate.layout.edges, federate.solver.edge_flows(problem.capacity, solution.flow), strict=True)
    for role, amounts in (("node", nodes), ("edge", edges)):
        for name, amount in amounts:
            works = bool(world.values[program.slots[f"{name}.works"]])
            yield Flow(network, name, model.label(name), role, works, float(amount / scale))
