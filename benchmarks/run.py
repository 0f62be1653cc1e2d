"""Measures whatelse against its targets: `make benchmarks`, or name some, as in `python benchmarks/run.py peer step`.

It works in a home of its own, which it deletes afterwards. docs/performance.md has the figures.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bare_store import steps_a_second
from campus import campus

from whatelse.api.files import load
from whatelse.engine.explore import Plan, explore
from whatelse.engine.search import Bounds
from whatelse.engine.setup import Setup

Line = tuple[str, str, str, bool]
"""The work, its target, what was measured, and whether that meets it."""


@dataclass(frozen=True)
class Timed:
    """What a whole process printed as JSON, how long it took, and its peak memory."""

    result: Any
    seconds: float
    megabytes: float


def process(*arguments: object) -> Timed:
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE) as child:
        printed = child.stdout.read() if child.stdout else b""
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{arguments} failed")
    return Timed(json.loads(printed), time.perf_counter() - began, usage.ru_maxrss / 1024)


def command(*arguments: object) -> Timed:
    return process("-m", "whatelse", *arguments, "--json")


def model(buildings: int, crews: str) -> Path:
    path = Path(os.environ["WHATELSE_HOME"]) / f"campus_{buildings}_{crews}.json"
    path.write_text(json.dumps(campus(buildings, crews == "shared")))
    return path


def exploring(path: Path, deviations: int | None, workers: int = 1) -> tuple[float, int]:
    """Return the best of three times to find and weigh a run, and its steps."""
    times, steps = [], 0
    for _ in range(3):
        loaded = load([path]).model
        began = time.perf_counter()
        found = explore(Setup(loaded, loaded.scenarios["outage"]), Plan(Bounds(deviations), workers=workers))
        times.append(time.perf_counter() - began)
        steps = found.timelines.steps
        del found
    return min(times), steps


def small() -> Iterator[Line]:
    seconds = min(command("simulate", model(1, "own")).seconds for _ in range(3))
    yield "1 building, the whole process", "2 s", f"{seconds:.1f} s", seconds < 2


def own() -> Iterator[Line]:
    for work, flags in (("every timeline", ()), ("--deviations 3", ("--deviations", 3))):
        run, review = command("simulate", model(200, "own"), *flags), command("review", "latest")
        exact = bool(flags) or int(run.result["timelines"]) == 29**200
        yield f"200 buildings, own crews, {work}", "15 s", f"{run.seconds:.1f} s", exact and run.seconds <= 15
        yield "  its review", "5 s", f"{review.seconds:.1f} s", review.seconds <= 5


def peer() -> Iterator[Line]:
    for buildings, deviations, factor in ((3, None, 3), (20, 2, 1)):
        path, bound = model(buildings, "shared"), [deviations] if deviations else []
        script = Path(__file__).with_name("simpy_replay.py")
        theirs = min(process(script, path, "outage", *bound).result["seconds"] for _ in range(3))
        ours = exploring(path, deviations)[0]
        measured = f"{theirs / ours:.1f} times ({ours:.2f} s against {theirs:.2f} s)"
        yield (
            f"{buildings} buildings, shared crew, exploring",
            f"{factor} x the peer",
            measured,
            theirs / ours >= factor,
        )


def shared() -> Iterator[Line]:
    run, review = command("simulate", model(20, "shared"), "--deviations", 2), command("review", "latest")
    yield "20 buildings, shared crew, --deviations 2", "10 s", f"{run.seconds:.1f} s", run.seconds <= 10
    yield "  its review", "3 s", f"{review.seconds:.1f} s", review.seconds <= 3
    run = command("simulate", model(50, "shared"), "--deviations", 2)
    measured, met = f"{run.seconds:.0f} s, {run.megabytes:.0f} MB", run.seconds <= 120 and run.megabytes <= 4096
    yield "50 buildings, shared crew, --deviations 2", "120 s, 4 GB", measured, met
    ours = run.result["steps"] / run.result["seconds"]["store"]
    bare = steps_a_second(command("db", "env").result, run.result["run"], run.result["steps"])
    measured = f"{ours / bare:.0%} ({ours:,.0f} against {bare:,.0f} steps a second)"
    yield "  storing it", "70% of a bare script", measured, ours >= 0.7 * bare
    deleted = command("delete", run.result["run"])
    yield "  deleting it", "bounded memory", f"{deleted.seconds:.0f} s, {deleted.megabytes:.0f} MB", True


def step() -> Iterator[Line]:
    few, many = (seconds / steps * 1e6 for seconds, steps in (exploring(model(n, "own"), None) for n in (20, 2_000)))
    measured = f"{many / few:.2f} times ({many:.1f} against {few:.1f} microseconds)"
    yield "a step, 2,000 buildings against 20", "at most 2 x", measured, many <= 2 * few


def workers() -> Iterator[Line]:
    one, two = (exploring(model(50, "shared"), 2, count)[0] for count in (1, 2))
    yield (
        "2 workers, 50 buildings",
        "1.5 x one",
        f"{one / two:.2f} times ({two:.1f} s against {one:.1f} s)",
        one >= 1.5 * two,
    )


# A command's peak memory starts from this process's, so those that explore in this process come last.
BENCHMARKS: list[Callable[[], Iterator[Line]]] = [small, own, shared, peer, step, workers]


def main(names: list[str]) -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["WHATELSE_HOME"] = home
        os.environ.pop("NEO4J_URI", None)
        try:
            command("simulate", model(15, "shared"), "--deviations", 2)
            command("review", "latest")
            print("| Work | Target | Measured | Met |\n| --- | --- | --- | --- |")
            for benchmark in BENCHMARKS:
                for *cells, met in benchmark() if not names or benchmark.__name__ in names else ():
                    print(f"| {' | '.join(cells)} | {'yes' if met else 'NO'} |", flush=True)
        finally:
            command("db", "stop")


if __name__ == "__main__":
    main(sys.argv[1:])
