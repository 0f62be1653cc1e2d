"""Draws any small graph with the layout of the report's network."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from whatelse.store.versions import Version
from whatelse.views import network
from whatelse.web.outline import Outline
from whatelse.web.rendering import link

MOST_BOXES = 60


@dataclass(frozen=True)
class Node:
    """`style` is a class of the box, and `address` the page that it leads to."""

    label: str
    address: str = ""
    style: str = ""


@dataclass(frozen=True)
class Diagram:
    drawing: network.Drawing
    boxes: list[tuple[str, Node, network.Box]]


def diagram(nodes: Mapping[str, Node], arrows: Iterable[tuple[str, str]]) -> Diagram:
    """Lay out nodes and the arrows between them. An arrow to or from anything else is left out."""
    among = tuple((start, end) for start, end in arrows if start in nodes and end in nodes)
    drawing = _laid_out(tuple((key, node.label) for key, node in nodes.items()), among)
    return Diagram(drawing, [(key, nodes[key], box) for key, box in zip(nodes, drawing.boxes, strict=True)])


@lru_cache(200)
def _laid_out(labels: tuple[tuple[str, str], ...], arrows: tuple[tuple[str, str], ...]) -> network.Drawing:
    return network.draw(dict(labels), arrows)


def of_elements(outline: Outline, model: Version | str, names: Sequence[str], own: Collection[str] = ()) -> Diagram:
    """Draw elements and their dependencies. If some are the screen's `own`, the others are faint."""

    def node(name: str) -> Node:
        style = "" if not own else "own" if name in own else "faint"
        return Node(outline.entries[name].label, link("/model/element", model=model, name=name), style)

    arrows = ((other, name) for name in names for other in outline.entries[name].needs)
    return diagram({name: node(name) for name in names}, arrows)
