"""Sorts a model's elements into one plane for each infrastructure, and gives each a place on it."""

import re
from collections import Counter, defaultdict
from math import ceil, cos, radians, sin, sqrt
from statistics import fmean
from typing import Any

from whatelse.library.catalogue import catalogue
from whatelse.web.outline import Entry, Outline

Spot = tuple[float, float]

_MOST_PLANES = 8
_ON_TOP = {"services": 1, "people": 2, "other": 3}
_GOLDEN_ANGLE = 2.399963  # radians; points on such a spiral never crowd


def scene(outline: Outline) -> dict[str, Any]:
    """Return planes, nodes as [name, label, plane, x, y, whether it is an edge], and links as pairs of places.

    x and y run from -1 to 1.
    """
    outline = Outline({name: outline.entries[name] for name in outline.real})
    plane_of = _planes(outline)
    planes = sorted(dict.fromkeys(plane_of.values()), key=lambda plane: _ON_TOP.get(plane, 0))
    located = {name: (e.x, e.y) for name, e in outline.entries.items() if _is_number(e.x) and _is_number(e.y)}
    spots = _fitted(_by_coordinates(outline, located) if located else _by_group(outline))
    places = {name: place for place, name in enumerate(outline.entries)}
    links = {tuple(sorted((places[name], places[other]))) for name, e in outline.entries.items() for other in e.needs}
    return {
        "planes": planes,
        "nodes": [
            [name, e.label, planes.index(plane_of[name]), *spots[name], bool(e.ends)]
            for name, e in outline.entries.items()
        ],
        "links": sorted(links),
        "located": len(located),
    }


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _planes(outline: Outline) -> dict[str, str]:
    types = catalogue().types

    def plane(entry: Entry) -> str | None:
        if entry.network:
            return str(entry.network)
        if not (known := types.get(entry.component)):
            return None
        if not known.is_asset:
            return "people"
        return known.gives[0] if known.gives else "services" if known.role == "consumer" else None

    found = {name: plane(entry) for name, entry in outline.entries.items()}
    if not any(found.values()):
        found = dict(outline.group_of)
    for name, entry in outline.entries.items():  # a carrier, such as a switch, is of whatever feeds it
        fed = (found[other] for other in entry.needs if found[other] not in (None, "people", "services"))
        found[name] = found[name] or (next(fed, "power") if entry.component else "other")
    common = dict(Counter(found.values()).most_common(_MOST_PLANES))
    return {name: str(word) if word in common else "other" for name, word in found.items()}


def _by_coordinates(outline: Outline, located: dict[str, Spot]) -> dict[str, Spot]:
    """What has no place of its own stands amid its neighbours that have one."""
    degrees = all(abs(x) <= 180 and abs(y) <= 90 for x, y in located.values())
    squeeze = cos(radians(fmean(y for _, y in located.values()))) if degrees else 1.0
    spots = {name: (x * squeeze, y) for name, (x, y) in located.items()}
    middle, ring = _amid(list(spots.values())), list(spots)
    while ring:
        near = defaultdict(list)
        for name in ring:
            for other in (*outline.entries[name].needs, *outline.dependents[name]):
                if other not in spots:
                    near[other].append(spots[name])
        spots |= {name: _amid(around) for name, around in near.items()}
        ring = list(near)
    return {name: spots.get(name, middle) for name in outline.entries}


def _by_group(outline: Outline) -> dict[str, Spot]:
    """Each building gets a patch of a grid. Without buildings, elements with the same number share one."""
    numbered = defaultdict(list)
    for name in outline.entries:
        numbered[re.sub(r"\D", "", name) or name].append(name)
    patches = list((outline.groups if outline.grouped_by == "building" else numbered).values())
    across, spots = ceil(sqrt(len(patches))), {}
    for number, names in enumerate(patches):
        for turn, name in enumerate(names):
            radius, angle = 0.42 * sqrt(turn / len(names)), turn * _GOLDEN_ANGLE
            spots[name] = number % across + radius * cos(angle), number // across + radius * sin(angle)
    return spots


def _amid(spots: list[Spot]) -> Spot:
    return fmean(x for x, _ in spots), fmean(y for _, y in spots)


def _fitted(spots: dict[str, Spot]) -> dict[str, Spot]:
    xs, ys = ([spot[axis] for spot in spots.values()] or [0.0] for axis in (0, 1))
    half = max(max(xs) - min(xs), max(ys) - min(ys)) / 2 or 1.0
    middle = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
    return {n: (round((x - middle[0]) / half, 5), round((y - middle[1]) / half, 5)) for n, (x, y) in spots.items()}
