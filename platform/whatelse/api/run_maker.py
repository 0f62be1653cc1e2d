"""Makes a run: explores it, stores it, and if it is cut short keeps what it needs to be resumed."""

import json
import time
from collections.abc import Sequence
from dataclasses import dataclass

from whatelse.collector import no_garbage_collection
from whatelse.engine import snapshot
from whatelse.engine.explore import Plan, explore
from whatelse.engine.parts import coupling
from whatelse.engine.replay import timeline_id
from whatelse.engine.search import Graph
from whatelse.engine.setup import Setup
from whatelse.engine.stretches import only
from whatelse.engine.weights import weigh
from whatelse.errors import InputError
from whatelse.model.data import piece_to_data
from whatelse.model.document import Document
from whatelse.model.values import digits
from whatelse.progress import Progress
from whatelse.store.database import Database, Row
from whatelse.store.model_reader import read_source
from whatelse.store.run_writer import RunWriter
from whatelse.store.unfinished import unfinished
from whatelse.store.versions import Version

_STEPS_WORTH_SPLITTING = 10_000


@dataclass(frozen=True)
class Job:
    """A run to make. `graphs` hold what an earlier try found, and `settings` the changes to its scenario."""

    version: Version
    setup: Setup
    plan: Plan
    author: str
    settings: str
    id: str
    graphs: Sequence[Graph] = ()


def make_run(database: Database, job: Job, progress: Progress, source: Document | None = None) -> None:
    """Explore and store. A fault in the model is raised with its file and line, and nothing is stored."""
    try:
        with no_garbage_collection():
            _make(database, job, progress)
    except InputError as error:
        if not any(problem.place for problem in error.problems):
            raise
        raise (source or read_source(database, job.version)).error(error.problems) from None
    finally:
        job.setup.close()


def _make(database: Database, job: Job, progress: Progress) -> None:
    began, bounds = time.perf_counter(), job.plan.bounds
    found = explore(job.setup, job.plan, progress, job.graphs)
    explored, timelines, stopped = time.perf_counter(), found.timelines, found.stopped
    if progress.stop_requested:
        progress.stop_requested = False
        progress.note("Storing what was found. Interrupt again to store less of it.")
    with unfinished(database, "_UnfinishedRun") as node:
        writer = RunWriter(database, job.version, job.setup, node, progress)
        writer.write_steps(timelines)
        if len(writer.stored) < sum(len(part.stretches) for part in timelines.parts):
            stopped = stopped or "it was interrupted"
            kept = [(part.program, only(part.stretches, writer.stored)) for part in timelines.parts]
            timelines = weigh(kept, bounds.deviations, found.has_probabilities, whole=False)
        writer.write_weights(timelines)
        resumable = bool(stopped) and not job.plan.find
        one_large_part = len(found.graphs) == 1 and job.plan.parts is None and timelines.steps > _STEPS_WORTH_SPLITTING
        properties: Row = {
            "timelines": digits(timelines.count),
            "steps": timelines.steps,
            "parts": len(timelines.parts),
            "complete": not stopped,
            "stopped": stopped,
            "_has_probabilities": found.has_probabilities,
            "found": None if found.found is None else timeline_id(found.found),
            "left_out": None if timelines.probability is None else max(round(1 - timelines.probability, 15), 0.0),
            "coupling": coupling(job.setup) if one_large_part else None,
            "seconds_explore": explored - began,
            "seconds_store": time.perf_counter() - explored,
        }
        writer.finish(properties | asked_of(job), snapshot.dump(found.graphs) if resumable else b"")


def asked_of(job: Job) -> Row:
    return {
        "id": job.id,
        "scenario": job.setup.scenario_name,
        "author": job.author,
        "settings": job.settings or None,
        "deviations": job.plan.bounds.deviations,
        "cutoff": job.plan.bounds.cutoff,
        "find": job.plan.find,
        "_scenario": json.dumps(piece_to_data(job.setup.scenario)),
    }
