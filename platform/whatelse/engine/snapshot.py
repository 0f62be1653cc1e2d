"""Turns the graphs of an unfinished run into bytes and back, so that it can be resumed."""

import json
import zlib
from collections.abc import Sequence
from typing import Any

from whatelse.engine.search import End, Graph, Segment

_FORMAT = 1  # raise it whenever hashes or parts change their meaning


def dump(graphs: Sequence[Graph]) -> bytes:
    """Return the graphs as compressed JSON, which unlike a pickle is safe to read from a shared database."""
    parts = [(list(g.ways.items()), list(g.ends.items()), list(g.chances.items()), g.has_probabilities) for g in graphs]
    return zlib.compress(json.dumps([_FORMAT, parts], separators=(",", ":")).encode(), 1)


def load(data: bytes) -> list[Graph]:
    """Return the graphs; none if another release wrote them, so that the search starts afresh."""
    version, parts = json.loads(zlib.decompress(data))
    return [_graph(*part) for part in parts] if version == _FORMAT else []


def _graph(ways: Any, ends: Any, chances: Any, has_probabilities: bool) -> Graph:
    def segment(data: Any) -> Segment | None:
        return (tuple(data[0]), data[1], data[2]) if data else None

    return Graph(
        {key: list(map(segment, segments)) for key, segments in ways},
        {key: End(time, deviations, tuple(finals)) for key, (time, deviations, finals) in ends},
        {key: tuple(each) for key, each in chances},
        has_probabilities,
    )
