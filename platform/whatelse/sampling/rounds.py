"""Makes a sample: some rounds to learn where to look, and then one that gives the estimates."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing

from whatelse.engine.setup import Setup
from whatelse.progress import Progress
from whatelse.sampling import updating
from whatelse.sampling.batches import Batches
from whatelse.sampling.estimates import Tally, arrays, medians
from whatelse.sampling.results import Request, Sample
from whatelse.sampling.sampler import SURVIVAL, Choices, Drawn, Round, end_conditions
from whatelse.sampling.scheduler import Scheduler

MOST_KEPT_STEPS = 100_000
_PROBES = 5
_ROUNDS = 6
_LEARNING_SHARE, _MOST_LEARNING, _MOST_LEARNING_STEPS, _SMALLEST_ROUND = 0.3, 12_000, 3_000_000, 20
_LARGEST_BATCH, _STEPS_IN_A_BATCH = 500, 50_000


def sample(setup: Setup, request: Request, progress: Progress | None = None) -> Sample:
    """Estimate the expected value of every metric, and the probability of every end state."""
    with closing(Batches(setup, request.workers)) as batches:
        return _Sampling(setup, request, batches, progress or Progress()).run()


class _Sampling:
    def __init__(self, setup: Setup, request: Request, batches: Batches, progress: Progress) -> None:
        self._setup, self._request, self._batches, self._progress = setup, request, batches, progress
        self._began = time.monotonic()
        self._sightings: Counter[updating.Sighting] = Counter()
        self._done = 0
        self._stopped: str | None = None
        # A few natural runs, which count for nothing, show how long a run is.
        self._probes = batches.sampler.draw(
            Round(f"{request.seed}/probe", request.rules, learning=True), 0, _PROBES
        ).runs
        self._length = 1 + sum(run.steps for run in self._probes) // _PROBES

    def run(self) -> Sample:
        setup, request, name = self._setup, self._request, f"{self._request.seed}/last"
        self._progress.stage("Sampling", request.runs)
        centres, measures = medians(*arrays(self._probes)), dict[str, float]()
        last = Round(name, request.rules, cutoff=request.cutoff)
        if not request.plain:
            scheduler = Scheduler(setup, request, 1 + sum(len(run.picks) for run in self._probes) / _PROBES, centres)
            self._learn(scheduler)
            last, centres, measures = scheduler.round(name, False), scheduler.centres, scheduler.level_measures
        learning, tally, kept = self._done, Tally(centres), _Kept(setup, request.keep)
        for runs in self._draw(last, request.runs - learning, request.seconds):
            tally.add(runs)
            kept.add(runs)
        heaviest = 1 / last.shares[0] / (SURVIVAL if request.cutoff else 1)
        ends = enumerate(end_conditions(setup), len(setup.columns))
        return Sample(
            runs=self._done,
            learning=learning,
            metrics={column.name: tally.estimate(number) for number, column in enumerate(setup.columns)},
            end_states={end: tally.probability(number, heaviest) for number, end in ends},
            rules=last.rules,
            level_measures=measures,
            kept=kept.timelines(),
            suggestions=updating.suggestions(setup.model, self._sightings, self._done),
            stopped=self._stopped,
        )

    def _learn(self, scheduler: Scheduler) -> None:
        """These runs stay out of the estimates: their weights are wilder, and their levels of detail may differ."""
        request = self._request
        budget = min(int(request.runs * _LEARNING_SHARE), _MOST_LEARNING, _MOST_LEARNING_STEPS // self._length)
        rounds = min(_ROUNDS, budget // _SMALLEST_ROUND)
        for number in range(rounds):
            round = scheduler.round(f"{request.seed}/{number}", True)
            batches = self._draw(round, budget // rounds, request.seconds * _LEARNING_SHARE)
            scheduler.take([run for runs in batches for run in runs])
            if self._stopped:
                self._progress.note(f"Learning ended early, since {self._stopped}; this seed may not repeat.")
                self._stopped = None
                break

    def _draw(self, round: Round, count: int, seconds: float) -> Iterator[Sequence[Drawn]]:
        """Yield batches of runs: at least one, and no more once time is up."""
        size = min(max(_STEPS_IN_A_BATCH // self._length, 2), _LARGEST_BATCH)
        sizes = [size] * (count // size) + [count % size] * (count % size > 0)
        with closing(self._batches.of(round, sizes)) as batches:
            for number, batch in enumerate(batches, 1):
                self._done += len(batch.runs)
                self._sightings += batch.sightings
                self._progress.advance(len(batch.runs))
                yield batch.runs
                if number == len(sizes) and not round.learning:
                    return
                if self._progress.stop_requested:
                    self._stopped = "it was interrupted"
                    return
                if time.monotonic() - self._began > seconds:
                    self._stopped = f"it met its limit of {seconds:g} seconds (--max-time)"
                    return


class _Kept:
    """The timelines to store: the worst in the first metric, for a tenth of the room, and then the first drawn."""

    def __init__(self, setup: Setup, most: int) -> None:
        first = next(iter(setup.model.metrics.values()), None)
        self._most, self._sign = most, 0 if first is None else 1 if first.better == "higher" else -1
        self._first: dict[Choices, Drawn] = {}
        self._worst: list[Drawn] = []

    def add(self, runs: Sequence[Drawn]) -> None:
        distinct = {run.choices: run for run in (*self._worst, *runs) if run.weight}
        if len(self._first) < self._most:
            self._first |= distinct
        if self._sign:
            self._worst = sorted(distinct.values(), key=lambda run: self._sign * run.values[0])[: -(-self._most // 10)]

    def timelines(self) -> list[Choices]:
        found, steps = list[Choices](), 0
        for choices, run in ({run.choices: run for run in self._worst} | self._first).items():
            if found and (len(found) == self._most or steps + run.steps > MOST_KEPT_STEPS):
                break
            found.append(choices)
            steps += run.steps
        return found
