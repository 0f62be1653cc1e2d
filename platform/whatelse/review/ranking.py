"""Lists a run's timelines in the order of a final metric, across parts, without walking every path."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from whatelse.engine.world import fixed
from whatelse.review.open_run import OpenRun

_State = tuple[str, int, int]
"""A stretch about to be taken, the wanted subjects met so far (as bits), and the deviations used."""

_FINISHED: _State = ("", 0, 0)
_ROOM_FOR_DEVIATIONS = 32  # low bits of a score, so that among equals the fewest deviations come first


def ranked(
    run: OpenRun, metric: str | None = None, sign: int = 1, wanted: Sequence[str] = (), avoided: Sequence[str] = ()
) -> Iterator[list[str]]:
    """Yield timelines as their stretches, part after part: the largest `sign * metric` first, then fewest deviations.

    Cypher picks the stretches that pass the filters. Each then learns the best that can follow it, so that the
    next timeline is always one detour away from an earlier one.
    """
    numbers = run.model.numbers
    bits = {numbers[name]: 1 << place for place, name in enumerate(dict.fromkeys(wanted))}
    filters = {"with": list(bits), "without": [numbers[name] for name in avoided]}
    rows = run.query("timelines/filter", metric=metric, **filters)
    if not rows:
        return
    starts = [row["id"] for row in rows if not row["length"]]
    bound = run.stored.properties.get("deviations") if len(starts) > 1 else None
    moves = _moves(rows, starts, bits, bound, sign)
    best = {_FINISHED: 0}
    for state, (score, onward) in reversed(moves.items()):
        if scores := [best[following] for following in onward if following in best]:
            best[state] = score + max(scores)
    order = count()
    waiting: list[tuple[int, int, _State, Any]] = [(0, 0, (starts[0], 0, 0), None)] if (starts[0], 0, 0) in best else []
    while waiting:
        regret, _, state, trail = heapq.heappop(waiting)
        while state != _FINISHED:
            trail = state[0], trail
            state, *others = sorted((each for each in moves[state][1] if each in best), key=lambda each: -best[each])
            for other in others:
                heapq.heappush(waiting, (regret + best[state] - best[other], next(order), other, trail))
        yield _unwound(trail)


def _moves(
    rows: Sequence[dict[str, Any]], starts: Sequence[str], bits: dict[int, int], bound: int | None, sign: int
) -> dict[_State, tuple[int, list[_State]]]:
    """Return each state that can be reached, in order, with what its stretch scores and the states that follow."""
    places = {row["id"]: place for place, row in enumerate(rows)}
    arriving: dict[str, set[tuple[int, int]]] = defaultdict(set, {starts[0]: {(0, 0)}})
    moves = {}
    for row in rows:
        ends, deviates = row["final"] is not None, row["choice"] > 0
        score = (sign * fixed(row["final"]) << _ROOM_FOR_DEVIATIONS if ends else 0) - deviates
        meets = sum(bits[subject] for subject in row["meets"])
        following = starts[row["part"] : row["part"] + 1] if ends else places.keys() & row["following"]
        following = sorted(following, key=places.__getitem__)
        for met, used in arriving.pop(row["id"], ()):
            after = met | meets, used + (deviates and bound is not None)
            if after[1] <= (bound or 0):
                done = ends and not following and after[0] == (1 << len(bits)) - 1
                moves[row["id"], met, used] = score, [_FINISHED] if done else [(each, *after) for each in following]
                for each in following:
                    arriving[each].add(after)
    return moves


def _unwound(trail: Any) -> list[str]:
    stretches = []
    while trail:
        stretch, trail = trail
        stretches.append(stretch)
    return stretches[::-1]
