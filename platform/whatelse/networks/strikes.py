"""Writes area events out: a calendar entry for each element struck, and a prompt by which it survives or fails."""

from collections.abc import Iterator, Mapping
from typing import Any

from whatelse.errors import Place, Problem, suggest
from whatelse.federates.elements import overlaid
from whatelse.model.data import Data, dig
from whatelse.model.shapes import problem
from whatelse.networks import areas
from whatelse.networks.elements import is_open
from whatelse.networks.members import Member

_UNKNOWN = 0.5
_BEFORE_ALL_ELSE = 200  # a priority: the fate of each element is settled before any takes effect


def with_strikes(data: Data, strikes: Data, members: Mapping[str, Member], problems: list[Problem]) -> Data:
    """Return a file's data with its strikes in its scenarios. A scenario that is not there is made."""
    elements, scenarios = dict(dig(data, "elements")), dict(dig(data, "scenarios"))
    properties = {name: dig(element, "properties") for name, element in elements.items()}
    able = {name: None for name, e in elements.items() if "fail" in dig(e, "prompts") or "type" in dig(e)}
    lines = {name: line for name, line in areas.lines_of(properties).items() if name in able}
    struck: dict[str, None] = {}
    assumed = []
    for scenario, events in strikes.items():
        entries = []
        for number, event in enumerate(events):
            place: Place = ("strikes", scenario, number)
            names = dict.fromkeys(_named(event, able, place, problems))
            names |= dict.fromkeys(_in_area(event, lines, properties, place, problems))
            entry = {"priority": _BEFORE_ALL_ELSE, "at": event.get("at")}
            entry["with"] = {"chance": event.get("probability", _UNKNOWN)}
            entries += [{"prompt": f"{name}.strike"} | entry for name in names]
            struck |= names
        if any("probability" not in event for event in events):
            assumed.append(f"In {scenario}, what is struck fails with probability {_UNKNOWN}: none was given.")
        own = scenarios.get(scenario) or {"until": "24h"}
        if isinstance(own, dict) and isinstance(calendar := own.get("calendar") or [], list):
            scenarios[scenario] = own | {"calendar": [*calendar, *entries]}
    for name in (name for name in struck if "strike" not in dig(elements[name], "prompts")):
        prompt = _prompt(name, is_open(members[name]) if name in members else [])
        elements[name] = overlaid({"prompts": {"strike": prompt}}, elements[name])
    listed = data.get("assumptions") or []
    more = {"assumptions": [*listed, *assumed]} if assumed and isinstance(listed, list) else {}
    return data | {"elements": elements, "scenarios": scenarios} | more


def _prompt(name: str, conditions: list[str]) -> Data:
    survives = {"says": "is struck, and survives", "when": " and ".join(["chance < 1", *conditions])}
    fails = {"says": "is struck, and gives way", "when": " and ".join(["chance > 0", *conditions])}
    failure = {"probability": "chance", "schedule": [{"prompt": f"{name}.fail", "priority": _BEFORE_ALL_ELSE - 1}]}
    return {"says": "is struck", "takes": ["chance"], "outcomes": {"survives": survives, "fails": fails | failure}}


def _named(event: Data, able: Mapping[str, None], place: Place, problems: list[Problem]) -> Iterator[str]:
    if not event.keys() & {"elements", "circle", "polygon"}:
        problems.append(problem(place, 'say what it strikes, with "elements", "circle" or "polygon"'))
    for name in event.get("elements", ()):
        if name in able:
            yield name
        else:
            problems.append(problem((*place, "elements"), f'"{name}" is nothing that can fail{suggest(name, able)}'))


def _in_area(
    event: Data,
    lines: Mapping[str, areas.Line],
    properties: Mapping[str, Mapping[str, Any]],
    place: Place,
    problems: list[Problem],
) -> Iterator[str]:
    known = dict.fromkeys(str(facts["network"]) for facts in properties.values() if "network" in facts)
    for name in (name for name in event.get("networks", ()) if name not in known):
        problems.append(problem((*place, "networks"), f'there is no network "{name}"{suggest(name, known)}'))
    for key in filter(event.__contains__, ("circle", "polygon")):
        try:
            area = _circle(event[key], properties) if key == "circle" else areas.polygons_of(event[key])
        except ValueError as error:
            problems.append(problem((*place, key), str(error)))
            continue
        if not (inside := [name for name, line in lines.items() if area.touches(line)]):
            problems.append(problem((*place, key), "nothing lies there; x comes first, and is the longitude"))
        yield from (n for n in inside if "networks" not in event or properties[n].get("network") in event["networks"])


def _circle(data: Data, properties: Mapping[str, Mapping[str, Any]]) -> areas.Circle:
    return areas.Circle(data["x"], data["y"], areas.length_of(data["radius"]) or 0, areas.in_degrees(properties))
