"""The limits on a run's time, size and memory, and the watch that holds a search to them."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import psutil

from whatelse.engine.search import StoppedError
from whatelse.engine.world import World
from whatelse.progress import Progress

MOST_SECONDS = 600.0
MOST_STEPS = 5_000_000
LONGEST_OPEN_TIMELINE = 250_000  # steps, and ten more for each prompt, in a scenario with no `until`
_MOST_MEGABYTES = 4_096
_ROOM_TO_WEIGH = 2  # weighing and storing take about as much memory again as the search
_SECONDS_BEFORE_FORECAST = 3.0


@dataclass(frozen=True)
class Limits:
    """When to stop exploring. Memory is in megabytes, and by default 4,096 or most of what is free."""

    seconds: float | None = None
    steps: int | None = None
    memory: int | None = None


class Watch:
    """Counts the steps found, and raises StoppedError with the reason once a limit is passed."""

    def __init__(self, limits: Limits, progress: Progress, when_long: Callable[[], None] | None = None) -> None:
        self.steps = 0
        self._limits, self._progress, self._when_long = limits, progress, when_long
        self._began = self._memory_read = time.monotonic()
        self._process = psutil.Process()
        self._baseline = self._process.memory_info().rss
        self._megabytes = limits.memory or min(_MOST_MEGABYTES, int(psutil.virtual_memory().available * 0.8) >> 20)

    def __call__(self, steps: int, world: World | None = None) -> None:
        self.steps += steps
        self._progress.advance(steps)
        now, limits = time.monotonic(), self._limits
        if self._progress.stop_requested:
            raise StoppedError("it was interrupted")
        if self.steps > (most := limits.steps or MOST_STEPS):
            raise StoppedError(f"it passed the limit of {most:,} steps (--max-steps)")
        if now - self._began > (seconds := limits.seconds or MOST_SECONDS):
            raise StoppedError(f"it passed the limit of {seconds:g} seconds (--max-time)")
        if now - self._memory_read > 0.05:
            self._memory_read = now
            used = self._process.memory_info().rss
            if used + (used - self._baseline) * (_ROOM_TO_WEIGH - 1) > self._megabytes << 20:
                raise StoppedError(f"it would pass the limit of {self._megabytes:,} MB of memory (--max-memory)")
        if world and not limits.steps:
            check_length(world)
        if self._when_long and now - self._began > _SECONDS_BEFORE_FORECAST:
            announce, self._when_long = self._when_long, None
            announce()


def check_length(world: World) -> None:
    """Raise StoppedError if a timeline looks as if it will never end."""
    setup = world.program.setup
    if setup.until is None and len(world.taken) > (most := LONGEST_OPEN_TIMELINE + 10 * len(setup.model.prompts)):
        repeated = ", ".join(list(dict.fromkeys(world.names(world.taken[-50:])))[:5])
        advice = 'give the scenario an "until", or set --max-steps'
        raise StoppedError(f"a timeline passed the limit of {most:,} steps and may never end ({repeated}); {advice}")
