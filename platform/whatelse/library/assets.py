"""The elements of a model file that have a type, and how they are said to be connected."""

from dataclasses import dataclass

from whatelse.errors import Problem, suggest
from whatelse.library import crews, keys
from whatelse.library.catalogue import Catalogue, ComponentType
from whatelse.model.data import Data
from whatelse.model.shapes import problem

NEED = "need"
"""Stands in a commodity's place for a feed from something that is only needed."""


@dataclass(frozen=True, slots=True)
class Asset:
    """A typed element. Each of its `feeds` is a feeder and a commodity, which is "" where it was not stated."""

    name: str
    type: ComponentType
    feeds: tuple[tuple[str, str], ...]
    ports: dict[str, list[str]]
    data: Data


def assets_in(elements: Data, known: Catalogue, problems: list[Problem]) -> dict[str, Asset]:
    """Return the typed elements, without the connections that are wrong; those are added to `problems`."""
    types = {}
    for name, data in elements.items():
        if kind := known.types.get(data.get("type", crews.TEAM if "crew" in data else "")):
            types[name] = crews.staffed(kind, data, ("elements", name), problems)
        elif "type" in data:
            near = suggest(data["type"], known.types)
            problems.append(problem(("elements", name, "type"), f'there is no type "{data["type"]}"{near}'))
        elif stray := data.keys() & keys.TYPED_KEYS.keys():
            problems.append(
                problem(("elements", name, min(stray)), 'this key needs a "type"; "equipment" is the plainest')
            )

    def sound(name: str, key: str, other: str) -> bool:
        if other not in elements:
            message = f'there is no element "{other}"{suggest(other, elements)}'
        elif key != "connect" and not (other in types and types[other].is_asset and types[name].is_asset):
            message = f'{other} cannot feed {name}: both need a type of equipment, such as "equipment"'
        else:
            return True
        problems.append(problem(("elements", name, key), message))
        return False

    assets = {}
    for name, kind in types.items():
        data, offered = elements[name], kind.template.get("ports", {})
        feeds = [(o, c) for c, others in data.get("fed_from", {}).items() for o in others if sound(name, "fed_from", o)]
        feeds += [(other, NEED) for other in data.get("needs", ()) if sound(name, "needs", other)]
        ports = {
            port: [o for o in others if sound(name, "connect", o)] for port, others in data.get("connect", {}).items()
        }
        for port in ports.keys() - offered.keys():
            message = f'the type {kind.name} has no port "{port}"{suggest(port, offered)}'
            problems.append(problem(("elements", name, "connect", port), message))
        for port, other in ((p, o) for p in ports if p in offered for o in ports[p] if o in types):
            if not types[other].fits(port, kind):
                fitting = ", ".join(each.name for each in known.types.values() if each.fits(port, kind))
                message = f"{other} is of the type {types[other].name}, which cannot be its {port}; use {fitting}"
                problems.append(problem(("elements", name, "connect", port), message))
        assets[name] = Asset(name, kind, tuple(dict.fromkeys(feeds)), ports, data)
    return assets
