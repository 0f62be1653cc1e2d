"""Shares the open ways of a run among worker processes, on this machine or on a Dask cluster."""

import pickle
import signal
import threading
import uuid
import zlib
from collections import deque
from collections.abc import Callable, Sequence
from concurrent import futures
from dataclasses import dataclass, field, replace
from importlib.metadata import version
from typing import Any

from whatelse.collector import no_garbage_collection
from whatelse.engine.limits import Watch, check_length
from whatelse.engine.program import Program
from whatelse.engine.search import LEFT_OUT, START, End, Key, Search, Segment, StoppedError, Way
from whatelse.engine.world import World
from whatelse.errors import InputError, WhatelseError
from whatelse.progress import Progress

_STEPS_IN_A_JOB = 60_000
_MOST_WAYS_IN_A_JOB = 2_000
_MOST_DEATHS = 5


@dataclass
class Share:
    """Open ways of one part, with the routes that lead to them."""

    part: int
    ways: list[Way]
    came_from: dict[Key, tuple[Key, int, int]]
    widths: dict[Key, int]
    chances: dict[Key, tuple[float, ...]]


@dataclass
class Found:
    """What a worker adds to one part's graph."""

    segments: list[tuple[Key, int, Segment]]
    widths: dict[Key, int]
    ends: dict[Key, End]
    chances: dict[Key, tuple[float, ...]]
    has_probabilities: bool


@dataclass
class Workers:
    """Where to explore: `count` processes here, or the workers of the Dask scheduler at `scheduler`."""

    count: int = 1
    scheduler: str | None = None
    _client: Any = field(default=None, init=False)

    def start(self) -> futures.Executor:
        if self.scheduler:
            return self._connect(self.scheduler)
        from loky import ProcessPoolExecutor

        # Ctrl-C reaches the whole process group, and is for the coordinator alone to act on.
        executor: futures.Executor = ProcessPoolExecutor(
            self.count, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN)
        )
        return executor

    def _connect(self, address: str) -> futures.Executor:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('--scheduler needs Dask; run pip install ".[cluster]" in whatelse\'s folder') from None
        try:
            self._client = self._client or Client(address, timeout=10, set_as_default=False)
            self._client.wait_for_workers(1, timeout=30)
        except (OSError, ValueError) as error:
            raise WhatelseError(f"No Dask scheduler with a worker answers at {address}: {error}") from None
        self.count = sum(self._client.nthreads().values())
        executor: futures.Executor = self._client.get_executor(pure=False)
        return executor

    def members(self) -> set[str]:
        """The cluster's workers. Dask redoes a dead one's work by itself, so this is the only way to notice."""
        return set(self._client.nthreads()) if self._client else set()

    def failures(self) -> tuple[type[BaseException], ...]:
        """What Dask raises once its scheduler is gone, or a job has killed one worker after another."""
        if not self._client:
            return ()
        from distributed import KilledWorker

        return KilledWorker, futures.CancelledError, OSError

    def stop(self, executor: Any) -> None:
        if self._client:
            executor.shutdown(wait=False)
            self._client.close()
            self._client = None
        else:
            executor.shutdown(wait=False, kill_workers=True)


def share_out(searches: Sequence[Search], workers: Workers, order: str, watch: Watch, progress: Progress) -> None:
    """Have workers follow all open ways, and unite what they find with the searches' graphs."""
    setup, bounds = searches[0].world.program.setup, searches[0].bounds
    parts = [search.world.program.part for search in searches]
    run = uuid.uuid4().hex, version("whatelse"), zlib.compress(pickle.dumps((replace(setup), parts, bounds)), 1)
    waiting = deque(number for number, search in enumerate(searches) if search.open)
    running: dict[futures.Future[Any], list[Share]] = {}
    executor, deaths, size = workers.start(), 0, 1
    members = workers.members()
    try:
        while waiting or running:
            try:
                while waiting and len(running) < 2 * workers.count:
                    job = _next_job(searches, waiting, size, order)
                    running[_submit(executor, run, job)] = job
                done, _ = futures.wait(running, timeout=0.2, return_when=futures.FIRST_COMPLETED)
                for future in done:
                    found, steps = future.result()
                    job = running.pop(future)
                    _take_back(searches, waiting, job, found)
                    sent = sum(len(share.ways) for share in job)
                    size = max(1, min(_MOST_WAYS_IN_A_JOB, 2 * size, sent * _STEPS_IN_A_JOB // (2 * steps + 1)))
                    watch(steps)
                watch(0)
                for address in members - (members := workers.members()):
                    progress.note(f"The worker at {address} died. Its work is being redone.")
            except futures.BrokenExecutor:
                if (deaths := deaths + 1) > _MOST_DEATHS:
                    raise StoppedError(f"its workers died {deaths} times") from None
                progress.note("A worker died. Its work is being redone.")
                for job in running.values():
                    _take_back(searches, waiting, job, [])
                running.clear()
                workers.stop(executor)
                executor = workers.start()
            except workers.failures() as error:
                raise StoppedError(f"its cluster failed ({type(error).__name__})") from None
    finally:
        workers.stop(executor)


def _submit(executor: futures.Executor, *arguments: Any) -> futures.Future[Any]:
    try:
        return executor.submit(work, *arguments)
    except futures.BrokenExecutor as error:
        failed: futures.Future[Any] = futures.Future()
        failed.set_exception(error)
        return failed


def _next_job(searches: Sequence[Search], waiting: deque[int], size: int, order: str) -> list[Share]:
    job = []
    while waiting and size > 0:
        search = searches[waiting[0]]
        # The oldest ways lead to the largest subtrees, which are the ones worth sending.
        ways = [search.open.popleft() for _ in range(min(size, len(search.open)))]
        routes = {}
        for key, _ in ways:
            while key != START and key not in routes:
                routes[key] = search.came_from[key]
                key = routes[key][0]
        widths = {key: len(search.graph.ways[key]) for key, _ in ways}
        chances = {key: search.graph.chances[key] for key in widths.keys() & search.graph.chances.keys()}
        job.append(Share(waiting[0], ways[::-1] if order == "breadth" else ways, routes, widths, chances))
        size -= len(ways)
        if not search.open:
            waiting.popleft()
    return job


def _take_back(searches: Sequence[Search], waiting: deque[int], job: list[Share], found: list[Found]) -> None:
    for index, share in enumerate(job):
        search = searches[share.part]
        idle, ways = not search.open, search.graph.ways
        new = _unite(search, found[index]) if index < len(found) else []
        candidates = [*share.ways, *((key, choice) for key in new for choice in range(len(ways[key])))]
        search.open.extend(way for way in candidates if ways[way[0]][way[1]] is None)
        if idle and search.open:
            waiting.append(share.part)


def _unite(search: Search, found: Found) -> list[Key]:
    """Add a worker's findings to a graph, and return the junctions that were new to it."""
    graph, ways, widths, new = search.graph, search.graph.ways, found.widths, []
    for key, choice, segment in found.segments:
        ways[key][choice] = segment
        if (reached := segment[1]) in widths and reached not in ways:
            ways[reached] = [None] * widths[reached]
            search.came_from[reached] = key, choice, len(segment[0])
            new.append(reached)
    graph.ends |= found.ends
    graph.chances |= found.chances
    graph.has_probabilities &= found.has_probabilities
    return new


class _Memory(threading.local):
    """What a worker keeps between the jobs of one run, so that it never follows the same way twice."""

    run = ""
    search_of: Callable[[int], Search]


_memory = _Memory()


def work(run: tuple[str, str, bytes], job: list[Share]) -> tuple[list[Found], int]:
    """In a worker: follow some open ways for a while, and return what was found and in how many steps."""
    if _memory.run != run[0]:
        if run[1] != (own := version("whatelse")):  # Dask compares the versions of its own packages only
            raise WhatelseError(f"A worker has whatelse {own}, and this is {run[1]}; give them all the same")
        setup, parts, bounds = pickle.loads(zlib.decompress(run[2]))
        searches: dict[int, Search] = {}
        _memory.run = run[0]
        _memory.search_of = lambda n: (
            searches.get(n) or searches.setdefault(n, Search(Program(setup, parts[n]), bounds))
        )
    steps, found = 0, []

    def check(more: int, world: World) -> None:
        nonlocal steps
        steps += more
        check_length(world)
        if steps > _STEPS_IN_A_JOB:
            raise _EnoughError

    with no_garbage_collection():
        for share in job:
            if steps <= _STEPS_IN_A_JOB:
                found.append(_follow(_memory.search_of(share.part), share, check))
    return found, steps


class _EnoughError(Exception):
    """A job has had its share of steps."""


def _follow(search: Search, share: Share, check: Callable[[int, World], None]) -> Found:
    graph = search.graph
    for key, route in share.came_from.items():
        search.came_from.setdefault(key, route)
    for key, width in share.widths.items():
        graph.ways.setdefault(key, [None] * width)
    graph.chances |= share.chances
    search.open, search.followed, search.check = deque(share.ways), [], check
    try:
        search.run()
    except _EnoughError:
        search.open.clear()
    segments = [(key, choice, segment) for key, choice in search.followed if (segment := graph.ways[key][choice])]
    reached = [segment[1] for _, _, segment in segments]
    widths = {key: len(graph.ways[key]) for key in reached if key in graph.ways}
    if search.bounds.cutoff:
        segments += [(key, n, LEFT_OUT) for key in widths for n, way in enumerate(graph.ways[key]) if way == LEFT_OUT]
    return Found(
        segments=segments,
        widths=widths,
        ends={key: graph.ends[key] for key in reached if key in graph.ends},
        chances={key: graph.chances[key] for key in widths if key in graph.chances},
        has_probabilities=graph.has_probabilities,
    )
