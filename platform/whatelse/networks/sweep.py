"""Moves a circle over a site, lets all that it touches fail, and finds the worst places."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import ceil, floor

from whatelse.errors import InputError
from whatelse.networks import areas
from whatelse.networks.areas import Circle, Line, Point
from whatelse.networks.trials import Loss, Trials
from whatelse.progress import Progress

MOST_PLACES = 250_000


@dataclass(frozen=True)
class Hit:
    """A place of the circle's centre, what it strikes there, and what that costs."""

    x: float
    y: float
    loss: float
    metrics: Mapping[str, float]
    struck: Sequence[str]


@dataclass(frozen=True)
class Swept:
    """`hits` are the places where the circle touches anything, worst first. `cell` is the grid's width and height."""

    radius: float
    spacing: float
    cell: Point
    degrees: bool
    metric: str | None
    lines: Mapping[str, Line]
    hits: Sequence[Hit]

    def worst(self, most: int) -> list[Hit]:
        """Return the worst places whose circles do not overlap."""
        found: list[Hit] = []
        for hit in self.hits:
            circle = Circle(hit.x, hit.y, self.radius * 2, self.degrees)
            if len(found) < most and hit.loss > 0 and not any(circle.touches([(each.x, each.y)]) for each in found):
                found.append(hit)
        return found


def sweep(trials: Trials, radius: float, spacing: float, progress: Progress) -> Swept:
    """Try each point of a grid. Places that strike the same assets are simulated once."""
    model = trials.setup.model
    properties = {name: element.properties for name, element in model.elements.items()}
    placed, degrees = areas.lines_of(properties), areas.in_degrees(properties)
    if not (lines := {name: placed[name] for name in model.assets if name in placed}):
        raise InputError(f'nothing in {model.name} has a place; give its nodes "x" and "y"')
    xs, ys = zip(*(point for line in lines.values() for point in line), strict=True)
    east, north = areas.units((min(ys) + max(ys)) / 2, degrees)
    cell = spacing / east, spacing / north
    reach = radius / areas.units(max(map(abs, ys)) + radius / north, degrees)[0], radius / north
    size = ((max(xs) - min(xs) + 2 * reach[0]) / cell[0] + 1) * ((max(ys) - min(ys) + 2 * reach[1]) / cell[1] + 1)
    if size > MOST_PLACES:
        raise InputError(f"that is about {size:,.0f} places, and the limit is {MOST_PLACES:,}; use a larger --spacing")
    struck: dict[Point, list[str]] = defaultdict(list)
    for name, line in lines.items():
        for centre in _near(line, cell, reach):
            if Circle(*centre, radius, degrees).touches(line):
                struck[centre].append(name)
    losses: dict[tuple[str, ...], Loss] = {}
    different = dict.fromkeys(map(tuple, struck.values()))
    progress.stage("Sweeping", len(different))
    for assets in different:
        losses[assets] = trials.loss(assets)
        progress.advance(1)
    hits = [Hit(*centre, (lost := losses[tuple(each)]).loss, lost.metrics, each) for centre, each in struck.items()]
    hits.sort(key=lambda hit: (-hit.loss, len(hit.struck), hit.x, hit.y))
    return Swept(radius, spacing, cell, degrees, trials.metric, lines, hits)


def _near(line: Line, cell: Point, reach: Point) -> Iterator[Point]:
    columns, rows = (
        range(floor((min(values) - margin) / step), ceil((max(values) + margin) / step) + 1)
        for values, step, margin in zip(zip(*line, strict=True), cell, reach, strict=True)
    )
    return ((round(column * cell[0], 9), round(row * cell[1], 9)) for column in columns for row in rows)
