"""Measures sampling against its targets: `python benchmarks/sampling.py`, or name some, as in `... rare levels`.

Times are CPU seconds of drawing alone, but for `buildings`, which runs the whole command on the usual database.
"""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from math import exp
from pathlib import Path
from typing import Any

from campus import campus
from scipy.linalg import expm

from whatelse.api.files import load
from whatelse.api.options import Changes, setup_of
from whatelse.engine.explore import Plan, explore
from whatelse.engine.setup import Setup
from whatelse.sampling.drawing import Rules
from whatelse.sampling.results import Estimate, Request, Sample
from whatelse.sampling.rounds import sample

HERE = Path(__file__).parent
EXAMPLES = HERE.parent / "examples/sampling"
SEEDS = 200

Line = tuple[str, bool]
"""What was measured, and whether that meets its target."""


def setup(file: Path) -> Setup:
    return setup_of(load([file]).model, None, Changes())


def timed(chosen: Setup, request: Request) -> tuple[Sample, float]:
    began = time.process_time()
    return sample(chosen, request), time.process_time() - began


def exact(chosen: Setup, metric: str) -> float:
    return explore(chosen, Plan()).timelines.metrics[metric].expected or 0.0


def shown(estimate: Estimate) -> str:
    return f"{estimate.expected:.6g} ({estimate.low:.6g} to {estimate.high:.6g})"


def holds(estimate: Estimate, truth: float) -> bool:
    return estimate.low <= truth <= estimate.high


def planned(chosen: Setup, *scenarios: list[str]) -> Setup:
    """Return a setup whose plan has just these scenarios, each a list of outcomes."""
    transitions = [
        {"from": f"s{n}_{at}" if at else "normal", "to": f"s{n}_{at + 1}", "on": outcome}
        for n, outcomes in enumerate(scenarios)
        for at, outcome in enumerate(outcomes)
    ]
    plan = {"system": {"transitions": transitions}} if scenarios else {}
    return replace(chosen, model=replace(chosen.model, sections={**chosen.model.sections, "plan": plan}))


def coverage() -> Iterator[Line]:
    feeds = setup(EXAMPLES / "feeds.yaml")
    two = setup(HERE.parent / "tests/cases/campus_2_shared.json")
    first, last = "feed.switch_over.fails", "hired_set.connect.fails"
    causes = ("gen{}.start.fails", "gen{}.keep_running.trips", "ats{}.transfer.sticks")
    cases = [
        (feeds, "a good plan", [[first, "generator.start.fails", last], [first, "generator.keep_running.trips", last]]),
        (feeds, "a wrong plan", [[first, "generator.start.runs", "hired_set.connect.runs"]]),
        (feeds, "no plan", []),
        (two, "a good plan", [[cause.format(n), "crew.call.slow"] for cause in causes for n in (1, 2)]),
        (two, "a wrong plan", [["occupant1.notice.at_once", "crew.call.quick", "gen2.start.runs"]]),
        (two, "no plan", []),
    ]
    for chosen, words, scenarios in cases:
        truth, guided = exact(chosen, "unserved_kwh"), planned(chosen, *scenarios)
        held = sum(holds(sample(guided, Request(1_000, seed)).metrics["unserved_kwh"], truth) for seed in range(SEEDS))
        yield f"{chosen.model.name} with {words}: {held} of {SEEDS} intervals hold {truth:.6g}", held >= 0.9 * SEEDS


def rare_models() -> list[tuple[Setup, float]]:
    """Return models whose only end state is rare, each with its probability from a formula."""
    odds, fails, mends = 0.85 / 0.15, 168 / 10_000, 168 / 24
    chain: Any = [
        [-3 * fails, 3 * fails, 0, 0],
        [mends, -mends - 2 * fails, 2 * fails, 0],
        [0, 2 * mends, -2 * mends - fails, fails],
        [0, 0, 0, 0],
    ]
    return [
        (setup(EXAMPLES / "feeds.yaml"), 0.002 * (0.01 + 0.99 * 0.004) * 0.02),
        (setup(HERE / "rare/backlog.yaml"), (odds - 1) / (odds**10 - 1)),
        (setup(HERE / "rare/pumps.yaml"), float(expm(chain)[0][3])),
    ]


def rare() -> Iterator[Line]:
    """The runs grow fourfold until half the 95% interval is within 10%, and the time of every try counts."""
    for chosen, truth in rare_models():
        unplanned, runs, spent = planned(chosen), 1_000, 0.0
        while True:
            found, seconds = timed(unplanned, Request(runs, 1))
            (estimate,), spent = found.end_states.values(), spent + seconds
            if estimate.high - estimate.low <= 0.2 * estimate.expected or runs > 250_000:
                break
            runs *= 4
        rate = 10_000 / timed(unplanned, Request(10_000, 1, plain=True))[1]
        plain = (1.96 / 0.1) ** 2 * (1 - truth) / truth / rate
        text = f"{chosen.model.name}: {shown(estimate)} against {truth:.6g}, by {runs:,} runs and {spent:.2f} s"
        close = abs(estimate.expected - truth) <= 0.1 * truth
        yield f"{text}; plain needs {plain:,.0f} s, {plain / spent:,.0f} times that", close and plain > 100 * spent


def buildings() -> Iterator[Line]:
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder) / "campus.json").write_text(json.dumps(campus(200, shared=True)))
        command = [sys.executable, "-m", "whatelse"]
        began = time.perf_counter()
        printed = subprocess.check_output([*command, "sample", str(file), "--runs", "6000", "--json"])
        seconds, facts = time.perf_counter() - began, json.loads(printed)
        subprocess.check_output([*command, "delete", facts["run"]])
    estimate = Estimate(**facts["metrics"]["unserved_kwh"])
    half = (estimate.high - estimate.low) / 2 / estimate.expected
    text = f"200 buildings, one crew: {shown(estimate)} kWh, half-width {half:.1%}, in {seconds:.0f} s on the clock"
    yield text, half < 0.05 and seconds < 300


def generator() -> Iterator[Line]:
    chosen, truth = setup(EXAMPLES / "generator.yaml"), 0.995 * (1 - 0.0094) * exp(-168 / 1100)
    estimate, listed = sample(chosen, Request(10_000, 0)).end_states["survives"], exact(chosen, "survived")
    yield f"generator, sampled: {shown(estimate)} against {truth:.6g}", holds(estimate, truth)
    stated = float(chosen.model.assumptions[0].rpartition(" ")[2].rstrip("."))
    yield f"generator, exhaustive: {listed:.9g}, with a stated error of {stated}", abs(listed - truth) <= stated


def levels() -> Iterator[Line]:
    chosen = setup(EXAMPLES / "levels.yaml")
    freezers = sum(0.004 * 0.996 ** (n - 1) * (24 - n) for n in range(1, 25))
    truth = freezers + 0.05 * sum(0.0001 * 0.9999 ** (n - 1) * (24 - n / 30) for n in range(1, 721))
    fine, slow = timed(chosen, Request(5_000, 0, rules=Rules(level="fine")))
    mixed, fast = timed(chosen, Request(5_000, 0))
    for words, found, seconds in (("all fine", fine, slow), (f"adjusted to {mixed.rules.adjusted}", mixed, fast)):
        estimate = found.metrics["hours_lost"]
        text = f"levels {words}: {shown(estimate)} against {truth:.6g}, in {seconds:.1f} s"
        yield text, holds(estimate, truth) and fast < slow


def main(names: list[str]) -> int:
    known = {work.__name__: work for work in (coverage, rare, buildings, generator, levels)}
    if unknown := set(names) - known.keys():
        sys.exit(f"there is no benchmark {', '.join(unknown)}; choose from {', '.join(known)}")
    missed = False
    for name in names or known:
        for text, met in known[name]():
            print("met   " if met else "MISSED", text, flush=True)
            missed |= not met
    return missed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
