"""Explores a whole run: splits it into parts, searches each within the limits, and weighs what was found."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from whatelse.collector import no_garbage_collection
from whatelse.engine import parts as splitting
from whatelse.engine.finding import Condition
from whatelse.engine.forecast import Forecast, estimate
from whatelse.engine.limits import MOST_STEPS, Limits, Watch
from whatelse.engine.program import Program
from whatelse.engine.search import Bounds, Graph, Search, StoppedError
from whatelse.engine.setup import Setup
from whatelse.engine.stretches import fold
from whatelse.engine.weights import Timelines, weigh
from whatelse.engine.workers import Workers, share_out
from whatelse.engine.world import World
from whatelse.progress import Progress

# A run this small is kept as one part, whose paths are simply its timelines.
_FEW_TIMELINES, _FEW_STEPS = 1_000, 50_000


@dataclass(frozen=True)
class Plan:
    """How to explore. Only `bounds` and `find` bear on the answer; `parts` is None to let the size decide."""

    bounds: Bounds = field(default_factory=Bounds)
    limits: Limits = field(default_factory=Limits)
    order: Literal["depth", "breadth"] = "depth"
    parts: bool | None = None
    workers: int = 1
    scheduler: str | None = None
    find: str | None = None


@dataclass(frozen=True)
class Exploration:
    """What was found. `stopped` says why not everything was, and `found` gives the deviations that met `find`."""

    timelines: Timelines
    graphs: list[Graph]
    has_probabilities: bool
    stopped: str | None = None
    found: list[tuple[int, int]] | None = None


def explore(setup: Setup, plan: Plan, progress: Progress | None = None, graphs: Sequence[Graph] = ()) -> Exploration:
    """Find and weigh the timelines of a run, going on from `graphs` if it was cut short before."""
    progress = progress or Progress()
    with no_garbage_collection():
        if plan.find:
            return _find(setup, plan, plan.find, progress)
        programs = _programs(setup, replace(plan, parts=len(graphs) > 1) if graphs else plan)
        earlier = graphs if len(graphs) == len(programs) else [None] * len(programs)
        searches = [Search(program, plan.bounds, graph) for program, graph in zip(programs, earlier, strict=True)]
        result = _weighed(searches, _search(searches, plan, progress))
        if plan.parts is None and len(searches) > 1 and not result.stopped and _is_small(result.timelines, searches):
            return explore(setup, Plan(plan.bounds, parts=False))
        return result


def forecast(setup: Setup, plan: Plan) -> Forecast:
    """Estimate the size of a run without making it."""
    with no_garbage_collection():
        return _forecast(_programs(setup, plan), plan)


def _programs(setup: Setup, plan: Plan) -> list[Program]:
    # A timeline's probability is a product over parts, so no part alone could tell what falls under a cutoff.
    whole = plan.parts is False or plan.bounds.cutoff or plan.find
    return [Program(setup, part) for part in ([setup.whole] if whole else splitting.split(setup))]


def _forecast(programs: Sequence[Program], plan: Plan) -> Forecast:
    *smaller, asked = estimate(programs, plan.bounds.deviations)
    most = plan.limits.steps or MOST_STEPS
    return Forecast(asked, tuple(smaller), len(programs), most, splitting.coupling(programs[0].setup))


def _search(searches: Sequence[Search], plan: Plan, progress: Progress) -> str | None:
    """Search until done, or return why not."""
    programs = [search.world.program for search in searches]
    watch = Watch(plan.limits, progress, lambda: progress.note(str(_forecast(programs, plan))))
    progress.stage("Exploring")
    for search in searches:
        search.check = watch
    try:
        # Every part gets its expected timeline first, since a run holds no timeline until each part has one.
        for search in searches:
            search.run(most_ways=1)
        if (plan.workers > 1 or plan.scheduler) and any(search.open for search in searches):
            share_out(searches, Workers(plan.workers, plan.scheduler), plan.order, watch, progress)
        for search in searches:
            search.run(plan.order)
    except StoppedError as stop:
        for search in searches:
            search.reopen()
        return str(stop) if any(search.open for search in searches) else None
    return None


def _weighed(searches: Sequence[Search], stopped: str | None) -> Exploration:
    setup, bounds = searches[0].world.program.setup, searches[0].bounds
    graphs = [search.graph for search in searches]
    has_probabilities = not setup.disabled and all(graph.has_probabilities for graph in graphs)
    folded = [(search.world.program, fold(search.graph, setup.model.subjects)) for search in searches]
    timelines = weigh(folded, bounds.deviations, has_probabilities, whole=not stopped and bounds == Bounds())
    return Exploration(timelines, graphs, has_probabilities, stopped)


def _is_small(timelines: Timelines, searches: Sequence[Search]) -> bool:
    length = sum(len(search.world.taken) for search in searches) or timelines.steps
    return timelines.count <= _FEW_TIMELINES and timelines.count * length <= _FEW_STEPS


def _find(setup: Setup, plan: Plan, text: str, progress: Progress) -> Exploration:
    condition = Condition(setup, text)
    search, found = Search(condition.program, plan.bounds), []

    def at_end(world: World) -> None:
        if condition.holds(world):
            found.append(list(world.deviations))
            raise StoppedError

    search.at_end = at_end
    stopped = _search([search], replace(plan, order="breadth", workers=1, scheduler=None), progress)
    if not found:
        return _weighed([search], stopped)
    alone = Search(Program(setup, setup.whole), Bounds())
    alone.check = Watch(plan.limits, progress)
    try:
        alone.follow_only(found[0])
    except StoppedError as stop:
        return _weighed([alone], str(stop))
    return replace(_weighed([alone], f"it found a timeline where {text}"), found=found[0])
