"""Where things lie, and which of them an area touches."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import cos, hypot, isfinite, pi, radians
from typing import Any

Point = tuple[float, float]
Line = Sequence[Point]
"""The points of an edge in order, or the one point of a node."""

METRES_IN_A_DEGREE = 6_371_008.8 * pi / 180  # on a sphere of the Earth's mean radius
_LENGTH = re.compile(r"\s*([0-9]{1,15}(?:\.[0-9]*)?|\.[0-9]+) ?(m|km|ft|mi|)\s*")
_METRES = {"": 1, "m": 1, "km": 1_000, "ft": 0.3048, "mi": 1_609.344}


@dataclass(frozen=True)
class Circle:
    """With `degrees`, the centre is a longitude and a latitude, and the radius is in metres."""

    x: float
    y: float
    radius: float
    degrees: bool = False

    def touches(self, line: Line) -> bool:
        east, north = units(self.y, self.degrees)
        points = [((x - self.x) * east, (y - self.y) * north) for x, y in line]
        return any(_distance_from_origin(start, end) <= self.radius for start, end in _segments(points))


@dataclass(frozen=True)
class Polygons:
    """Each polygon is its outline and then its holes. A border belongs to the polygon."""

    polygons: Sequence[Sequence[Line]]

    def touches(self, line: Line) -> bool:
        for rings in self.polygons:
            borders = [border for ring in rings for border in pairwise([*ring, ring[0]])]
            if _is_inside(line[0], borders) or any(_meet(*a, *b) for a in _segments(line) for b in borders):
                return True
        return False


def units(latitude: float, degrees: bool) -> Point:
    """Return the length of one unit of x and one of y. The Earth is taken as flat around the latitude."""
    return (METRES_IN_A_DEGREE * max(cos(radians(latitude)), 1e-9), METRES_IN_A_DEGREE) if degrees else (1, 1)


def length_of(written: Any) -> float | None:
    """Return a length above 0, in metres if it has a unit, or else None."""
    if isinstance(written, str):
        written = float(match[1]) * _METRES[match[2]] if (match := _LENGTH.fullmatch(written)) else None
    return written if type(written) in (int, float) and written > 0 and isfinite(written) else None


def lines_of(properties: Mapping[str, Mapping[str, Any]]) -> dict[str, Line]:
    """Return where each element lies that has a place, given the properties of all."""
    points = {name: (p["x"], p["y"]) for name, p in properties.items() if _is_point([p.get("x"), p.get("y")])}
    lines: dict[str, Line] = {name: [point] for name, point in points.items()}
    for name, facts in properties.items():
        if facts.get("role") == "edge" and facts.get("from") in points and facts.get("to") in points:
            lines[name] = [points[facts["from"]], *via_points(facts.get("via", "")), points[facts["to"]]]
    return lines


def in_degrees(properties: Mapping[str, Mapping[str, Any]]) -> bool:
    """Whether a model's places are longitudes and latitudes."""
    return any(facts.get("coordinates") == "degrees" for facts in properties.values())


def via_points(text: Any) -> list[Point]:
    """Read the property `via`: "x y, x y". Raises ValueError."""
    return [(float(x), float(y)) for x, y in (piece.split() for piece in str(text).split(",") if piece)]


def polygons_of(geojson: Any) -> Polygons:
    """Read a Polygon or a MultiPolygon, alone or in a feature or a collection. Raises ValueError."""
    if not (found := list(_polygons(geojson))):
        raise ValueError("it holds no polygon")
    return Polygons(found)


def _polygons(data: Any) -> Iterator[Sequence[Line]]:
    match data:
        case {"type": "Polygon", "coordinates": [_, *_] as rings}:
            yield [_ring(ring) for ring in rings]
        case {"type": "MultiPolygon", "coordinates": list(several)}:
            for rings in several:
                yield from _polygons({"type": "Polygon", "coordinates": rings})
        case {"type": "Feature", "geometry": geometry}:
            yield from _polygons(geometry)
        case {"features": list(members)} | {"geometries": list(members)}:
            for member in members:
                yield from _polygons(member)
        case _:
            raise ValueError('expected a "type" of Polygon or MultiPolygon with "coordinates", or features of those')


def _ring(data: Any) -> Line:
    if not (isinstance(data, list) and len(data) >= 3 and all(isinstance(p, list) and _is_point(p[:2]) for p in data)):
        raise ValueError("a ring is a list of at least three points, each [x, y]")
    return [(point[0], point[1]) for point in data]


def _is_point(data: Sequence[Any]) -> bool:
    return len(data) == 2 and all(type(each) in (int, float) and abs(each) <= 1e100 for each in data)


def _segments(line: Line) -> Iterator[tuple[Point, Point]]:
    return pairwise(line if len(line) > 1 else [*line, *line])


def _distance_from_origin(start: Point, end: Point) -> float:
    dx, dy = end[0] - start[0], end[1] - start[1]
    along = min(max(-(start[0] * dx + start[1] * dy) / (dx * dx + dy * dy or 1), 0), 1)
    return hypot(start[0] + along * dx, start[1] + along * dy)


def _is_inside(point: Point, borders: Sequence[tuple[Point, Point]]) -> bool:
    x, y = point
    crossed = (x < ax + (y - ay) * (bx - ax) / (by - ay) for (ax, ay), (bx, by) in borders if (ay > y) != (by > y))
    return sum(crossed) % 2 == 1


def _meet(a: Point, b: Point, c: Point, d: Point) -> bool:
    apart = (max(a[n], b[n]) < min(c[n], d[n]) or max(c[n], d[n]) < min(a[n], b[n]) for n in (0, 1))
    return not any(apart) and _side(a, b, c) * _side(a, b, d) <= 0 and _side(c, d, a) * _side(c, d, b) <= 0


def _side(a: Point, b: Point, point: Point) -> int:
    turn = (b[0] - a[0]) * (point[1] - a[1]) - (b[1] - a[1]) * (point[0] - a[0])
    return (turn > 0) - (turn < 0)
