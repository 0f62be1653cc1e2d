"""Lists the nodes, edges and controls of a file's networks, and checks what they say of one another."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from whatelse.errors import Place, Problem, suggest
from whatelse.model.data import Data, dig
from whatelse.model.shapes import problem

_ROLES = {"nodes": "node", "edges": "edge", "controls": "control"}


@dataclass(frozen=True)
class Member:
    """`around` are the nodes that it lies inside, outermost first."""

    name: str
    role: str
    network: str
    around: tuple[str, ...]
    data: Data
    place: Place


def members_of(networks: Data, elements: Data, problems: list[Problem]) -> dict[str, Member]:
    """Return every member by name. `elements` are the file's others, not yet checked."""
    found: dict[str, Member] = {}
    for network, data in networks.items():
        for member in _walk(network, data, (), ("networks", network)):
            if member.name in found or member.name in networks:
                problems.append(problem(member.place, f'the name "{member.name}" is taken; each is an element\'s'))
            found[member.name] = member
    for member in found.values():
        problems += _check(member, found, elements)
    if len({data.get("coordinates", "plane") for data in networks.values()}) > 1:
        problems.append(problem(("networks",), 'the networks lie on one map, so give them the same "coordinates"'))
    return found


def _walk(network: str, data: Data, around: tuple[str, ...], place: Place) -> Iterator[Member]:
    for key, role in _ROLES.items():
        for name, own in data.get(key, {}).items():
            inner = list(_walk(network, own.get("inside", {}), (*around, name), (*place, key, name, "inside")))
            yield Member(name, role, network, around, _summed(name, inner) | own, (*place, key, name))
            yield from inner


def _summed(name: str, inner: list[Member]) -> Data:
    """What a closed node does unless it says otherwise: all that its own nodes produce and consume."""
    nodes = [member.data for member in inner if member.role == "node" and member.around[-1] == name]
    found: Data = {}
    for key, join in (("supply", sum), ("demand", sum), ("priority", max)):
        if values := [node[key] for node in nodes if key in node]:
            found[key] = round(join(values), 12)
    return found


def _check(member: Member, members: Mapping[str, Member], elements: Data) -> Iterator[Problem]:
    data, place = member.data, member.place

    def refer(key: str, name: str, what: str, fits: bool) -> Iterator[Problem]:
        if not fits:
            near = "" if name in members or name in elements else suggest(name, members)
            yield problem((*place, key), f'"{name}" is not {what}{near}')

    def is_own(name: str, key: str | None = None) -> bool:
        other = members.get(name)
        return bool(other and (other.role, other.network) == ("node", member.network) and key in (None, *other.data))

    for end in ("from", "to"):
        if end in data:
            yield from refer(end, data[end], f"a node of {member.network}", is_own(data[end]))
    for name in (name for group in data.get("needs", ()) for name in group):
        plain = "works" in dig(elements, name, "states") and "type" not in dig(elements, name)
        wanted = 'a node, an edge, or an element without a type that has the state "works"'
        yield from refer("needs", name, wanted, plain or (name in members and members[name].role != "control"))
    if source := data.get("transforms", {}).get("from"):
        yield from refer(
            "transforms", source, "a node with a demand", source in members and "demand" in members[source].data
        )
    if member.role == "control":
        yield from refer("watches", data["watches"], f"a store of {member.network}", is_own(data["watches"], "store"))
        for key in ("stops", "starts"):
            for name in data.get(key, ()):
                yield from refer(key, name, "a node or an edge", name in members and members[name].role != "control")
        if ("below" in data) == ("above" in data):
            yield problem(place, 'give it exactly one of the keys "below" and "above"')
    yield from _check_own(data, place)


def _check_own(data: Data, place: Place) -> Iterator[Problem]:
    if store := data.get("store"):
        if data.keys() & {"supply", "demand", "transforms"}:
            yield problem(place, "a store neither produces nor consumes; join it to a node that does")
        if store.get("level", 0) > store["volume"]:
            yield problem((*place, "store", "level"), f"the level is above the volume, {store['volume']}")
    if ("x" in data) != ("y" in data):
        yield problem(place, 'give it both "x" and "y", or neither')
    if "from" in data and data["from"] == data["to"]:
        yield problem(place, f"both its ends are {data['to']}")
    if [] in data.get("needs", ()):
        yield problem((*place, "needs"), "an inner list is empty; name at least one thing in it")
    for key, other in (("at_least", "demand"), ("open", "inside")):
        if key in data and other not in data:
            yield problem((*place, key), f'only a node with "{other}" has "{key}"')
