"""Points of no return: the steps after which every timeline meets a condition, though before them some did not."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from operator import add

from whatelse.explain.cut_sets import Turns, nodes_of
from whatelse.explain.graph import Node, Part, path
from whatelse.explain.ladder import Ladder


@dataclass(frozen=True)
class Point:
    """An outcome at a time. `turns` are the fewest deviations that lead there, and `instead` what would have saved."""

    outcome: str
    time: float
    deviates: bool
    turns: list[Node]
    instead: tuple[str, ...]


def points_of(ladder: Ladder) -> tuple[list[Point], bool]:
    """Return each part's points, with the other parts going as expected, and whether the run can have no others."""
    parts = ladder.graph.parts
    if all(ladder.meets) or not any(ladder.meets):
        return [], True
    bad = list(_bad_ends(ladder))
    doomed = [_doomed(part, ends) for part, ends in zip(parts, bad, strict=True)]
    found = [point for part, lost in zip(parts, doomed, strict=True) for point in _points(part, lost)]
    found.sort(key=lambda point: (len(point.turns), point.time, point.outcome))
    if len(parts) == 1:
        return found, True
    # Under a shared bound, one part can use up the deviation that would have saved another.
    rivals = ladder.graph.bound is not None and any(map(_saved_by_deviating, parts, doomed))
    return found, not rivals and _any_part_decides(ladder, bad)


def _bad_ends(ladder: Ladder) -> Iterator[set[Node]]:
    """Yield the ends of each part that meet the condition when all the other parts go as expected."""
    expected = [own[path(part)[-1]][0] for part, own in zip(ladder.graph.parts, ladder.endings, strict=True)]
    whole = [sum(column) for column in zip(*expected, strict=True)]
    for endings, own in zip(ladder.endings, expected, strict=True):
        rest = [everything - mine for everything, mine in zip(whole, own, strict=True)]
        sums = {node: list(map(add, values, rest)) for node, (values, _) in endings.items()}
        yield {node for node, values in sums.items() if ladder.condition.verdict(ladder.ranges(values, values))}


def _doomed(part: Part, bad: set[Node]) -> set[Node]:
    doomed = set(bad)
    for node in reversed(part):
        if node.following and doomed.issuperset(node.following):
            doomed.add(node)
    return doomed


def _points(part: Part, doomed: Container[Node]) -> list[Point]:
    shortest: dict[Node, tuple[int, Turns]] = {part[0]: (0, ())}
    points: dict[tuple[str, float], Point] = {}
    for node in (node for node in part if node not in doomed):
        count, turns = shortest[node]
        for step in node.following:
            way = (count + 1, (turns, step)) if step.choice else (count, turns)
            if step not in doomed:
                shortest[step] = min(shortest.get(step, way), way, key=lambda each: each[0])
                continue
            point = points.get((step.outcome, step.time))
            if point is None or way[0] < len(point.turns):
                taken = list(nodes_of(way[1]))
                saving = tuple(other.outcome for other in node.following if other not in doomed)
                points[step.outcome, step.time] = Point(step.outcome, step.time, step.choice > 0, taken, saving)
    return list(points.values())


def _saved_by_deviating(part: Part, doomed: Container[Node]) -> bool:
    return any(node not in doomed and node.following[0] in doomed for node in part if node.following)


def _any_part_decides(ladder: Ladder, bad: Sequence[Container[Node]]) -> bool:
    """Whether a timeline meets the condition exactly when some part of it has a bad end."""
    good = {0}
    spoilt: set[int] = set()
    for layer, endings, own in zip(ladder.moves, ladder.endings, bad, strict=True):
        fine = {ending for node, ending in endings.items() if node not in own}
        spoilt = {following for rung in spoilt for following in layer[rung].values()}
        spoilt |= {following for rung in good for ending, following in layer[rung].items() if ending not in fine}
        good = {following for rung in good for ending, following in layer[rung].items() if ending in fine}
    return all(ladder.meets[rung] for rung in spoilt) and not any(ladder.meets[rung] for rung in good)
