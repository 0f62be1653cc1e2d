"""The keys of networks and strikes, each with its shape and meaning."""

from typing import Any

from whatelse.federates.keys import LABEL
from whatelse.model import keys as core
from whatelse.model.keys import BOOLEAN, NAME, TEXT, TIME, VALUE, one_of
from whatelse.model.shapes import ListOf, MapOf, Record, Scalar, Shape
from whatelse.networks.areas import length_of

DEEPEST = 4  # sub-networks inside one another


def _is_number(data: Any) -> bool:
    return type(data) in (int, float) and VALUE.accepts(data)


NUMBER = Scalar("a number", _is_number, {"type": "number"})
AMOUNT = Scalar("a number, 0 or more", lambda data: _is_number(data) and data >= 0, {"type": "number"})
SHARE = Scalar("a number from 0 to 1", lambda data: _is_number(data) and 0 <= data <= 1, {"type": "number"})
LENGTH = Scalar(
    "a length above 0, such as 250, 250m or 3km",
    lambda data: VALUE.accepts(data) and length_of(data) is not None,
    {"type": ["number", "string"]},
)
POINT = Scalar(
    "a point, [x, y]",
    lambda data: isinstance(data, list) and len(data) == 2 and all(map(_is_number, data)),
    {"type": "array", "items": {"type": "number"}},
)
GEOJSON = Scalar("GeoJSON, written in place", lambda data: isinstance(data, dict), {"type": "object"})


_THING: dict[str, tuple[Shape, str]] = {
    "label": (LABEL, "what people call it"),
    "needs": (ListOf(ListOf(NAME, or_one=True), or_one=True), "all that it needs to work; of an inner list, any one"),
    "on": (BOOLEAN, "it has a switch, which starts like this"),
    "repair_time": (TIME, "it is repaired this long after it fails; never by default"),
    "on_loss": (ListOf(core.EDGE), "scheduling edges for when it goes out of service"),
    "on_return": (ListOf(core.EDGE), "scheduling edges for when it is back"),
    "properties": (MapOf(VALUE, any_key=True), "facts kept on its node for Cypher"),
}
STORE = Record(
    {
        "volume": (AMOUNT, "the most that it holds"),
        "level": (AMOUNT, "what it holds at the start; full by default"),
        "draw_rate": (AMOUNT, "the fastest that it can be drawn on; no limit by default"),
        "fill_rate": (AMOUNT, "the fastest that it can be filled; no limit by default"),
    },
    required=("volume",),
)
TRANSFORMS = Record(
    {"from": (NAME, "the consumer whose intake it is made of"), "ratio": (AMOUNT, "what a unit of intake makes")},
    required=("from", "ratio"),
)
EDGE = Record(
    {
        "from": (NAME, "the node at one end"),
        "to": (NAME, "the node at the other"),
        "capacity": (AMOUNT, "the most that it carries; no limit by default"),
        "one_way": (BOOLEAN, "it carries only from `from` to `to`"),
        "via": (ListOf(POINT), "the points that it passes between its ends"),
        **_THING,
    },
    required=("from", "to"),
)
CONTROL = Record(
    {
        "label": (LABEL, "what people call it"),
        "watches": (NAME, "a store"),
        "below": (AMOUNT, "it trips when the level falls to this"),
        "above": (AMOUNT, "it trips when the level rises to this"),
        "stops": (ListOf(NAME, or_one=True), "nodes and edges to switch off"),
        "starts": (ListOf(NAME, or_one=True), "nodes and edges to switch on"),
        "schedule": (ListOf(core.EDGE), "further scheduling edges"),
    },
    required=("watches",),
)


def _members(depth: int) -> dict[str, tuple[Shape, str]]:
    node: dict[str, tuple[Shape, str]] = {
        "x": (NUMBER, "where it is: east, or longitude"),
        "y": (NUMBER, "where it is: north, or latitude"),
        "supply": (AMOUNT, "the most that it produces"),
        "demand": (AMOUNT, "what it consumes"),
        "priority": (NUMBER, "the lowest is shed first; 0 by default"),
        "at_least": (SHARE, "the share of its demand that it needs to work; by default a path to a supply will do"),
        "store": (STORE, "it is a tank or a battery"),
        "transforms": (TRANSFORMS, "it produces from what another node is served"),
        **_THING,
    }
    if depth:
        node["inside"] = (Record(_members(depth - 1), required=("nodes",)), "the network that it stands for")
        node["open"] = (BOOLEAN, "that network is opened unless a run says otherwise")
    return {
        "nodes": (MapOf(Record(node)), "the nodes, by name"),
        "edges": (MapOf(EDGE), "the flow edges, by name"),
        "controls": (MapOf(CONTROL), "the control edges, by name"),
    }


NETWORK_FACTS: dict[str, tuple[Shape, str]] = {
    "label": (LABEL, "what people call it"),
    "unit": (TEXT, 'of its rates: "MW"'),
    "per": (TIME, "the time in which a rate of 1 moves a store's level by 1; 1h by default"),
    "coordinates": (one_of("plane", "degrees"), "what x and y are; plane by default"),
}
NETWORK = Record({**NETWORK_FACTS, **_members(DEEPEST)}, required=("nodes",))
CIRCLE = Record(
    {"x": (NUMBER, "its centre"), "y": (NUMBER, "its centre"), "radius": (LENGTH, "its radius")},
    required=("x", "y", "radius"),
)
STRIKE = Record(
    {
        "elements": (ListOf(NAME, or_one=True), "nodes, edges and other elements, by name"),
        "circle": (CIRCLE, "all that lies in, or passes through, a circle"),
        "polygon": (GEOJSON, "all that lies in, or passes through, a GeoJSON polygon"),
        "networks": (ListOf(NAME, or_one=True), "in an area, only these networks are struck"),
        "probability": (SHARE, "that an element which is struck fails; 0.5 by default"),
        "at": (TIME, "when, on the clock; the start by default"),
    }
)
KEYS: dict[str, tuple[Shape, str]] = {
    "networks": (MapOf(NETWORK), "networks with capacity, by name"),
    "strikes": (MapOf(ListOf(STRIKE, or_one=True)), "area events, by the name of their scenario"),
}
