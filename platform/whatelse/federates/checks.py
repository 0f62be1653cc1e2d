"""Checks the elements that a simulator relies on, since they may also be written or revised by hand."""

from collections.abc import Iterator

from whatelse.engine.exchange import federates_of
from whatelse.errors import Problem
from whatelse.federates import kinds
from whatelse.federates.areas import via_points
from whatelse.federates.elements import DELIVERED, TAKES
from whatelse.model.definition import Model, place_of
from whatelse.model.shapes import problem, quote


def check(model: Model) -> list[Problem]:
    """Return what is wrong with a model's federates and networks."""
    federates = federates_of(model)
    found = [each for name in federates for each in _check_federate(model, name)]
    networks = {name for name in federates if model.elements[name].properties["federate"] == kinds.FLOW}
    for name, element in model.elements.items() if networks else ():
        if element.properties.get("network") in networks:
            found += _check_member(model, name)
    return found


def _check_federate(model: Model, name: str) -> Iterator[Problem]:
    prompts = model.elements[name].prompts
    if "advance" not in prompts:
        yield problem(place_of(name), 'a federate needs the prompt "advance"; write it under "federates"')
        return
    for key, takes in TAKES.items():
        if key in prompts and prompts[key].takes != takes:
            yield problem(place_of(f"{name}.{key}"), f"a federate's {key} takes {', '.join(takes) or 'nothing'}")
    for edge in next(iter(prompts["advance"].outcomes.values())).schedule:
        takes, place = model.prompts[edge.prompt].takes, place_of(edge.prompt)
        if edge.when is False and edge.prompt.endswith(".receive"):
            if not set(takes) <= set(DELIVERED):
                yield problem(place, f"{name} delivers to it, so it can take only {', '.join(DELIVERED)}")
        elif edge.when is False and len(takes) > 1:
            yield problem(place, f"{name} raises it, so it can take only one attribute: the value reported")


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
