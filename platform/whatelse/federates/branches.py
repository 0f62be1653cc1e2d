"""Lets one simulator serve every timeline: by restoring it where it can save, and else by replaying its inputs."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from whatelse.engine.marks import mark
from whatelse.federates.outside import Outside
from whatelse.federates.protocol import Change, Federate, Message, Traffic

_MOST_REMEMBERED = 500_000  # messages, in the answers that are kept


@dataclass(frozen=True, slots=True, eq=False)
class Point:
    """A federate just after a step. It has what was `saved`, or else the point `before` it to be replayed from."""

    mark: int
    time: float
    inputs: Sequence[Change | Traffic]
    answers: Sequence[Message]
    saved: Any
    before: "Point | None"


class Branches:
    """Steps a federate from any point that it has ever been at. The point before the first step is None."""

    def __init__(self, name: str, make: Callable[[], Federate]) -> None:
        self._name, self._make = name, make
        self._federate: Federate | None = None
        self._at: Point | None = None
        self._remembered: OrderedDict[int, Point] = OrderedDict()
        self._size = 0
        self._lock = threading.RLock()

    def step(self, point: Point | None, time: float, inputs: Sequence[Change | Traffic]) -> Point:
        key = mark(self._name, point and point.mark, time, inputs)
        with self._lock:
            if key in self._remembered:
                self._remembered.move_to_end(key)
                return self._remembered[key]
            try:
                federate = self.bring_to(point)
                answers, saved = tuple(federate.step(time, inputs)), federate.save()
            except BaseException:
                self.close()  # it may have stopped halfway
                raise
            if saved is None:
                self._at = Point(key, time, inputs, answers, None, point)
            else:
                # Histories that end in the same state are one, so their timelines can share a future.
                self._at = Point(mark(self._name, time, saved), time, (), answers, saved, None)
            self._remember(key, self._at)
            return self._at

    def bring_to(self, point: Point | None) -> Federate:
        """Return the federate, standing at a point."""
        route, here = [], self._at if self._federate else None
        while point and point.saved is None and not (here and point.mark == here.mark):
            route.append(point)
            point = point.before
        if self._federate is None or (here and not point):
            self._federate = self._fresh()
        if point and not (here and point.mark == here.mark):
            self._federate.restore(point.saved)
        for past in reversed(route):
            list(self._federate.step(past.time, past.inputs))
        self._at = route[0] if route else point
        return self._federate

    def close(self) -> None:
        with self._lock:
            federate, self._federate, self._at = self._federate, None, None
            if federate:
                federate.close()

    def _fresh(self) -> Federate:
        if isinstance(self._federate, Outside) and self._federate.restarts:
            self._federate.start()
            return self._federate
        self.close()
        return self._make()

    def _remember(self, key: int, point: Point) -> None:
        self._remembered[key] = point
        self._size += _size(point)
        while self._size > _MOST_REMEMBERED:
            self._size -= _size(self._remembered.popitem(last=False)[1])


def _size(point: Point) -> int:
    return 20 + len(point.answers)
