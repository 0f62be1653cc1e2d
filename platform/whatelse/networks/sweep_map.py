"""Draws a sweep as one HTML page that loads nothing from anywhere."""

from collections.abc import Iterator, Sequence
from html import escape

from whatelse.errors import some
from whatelse.model.definition import Model
from whatelse.networks.areas import Point
from whatelse.networks.sweep import Hit, Swept

_SIDE, _NAMED = 760, 4
_STYLE = """
body { max-width: 980px; margin: 32px auto; padding: 0 20px; color: #1c2430; font: 16px/1.5 system-ui, sans-serif; }
h1 { margin: 0; } p { color: #5b6675; } svg { width: 100%; max-height: 80vh; background: #f5f7fa; }
table { width: 100%; border-collapse: collapse; margin-top: 20px; font-size: 14px; }
td, th { padding: 6px 10px; border-bottom: 1px solid #dde2e9; text-align: left; vertical-align: top; }
td:not(:last-child) { white-space: nowrap; } rect { fill: #b8432f; shape-rendering: crispEdges; }
polyline { fill: none; stroke: #1c2430; stroke-opacity: .35; } .dot { fill: #1c2430; fill-opacity: .7; }
.worst { fill: none; stroke: #1f5f8b; stroke-width: 2; }
text { font-weight: 700; text-anchor: middle; fill: #1f5f8b; stroke: #fff; stroke-width: 4; paint-order: stroke; }
.key { display: inline-block; width: 160px; height: 12px; background: linear-gradient(90deg, #f5f7fa, #b8432f); }
"""


def loss_words(loss: float, metric: str | None) -> str:
    """A loss with no metric is a share of service."""
    return f"{loss:,.6g}" if metric else f"{loss:.1%}"


def render(model: Model, swept: Swept, worst: Sequence[Hit]) -> str:
    """Return the page: each square is a place of the circle's centre, and the darker the worse."""
    what = (
        f"how much worse {swept.metric} ends" if swept.metric else "the share of service lost, averaged over networks"
    )
    most, unit = max((hit.loss for hit in swept.hits), default=0), " m" if swept.degrees else ""
    rows = "".join(
        f"<tr><td>{rank}<td>{hit.x:.7g}, {hit.y:.7g}<td>{loss_words(hit.loss, swept.metric)}"
        f"<td>{escape(some(list(map(model.label, hit.struck)), _NAMED))}"
        for rank, hit in enumerate(worst, 1)
    )
    return f"""<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width"><title>{escape(model.name)}: the worst places</title>
<style>{_STYLE}</style><h1>{escape(model.name)}: the worst places</h1>
<p>Everything within {swept.radius:,g}{unit} of a place fails at once. North is up.<br>The colour is {escape(what)}:
0 <span class="key"></span> {loss_words(most, swept.metric)}</p>
{"".join(_picture(swept, worst, most))}
<table><tr><th>Rank<th>x, y<th>Loss<th>What is struck{rows}</table></html>
"""


def _picture(swept: Swept, worst: Sequence[Hit], most: float) -> Iterator[str]:
    """Cells are square on the ground, so counting in cells keeps the map's proportions."""
    across, up = swept.cell
    points = [*((hit.x, hit.y) for hit in swept.hits), *(point for line in swept.lines.values() for point in line)]
    xs, ys = [x / across for x, _ in points], [y / up for _, y in points]
    radius = swept.radius / swept.spacing
    left, top = min(xs) - radius - 1, max(ys) + radius + 1
    width, height = max(xs) + radius + 1 - left, top - min(ys) + radius + 1
    cell = _SIDE / max(width, height)

    def at(point: Point) -> Point:
        return round((point[0] / across - left) * cell, 2), round((top - point[1] / up) * cell, 2)

    yield f'<svg viewBox="0 0 {width * cell:.0f} {height * cell:.0f}" role="img" aria-label="Map of the losses">'
    for hit in (hit for hit in swept.hits if hit.loss > 0):
        x, y = at((hit.x, hit.y))
        box = f'x="{x - cell / 2:.2f}" y="{y - cell / 2:.2f}" width="{cell:.2f}" height="{cell:.2f}"'
        yield f'<rect {box} opacity="{hit.loss / most:.3f}"><title>{loss_words(hit.loss, swept.metric)}</title></rect>'
    for line in swept.lines.values():
        if len(line) > 1:
            yield f'<polyline points="{" ".join(f"{x},{y}" for x, y in map(at, line))}"/>'
        else:
            yield '<circle class="dot" cx="{}" cy="{}" r="1.8"/>'.format(*at(line[0]))
    for rank, hit in enumerate(worst, 1):
        x, y = at((hit.x, hit.y))
        yield f'<circle class="worst" cx="{x}" cy="{y}" r="{radius * cell:.1f}"/>'
        yield f'<text x="{x}" y="{y + 6}">{rank}</text>'
    yield "</svg>"
