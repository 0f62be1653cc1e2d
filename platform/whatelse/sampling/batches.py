"""Has a round's batches drawn, here or by worker processes, and hands them back in order."""

import pickle
import uuid
from collections import deque
from collections.abc import Generator, Sequence
from concurrent import futures
from dataclasses import replace
from functools import cached_property, lru_cache

from whatelse.engine.setup import Setup
from whatelse.engine.workers import Workers
from whatelse.errors import WhatelseError
from whatelse.sampling.sampler import Batch, Round, Sampler


class Batches:
    """A batch's seed is its round's name and its number, so who draws it makes no difference."""

    def __init__(self, setup: Setup, workers: int) -> None:
        self.sampler = Sampler(setup)
        self._setup, self._workers = setup, Workers(workers)
        self._executor: futures.Executor | None = None

    @cached_property
    def _packed(self) -> bytes:
        return pickle.dumps((uuid.uuid4().hex, replace(self._setup)))

    def of(self, round: Round, sizes: Sequence[int]) -> Generator[Batch, None, None]:
        """Yield a batch of each size."""
        if self._workers.count == 1:
            yield from (self.sampler.draw(round, number, size) for number, size in enumerate(sizes))
            return
        self._executor = self._executor or self._workers.start()
        running: deque[futures.Future[Batch]] = deque()
        try:
            for number, size in enumerate(sizes):
                running.append(self._executor.submit(_draw, self._packed, round, number, size))
                if len(running) > 2 * self._workers.count:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        except futures.BrokenExecutor:
            raise WhatelseError("A worker died, perhaps for lack of memory; try fewer --workers.") from None

    def close(self) -> None:
        if self._executor:
            self._workers.stop(self._executor)


def _draw(packed: bytes, round: Round, number: int, size: int) -> Batch:
    return _sampler(packed).draw(round, number, size)


@lru_cache(1)
def _sampler(packed: bytes) -> Sampler:
    return Sampler(pickle.loads(packed)[1])
