"""Lays out the dependency network, with supply flowing from left to right."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import networkx

BOX_WIDTH, BOX_HEIGHT = 132, 26
_ACROSS, _DOWN = 176, 38
HUB = 4  # an element with this many ties that go both ways, such as a crew, stands apart below the rest
_LONGEST_LABEL = 19

Spot = tuple[float, float]


@dataclass(frozen=True)
class Box:
    label: str
    short_label: str
    x: float
    y: float
    marked: bool


@dataclass(frozen=True)
class Line:
    """An SVG path. `style` is "supply" for one direction, "mutual" for both, and "hub" for a tie to a hub."""

    path: str
    style: str


@dataclass(frozen=True)
class Drawing:
    boxes: list[Box]
    lines: list[Line]
    width: float
    height: float


def draw(labels: Mapping[str, str], arrows: Iterable[tuple[str, str]], marked: Collection[str] = ()) -> Drawing:
    """Return a drawing with a box for each label, in order. An arrow to or from anything else is left out."""
    graph: networkx.DiGraph[str] = networkx.DiGraph()
    graph.add_nodes_from(shown := list(labels))
    graph.add_edges_from((start, end) for start, end in arrows if start in labels and end in labels and start != end)
    mutual = {name: [other for other in graph.succ[name] if graph.has_edge(other, name)] for name in graph}
    hubs = [name for name in graph if len(mutual[name]) >= HUB and len(mutual[name]) == graph.out_degree[name]]
    spots = _place(graph.subgraph(name for name in shown if name not in hubs), shown)
    right, bottom = (max((spot[axis] for spot in spots.values()), default=0) for axis in (0, 1))
    spots |= {
        hub: (max(right * (n + 1) / (len(hubs) + 1), n * _ACROSS), bottom + 2 * _DOWN) for n, hub in enumerate(hubs)
    }
    lines = {}
    for one, other in graph.edges:
        style = "hub" if one in hubs or other in hubs else "mutual" if other in mutual[one] else "supply"
        ends = sorted((spots[one], spots[other])) if style == "mutual" else (spots[one], spots[other])
        lines[frozenset((one, other))] = Line(_tie(*ends) if style == "hub" else _arrow(*ends), style)
    boxes = [Box(labels[name], _short(labels[name]), *spots[name], name in marked) for name in shown]
    width, height = (max((spot[axis] for spot in spots.values()), default=0) for axis in (0, 1))
    return Drawing(boxes, list(lines.values()), width + BOX_WIDTH, height + BOX_HEIGHT)


def _place(graph: "networkx.DiGraph[str]", order: Sequence[str]) -> dict[str, Spot]:
    # Circles are broken by dropping edges; of two that go both ways, the one from the less connected end stays.
    acyclic: networkx.DiGraph[str] = networkx.DiGraph()
    acyclic.add_nodes_from(name for name in order if name in graph)
    for one, other in sorted(
        graph.edges, key=lambda edge: (graph.has_edge(*edge[::-1]), graph.in_degree[edge[0]], edge)
    ):
        if not networkx.has_path(acyclic, other, one):
            acyclic.add_edge(one, other)
    depth = {name: n for n, names in enumerate(networkx.topological_generations(acyclic)) for name in names}
    for name in acyclic:
        if not acyclic.pred[name] and acyclic.succ[name]:
            depth[name] = min(depth[other] for other in acyclic.succ[name]) - 1
    columns = defaultdict(list)
    for name in acyclic:
        columns[depth[name]].append(name)
    rows = {name: float(row) for names in columns.values() for row, name in enumerate(names)}
    for neighbours, backwards in ((acyclic.succ, True), (acyclic.pred, False)) * 2:
        for _, names in sorted(columns.items(), reverse=backwards):
            wanted = {name: fmean([rows[other] for other in neighbours[name]] or [rows[name]]) for name in names}
            free = float("-inf")
            for name in sorted(names, key=wanted.__getitem__):
                rows[name] = max(wanted[name], free)
                free = rows[name] + 1
    top = min(rows.values(), default=0)
    return {name: (depth[name] * _ACROSS, round((rows[name] - top) * _DOWN)) for name in acyclic}


def _arrow(start: Spot, end: Spot) -> str:
    x1, y1, x2, y2 = start[0] + BOX_WIDTH, start[1] + BOX_HEIGHT / 2, end[0], end[1] + BOX_HEIGHT / 2
    bend = max(abs(x2 - x1) / 2, 22)
    return f"M{x1},{y1} C{x1 + bend},{y1} {x2 - bend},{y2} {x2},{y2}"


def _tie(start: Spot, end: Spot) -> str:
    return "M{},{} L{},{}".format(*(v for x, y in (start, end) for v in (x + BOX_WIDTH / 2, y + BOX_HEIGHT / 2)))


def _short(label: str) -> str:
    half = _LONGEST_LABEL // 2
    return label if len(label) <= _LONGEST_LABEL else f"{label[:half]}\u2026{label[-half:]}"
