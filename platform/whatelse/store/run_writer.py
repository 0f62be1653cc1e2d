"""Stores the timelines of a run, in batches. The run shows only once its last transaction is through."""

import json
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from math import fsum

from whatelse.engine.replay import Replayed, walk
from whatelse.engine.search import End
from whatelse.engine.setup import Setup
from whatelse.engine.stretches import Stretch
from whatelse.engine.weights import LARGEST_EXACT, ExactSubset, Timelines, WeighedPart
from whatelse.engine.world import ONE
from whatelse.errors import WhatelseError
from whatelse.model.values import digits
from whatelse.progress import Progress
from whatelse.store import unfinished
from whatelse.store.batches import ROWS_IN_A_BATCH, write_batches, write_rows
from whatelse.store.database import Database, Query, Row
from whatelse.store.versions import Version, located, versions_of

_SECONDS_BETWEEN_RENEWALS = 600
_SNAPSHOT_PIECE = 8 * 2**20
_encode = json.JSONEncoder(ensure_ascii=False).encode


class RunWriter:
    """Writes a run under the hidden node `node`: first its steps, then their links and weights, and last its name."""

    def __init__(self, database: Database, version: Version, setup: Setup, node: str, progress: Progress) -> None:
        self._database, self._version, self._setup, self._node = database, version, setup, node
        self._progress = progress
        self._metrics = list(setup.model.metrics)
        self._renewed = time.time()
        if version not in versions_of(database, version.model):
            raise WhatelseError(f"{version.model} was deleted while this run was made")
        self._subjects: list[str] = database.query("runs/subject_ids", **located(version))[0]["ids"]
        self._parts: list[str] = []
        self.stored: dict[Stretch, str] = {}

    def write_steps(self, timelines: Timelines) -> None:
        """Store the steps. If asked to stop, `stored` ends up with only some of the stretches, as whole timelines."""
        self._progress.stage("Storing", timelines.steps)
        parts = ({"number": n, "elements": _own_elements(part)} for n, part in enumerate(timelines.parts, 1))
        self._parts = write_rows(self._database, "runs/write_parts", parts, run=self._node)
        order: list[Stretch] = []
        ids = write_batches(self._database, "runs/write_steps", self._step_batches(timelines.parts, order))
        self.stored = dict(zip(order, ids, strict=True))

    def _step_batches(self, parts: Sequence[WeighedPart], order: list[Stretch]) -> Iterator[Row]:
        rows: list[Row] = []
        steps: list[Replayed] = []
        for part, node in zip(parts, self._parts, strict=True):
            for stretch, more in walk(part.program, part.stretches, lambda: self._progress.stop_requested):
                if len(steps) + len(rows) >= ROWS_IN_A_BATCH:
                    yield self._batch(rows, steps)
                    rows, steps = [], []
                order.append(stretch)
                properties = {"_length": len(more), "_choice": stretch.choice} | spread(more)
                rows.append({"part": node, "from": len(steps), "to": len(steps) + len(more), "properties": properties})
                steps += more
        if rows:
            yield self._batch(rows, steps)

    def _batch(self, rows: list[Row], steps: list[Replayed]) -> Row:
        """Steps of different timelines are often alike, so each kind is sent once."""
        self._progress.advance(len(steps))
        self._go_on()
        kinds = {step: place for place, step in enumerate(dict.fromkeys(steps))}
        numbers = self._setup.model.numbers
        described = [(self._subjects[numbers[step.outcome]], self._step(step)) for step in kinds]
        return {"rows": rows, "kinds": described, "steps": list(map(kinds.__getitem__, steps))}

    def _go_on(self) -> None:
        """After a long pause, as when a laptop has slept, the nodes so far may be gone."""
        if time.time() - self._renewed > _SECONDS_BETWEEN_RENEWALS:
            unfinished.renew(self._database.query, self._node)
            self._renewed = time.time()

    def _step(self, step: Replayed) -> Row:
        row: Row = dict(zip(self._metrics, step.metrics, strict=True), time=step.time, outcome=step.outcome)
        if step.sets:
            row["sets"] = _encode(step.states)
        if step.deviation:
            row["deviation"] = True
        if step.chance is not None:
            row["probability"] = step.chance
        return row

    def write_weights(self, timelines: Timelines) -> None:
        """Link the stored stretches to one another and to their ends, weigh them, and tally every subset."""
        self._progress.stage("Linking and tallying")
        self._go_on()
        database, parts = self._database, list(zip(timelines.parts, self._parts, strict=True))
        ends = {(node, s.end): part for part, node in parts for s in part.stretches if s.end}
        rows = ((node, self._end(end, part)) for (node, end), part in ends.items())
        end_ids = dict(zip(ends, write_rows(database, "runs/write_ends", rows), strict=True))
        links = (
            (
                self.stored[s],
                [end_ids[node, s.end]] if s.end else [self.stored[f] for f in s.following],
                _weights(s, part),
            )
            for part, node in parts
            for s in part.stretches
        )
        write_rows(database, "runs/write_links", links)
        columns = [
            {"name": name, "_column": n, "_tallied": n < self._setup.tallied} | asdict(summary)
            for n, (name, summary) in enumerate(timelines.metrics.items())
        ]
        totals = [(node, _unit(part)(part.total)) for part, node in parts]
        database.query("runs/write_summaries", run=self._node, columns=columns, totals=totals, **located(self._version))
        exact = {str(subject): _exact(subset) for part, _ in parts for subject, subset in part.exact.items()}
        database.query("subsets/tally", run=self._node, subjects=self._subjects, exact=exact)

    def _end(self, end: End, part: WeighedPart) -> Row:
        names = (self._setup.columns[column].name for column in part.program.columns)
        return {**dict(zip(names, end.finals, strict=True)), "time": end.time / 1000}

    def finish(self, properties: Row, snapshot: bytes = b"") -> None:
        """Make the run visible, in place of any earlier one with its id."""
        for number, start in enumerate(range(0, len(snapshot), _SNAPSHOT_PIECE)):
            piece = snapshot[start : start + _SNAPSHOT_PIECE]
            self._database.query("runs/write_snapshot", run=self._node, number=number, data=piece)

        def publish(query: Query) -> list[Row]:
            unfinished.renew(query, self._node)
            replaced = query("runs/hide", run=properties["id"], owner=unfinished.owner())
            if not query("runs/publish", run=self._node, properties=properties, **located(self._version)):
                raise WhatelseError(f"{self._version.model} was deleted while this run was made")
            return replaced

        for row in self._database.together(publish):
            unfinished.delete(self._database, "_UnfinishedRun", row["id"])


def _own_elements(part: WeighedPart) -> list[str]:
    return [name for name in part.program.part.elements if name not in part.program.part.borrowed]


def spread(steps: Sequence[Replayed]) -> Row:
    """Each metric's mean over the steps and its squared distance from that, from which `flat` is had by sums."""
    centres, squares = [], []
    for values in zip(*[step.metrics for step in steps], strict=True):
        level = min(values) == max(values)
        centres.append(centre := values[0] if level else fsum(values) / len(values))
        squares.append(0.0 if level else fsum([(value - centre) * (value - centre) for value in values]))
    return {"_centres": centres, "_squares": squares}


def _unit(part: WeighedPart) -> Callable[[int], float]:
    """Weights are counts while floats can hold them exactly, and beyond that shares."""
    return float if part.total <= LARGEST_EXACT else part.total.__rtruediv__


def _weights(stretch: Stretch, part: WeighedPart) -> Row:
    unit, ways = _unit(part), stretch.ways_out
    return {
        "_number": stretch.number,
        "_subjects": list(stretch.firsts),
        "_firsts": [unit(first * ways) for first in stretch.firsts.values()],
        "_means": [total / (ways * ONE) for total in stretch.sums],
    }


def _exact(subset: ExactSubset) -> Row:
    return {"share": subset.share, "means": subset.means, "rest": subset.means_of_rest} | (
        {"timelines": digits(subset.timelines)} if subset.share < 1e-290 else {}
    )
