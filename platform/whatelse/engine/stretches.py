"""Folds a search's graph into stretches: runs of steps with no branch and no join inside."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import dataclass, field

from whatelse.engine import faults
from whatelse.engine.search import START, End, Graph, Key

LONGEST = 2_000  # steps, so that a stretch fits in one batch when it is stored


@dataclass(slots=True, eq=False)
class Stretch:
    """Steps that always come together. Only the first can be a deviation, and then `choice` is not 0.

    The weights are whole numbers of timelines: `firsts` says, for each subject, how many ways lead here without
    having met it; `ways_out` how many lead on to an end; and `sums` what those end with, in fixed point.
    """

    outcomes: Sequence[int]
    choice: int = 0
    chance: float = 1.0
    following: Sequence["Stretch"] = ()
    end: End | None = None
    number: int = 0
    ways_in: int = 0
    ways_out: int = 0
    sums: Sequence[int] = ()
    firsts: dict[int, int] = field(default_factory=dict)


def fold(graph: Graph, subjects: Sequence[str]) -> list[Stretch]:
    """Return the stretches that lie on a whole timeline, each before those that follow it.

    The first is where all timelines begin, and has no steps. There are none if no timeline reached its end.
    """
    ways, ends = graph.ways, graph.ends
    arrivals = Counter([segment[1] for segments in ways.values() for segment in segments if segment])
    leaving: dict[Key, list[Stretch]] = {}
    order: list[Stretch] = []
    # Depth first without recursion: a junction is opened, and closed once everything after it is.
    opened: dict[Key, list[tuple[Stretch, Key]]] = {}
    waiting = [(START, False)]
    while waiting:
        key, closing = waiting.pop()
        if closing:
            leaving[key] = kept = []
            for stretch, reached in opened.pop(key):
                stretch.end, stretch.following = ends.get(reached), leaving.get(reached, ())
                if stretch.end or stretch.following:
                    order += _cut(stretch) if len(stretch.outcomes) > LONGEST else (stretch,)
                    kept.append(stretch)
        elif key in opened:
            path = list(opened)[list(opened).index(key) :]
            turns = zip(path, [*path[1:], key], strict=True)
            loop = [next(s.outcomes for s, reached in opened[here] if reached == there) for here, there in turns]
            raise faults.endless_loop([subjects[n] for outcomes in loop for n in outcomes], "it can repeat for ever")
        elif key not in leaving:
            waiting.append((key, True))
            opened[key] = found = []
            chances = graph.chances.get(key)
            for choice, segment in enumerate(ways[key]):
                if segment is None:
                    continue
                outcomes, reached, chance = list(segment[0]), segment[1], segment[2]
                onward = ways.get(reached)
                while key != START and onward and len(onward) == 1 and arrivals[reached] == 1 and onward[0]:
                    outcomes += onward[0][0]
                    reached, chance = onward[0][1], chance * onward[0][2]
                    onward = ways.get(reached)
                found.append((Stretch(outcomes, choice, chance * chances[choice] if chances else chance), reached))
                if onward:
                    waiting.append((reached, False))
    if order and order[-1].outcomes:
        order.append(Stretch((), following=[order[-1]]))
    order.reverse()
    for number, stretch in enumerate(order):
        stretch.number = number
    return order


def _cut(stretch: Stretch) -> list[Stretch]:
    """Shorten a stretch to its first piece, and return all its pieces, last first."""
    pieces = []
    while len(stretch.outcomes) > LONGEST:
        assert isinstance(stretch.outcomes, list)
        pieces.append(Stretch(stretch.outcomes[-LONGEST:], following=stretch.following, end=stretch.end))
        del stretch.outcomes[-LONGEST:]
        stretch.following, stretch.end = pieces[-1:], None
    return [*pieces, stretch]


def only(stretches: Sequence[Stretch], kept: Container[Stretch]) -> list[Stretch]:
    """Return some of a part's stretches, which must make whole timelines, cut loose from the others."""
    order = [stretch for stretch in stretches if stretch in kept]
    for number, stretch in enumerate(order):
        stretch.number, stretch.following = number, [each for each in stretch.following if each in kept]
    return order
