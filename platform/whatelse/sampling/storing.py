"""Stores some timelines of a sample as a tree, in the schema of any run, and opens such a run again."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace

from whatelse.engine.program import Program
from whatelse.engine.replay import Replayed, take
from whatelse.engine.search import End
from whatelse.engine.setup import Setup
from whatelse.engine.stretches import LONGEST, Stretch
from whatelse.engine.weights import WeighedPart, weigh
from whatelse.engine.world import World
from whatelse.progress import Progress
from whatelse.review.open_run import OpenRun
from whatelse.sampling.drawing import DrawingWorld, Rules
from whatelse.sampling.results import Estimate, Sample
from whatelse.sampling.sampler import Choices
from whatelse.store.batches import ROWS_IN_A_BATCH
from whatelse.store.database import Database, Row
from whatelse.store.run_writer import RunWriter, spread
from whatelse.store.versions import Version


class OpenSample(OpenRun):
    """A stored sample, whose timelines can be replayed with their drawn delays and their levels of detail."""

    def new_world(self) -> World:
        return DrawingWorld(self._program, Rules(**json.loads(self.stored.properties["_rules"])))


@dataclass(slots=True)
class _Node:
    """A step that some timelines share, with what follows it by choice."""

    step: Replayed | None = None
    following: dict[int, "_Node"] = field(default_factory=dict)
    end: End | None = None


class SampleWriter(RunWriter):
    """Writes steps that are known already, since a plain world could not replay them."""

    def __init__(self, database: Database, version: Version, setup: Setup, node: str, progress: Progress) -> None:
        super().__init__(database, version, setup, node, progress)
        self._steps: dict[Stretch, list[Replayed]] = {}

    def write(self, sample: Sample) -> Row:
        """Store the kept timelines and the estimates, and return the run's properties that follow from them."""
        program = Program(self._setup, self._setup.whole)
        if sample.kept:
            self._fold(_tree(DrawingWorld(program, sample.rules), sample.kept))
        timelines = weigh([(program, list(self._steps))], None, has_probabilities=False, whole=False)
        metrics = {name: replace(m, expected=sample.metrics[name].expected) for name, m in timelines.metrics.items()}
        timelines = replace(timelines, metrics=metrics)
        self.write_steps(timelines)
        self.write_weights(timelines)
        estimates = {"metrics": _plain(sample.metrics), "end_states": _plain(sample.end_states)}
        return {
            "timelines": str(timelines.count),
            "steps": timelines.steps,
            "parts": len(timelines.parts),
            "sampled": sample.runs,
            "learning": sample.learning,
            "_estimates": json.dumps(estimates | {"level_measures": sample.level_measures}),
            "_rules": json.dumps(asdict(sample.rules)),
            "_suggestions": json.dumps(sample.suggestions),
        }

    def _step_batches(self, parts: Sequence[WeighedPart], order: list[Stretch]) -> Iterator[Row]:
        rows: list[Row] = []
        steps: list[Replayed] = []
        for stretch, more in self._steps.items():
            order.append(stretch)
            properties = {"_length": len(more), "_choice": stretch.choice} | spread(more)
            span = {"from": len(steps), "to": len(steps) + len(more)}
            rows.append({"part": self._parts[0], "properties": properties} | span)
            steps += more
            if len(steps) + len(rows) >= ROWS_IN_A_BATCH or len(order) == len(self._steps):
                yield self._batch(rows, steps)
                rows, steps = [], []

    def _fold(self, root: _Node) -> None:
        """Cut the tree into stretches, each before those that follow it."""
        numbers = self._setup.model.numbers
        waiting: list[tuple[_Node, int, list[Stretch]]] = [(root, 0, [])]
        while waiting:
            node, choice, fellows = waiting.pop()
            steps = [node.step] if node.step else []
            while 0 < len(steps) < LONGEST and node.following.keys() == {0}:
                node = node.following[0]
                steps += [node.step] if node.step else []
            following: list[Stretch] = []
            outcomes = [numbers[step.outcome] for step in steps]
            fellows.append(Stretch(outcomes, choice, following=following, end=node.end, number=len(self._steps)))
            self._steps[fellows[-1]] = steps
            waiting += [(node.following[each], each, following) for each in sorted(node.following, reverse=True)]


def _tree(world: DrawingWorld, timelines: Sequence[Choices]) -> _Node:
    root, start = _Node(), world.save()
    for deviations in timelines:
        world.rewind(start)
        node, choices = root, dict(deviations)
        while world.options:
            choice = choices.get(len(world.taken), 0)
            node = node.following.setdefault(choice, _Node(take(world, choice, node.step)))
        node.end = End(world.end_time, 0, tuple(world.measure(world.end_time)))
    return root


def _plain(estimates: dict[str, Estimate]) -> Row:
    return {name: asdict(estimate) for name, estimate in estimates.items()}
