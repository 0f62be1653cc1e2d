"""Finds the timeline that shows a finding, and reads from it where faults meet and when the harm begins."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from typing import Any

from whatelse.engine import replay
from whatelse.engine.replay import Replayed, timeline_id
from whatelse.engine.world import Saved, World
from whatelse.explain.condition import Condition
from whatelse.explain.cut_sets import Turns, nodes_of
from whatelse.explain.graph import Node, RunGraph, path
from whatelse.explain.ladder import Ending, Ladder
from whatelse.model.definition import element_of, prompt_of
from whatelse.review import timelines
from whatelse.review.open_run import OpenRun

_MOST_FAULTS_COMPARED = 4


class Witnesses:
    """Replays timelines of one run, all in one world."""

    def __init__(self, run: OpenRun) -> None:
        self._run = run

    @cached_property
    def _start(self) -> tuple[World, Saved]:
        world = self._run.new_world()
        return world, world.save()

    def _world(self) -> World:
        world, start = self._start
        world.rewind(start)
        return world

    def timeline(self, graph: RunGraph, turns: Sequence[Node]) -> str:
        """Return the id of the timeline that takes these nodes, and elsewhere the expected outcome."""
        if len(graph.parts) > 1:
            # Only a replay tells how the steps of different parts interleave.
            own = (part for part in graph.parts if not set(turns).isdisjoint(part))
            stretches = [node.id for part in own for node in path(part, turns)]
            return next(timelines.read(self._run, [stretches])).id
        position, deviations = 0, []
        for node in path(graph.parts[0], turns):
            deviations += [(position, node.choice)] if node.choice else []
            position += node.length
        return timeline_id(deviations)

    def meeting_place(self, timeline: str) -> str | None:
        """Return the element where a timeline's faults meet: the first to act otherwise than with any one less."""
        if not 0 < timeline.count("-") < _MOST_FAULTS_COMPARED:
            return None
        steps, prompts = list(replay.by_id(self._world(), timeline)), self._run.model.prompts
        faults = [(step.time, step.outcome) for step in steps if step.deviation]
        apart = [step for n in range(len(faults)) for step in self._with(Counter(faults[:n] + faults[n + 1 :]))]
        asked = {(step.time, prompt_of(step.outcome)) for step in apart}
        answered = {(step.time, step.outcome, step.sets) for step in apart}
        for step in steps:
            if (step.time, step.outcome, step.sets) not in answered and not prompts[prompt_of(step.outcome)].quiet:
                met = not step.deviation and (step.time, prompt_of(step.outcome)) in asked
                return element_of(step.outcome) if met else None
        return None

    def _with(self, faults: Counter[tuple[float, str]]) -> Iterator[Replayed]:
        world, step = self._world(), None
        while options := world.options:
            time = world.next_time / 1000
            choice = next((n for n in range(1, len(options)) if faults[time, options[n].name] > 0), 0)
            faults[time, options[choice].name] -= bool(choice)
            yield (step := replay.take(world, choice, step))

    def onset(self, timeline: str, condition: Condition) -> float:
        """Return the time from which a timeline's metrics so far meet a condition to the end."""
        world, columns = self._world(), [column.name for column in self._run.setup.columns]
        wanted = [columns.index(name) for name in condition.columns]
        count = sum(column <= max(wanted, default=0) for column in world.program.columns)

        def holds(time: int) -> bool:
            values = dict(zip(world.program.columns, world.measure(time, count), strict=False))
            return condition.holds_so_far([values.get(column, 0.0) for column in wanted])

        def last_clear(until: int, earlier: int) -> int:
            if until <= world.now or (holds(world.now) and holds(until)):
                return earlier
            if not holds(until):
                return until
            return world.now + bisect_left(range(world.now, until), True, key=holds) - 1

        clear = last_clear(world.next_time if world.options else world.end_time, world.now)
        for _ in replay.by_id(world, timeline):
            clear = last_clear(world.next_time if world.options else world.end_time, clear)
        return clear / 1000


_Way = tuple[float, Turns]


def likeliest(ladder: Ladder) -> list[Node] | None:
    """Return the deviations of the likeliest timeline that meets a condition, or None if none does."""
    rungs: dict[int, _Way] = {0: (1.0, ())}
    for part, endings, layer in zip(ladder.graph.parts, ladder.endings, ladder.moves, strict=True):
        ways: dict[Node, _Way] = {part[0]: (1.0, ())}
        own: dict[Ending, _Way] = {}
        for node in part:
            chance, turns = way = ways.pop(node)
            if node in endings:
                _keep(own, endings[node], way)
            for step in node.following:
                _keep(ways, step, (chance * step.weight, (turns, step) if step.choice else turns))
        earlier, rungs = rungs, {}
        for rung, (chance, turns) in earlier.items():
            for ending, following in layer[rung].items():
                _keep(rungs, following, (chance * own[ending][0], (turns, own[ending][1])))
    met = [way for rung, way in rungs.items() if ladder.meets[rung]]
    return list(nodes_of(max(met, key=lambda way: way[0])[1])) if met else None


def _keep(best: dict[Any, _Way], key: Hashable, way: _Way) -> None:
    if key not in best or way[0] > best[key][0]:
        best[key] = way
