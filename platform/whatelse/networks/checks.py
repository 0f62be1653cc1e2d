"""Checks the elements that a network's solver relies on, since they may also be written or revised by hand."""

from collections.abc import Iterator

from whatelse.engine.exchange import federates_of
from whatelse.errors import Problem
from whatelse.federates import kinds
from whatelse.model.definition import Model, place_of
from whatelse.model.shapes import problem, quote
from whatelse.networks.areas import via_points


def networks_of(model: Model) -> list[str]:
    """Return the elements that are networks."""
    return [name for name in federates_of(model) if model.elements[name].properties["federate"] == kinds.FLOW]


def check(model: Model) -> list[Problem]:
    """Return what is wrong with the members of a model's networks."""
    if not (networks := networks_of(model)):
        return []
    members = (name for name, element in model.elements.items() if element.properties.get("network") in networks)
    return [each for name in members for each in _check_member(model, name)]


def _check_member(model: Model, name: str) -> Iterator[Problem]:
    element, place = model.elements[name], (*place_of(name), "properties")
    facts, role = element.properties, element.properties.get("role")
    for key in ("from", "to") * (role == "edge") + ("inside",) * ("inside" in facts):
        other = model.elements.get(str(facts.get(key)))
        if not other or (other.properties.get("network"), other.properties.get("role")) != (facts["network"], "node"):
            yield problem((*place, key), f"{quote(facts.get(key))} is not a node of {facts['network']}")
    outer, seen = name, set[str]()
    while outer in model.elements and outer not in seen:
        seen.add(outer)
        outer = str(model.elements[outer].properties.get("inside", ""))
    if outer in seen:
        yield problem((*place, "inside"), "it lies inside itself")
    needed = {"node": ["reached"], "control": ["trip"]}.get(str(role), [])
    needed += [prompt for key, prompt in (("demand", "served"), ("volume", "level")) if key in element.parameters]
    for prompt in (prompt for prompt in needed if prompt not in element.prompts):
        yield problem(place_of(name), f'{facts["network"]} reports to its prompt "{prompt}", which is missing')
    try:
        via_points(facts.get("via", ""))
    except ValueError:
        yield problem((*place, "via"), 'expected points, as "x y, x y"')
