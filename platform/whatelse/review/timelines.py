"""Reads whole timelines: from the graph in a run of one part, and in a run of several by replaying their choices."""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from whatelse.engine import replay
from whatelse.engine.replay import Replayed, timeline_id
from whatelse.engine.world import World
from whatelse.errors import InputError
from whatelse.model.timeline import Step, Timeline
from whatelse.review.open_run import OpenRun
from whatelse.review.ranking import ranked
from whatelse.store.database import Row

_AT_A_TIME = 50


def select(
    run: OpenRun, metric: str | None, sign: int, most: int, wanted: Sequence[str] = (), avoided: Sequence[str] = ()
) -> list[Timeline]:
    """Return the timelines with the largest `sign * metric` that have every wanted subject and no avoided one."""
    return list(read(run, islice(ranked(run, metric, sign, wanted, avoided), most)))


def read(run: OpenRun, paths: Iterable[Sequence[str]]) -> Iterator[Timeline]:
    """Yield the timeline that each list of stretches makes."""
    paths, known = iter(paths), dict[str, Row]()
    world = run.new_world() if run.stored.properties["parts"] > 1 else None
    start = world.save() if world else ()
    while batch := list(islice(paths, _AT_A_TIME)):
        if missing := list({stretch for path in batch for stretch in path} - known.keys()):
            known |= {row["id"]: row for row in run.database.query("timelines/steps", stretches=missing)}
        for path in batch:
            rows = [known[stretch] for stretch in path]
            if world is None:
                yield _stored(run, rows)
                continue
            world.rewind(start)
            yield replayed(world, replay.along(world, [step["outcome"] for row in rows for step in row["steps"]]))


def by_id(run: OpenRun, identity: str) -> Timeline:
    """Return the timeline with this id."""
    world, bound = run.new_world(), run.stored.properties.get("deviations")
    timeline = replayed(world, replay.by_id(world, identity))
    if bound is not None and timeline.deviations > bound:
        raise InputError(f'this run has no timeline "{identity}": it holds those with at most {bound} deviations')
    return timeline


def replayed(world: World, steps: Iterable[Replayed]) -> Timeline:
    """Return the timeline of a world, once it has taken these steps to its end."""
    names = world.program.setup.model.metrics
    taken = tuple(
        Step(s.time, s.outcome, s.deviation, s.states, dict(zip(names, s.metrics, strict=True))) for s in steps
    )
    return Timeline(timeline_id(world.deviations), len(world.deviations), world.finals(), world.end_time / 1000, taken)


def _stored(run: OpenRun, rows: Sequence[Row]) -> Timeline:
    steps: list[Step] = []
    deviations = []
    for row in rows:
        if row["choice"]:
            deviations.append((len(steps), row["choice"]))
        for step in row["steps"]:
            metrics = {name: step[name] for name in run.model.metrics}
            sets = json.loads(step["sets"]) if "sets" in step else {}
            steps.append(Step(step["time"], step["outcome"], "deviation" in step, sets, metrics))
    end = rows[-1]["end"] if rows else {"time": run.setup.start / 1000}
    finals = {column.name: end.get(column.name, 0.0) for column in run.setup.columns}
    return Timeline(timeline_id(deviations), len(deviations), finals, end["time"], tuple(steps))
