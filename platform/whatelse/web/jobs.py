"""Does long work in processes of its own, so that it holds up no page and outlives the tab that began it."""

import multiprocessing
import os
import secrets
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from typing import Any, Literal
from weakref import WeakSet

from whatelse.api.workspace import Workspace
from whatelse.errors import InputError, WhatelseError
from whatelse.progress import Progress
from whatelse.store.database import Database
from whatelse.store.embedded import Address

Work = Callable[[Workspace], Any]
"""It is sent to another process, and its result back, so both must be picklable."""

_AT_ONCE = 2  # runs and imports; each may take gigabytes
_KEPT = 100
_SECONDS_BETWEEN_REPORTS = 0.2


@dataclass
class Job:
    """`onward` gives the page that shows its result."""

    title: str
    author: str
    model: str | None = None
    onward: Callable[[Any], str] = str
    stoppable: bool = False
    id: str = field(default_factory=lambda: secrets.token_hex(8))
    state: Literal["waiting", "working", "done", "failed", "cancelled"] = "waiting"
    stage: str = "Waiting for its turn"
    done: int = 0
    total: int | None = None
    notes: list[str] = field(default_factory=list)
    cancels: int = 0
    cancelled_by: str = ""
    result: Any = None
    began: float = field(default_factory=time.monotonic)

    @property
    def active(self) -> bool:
        return self.state in ("waiting", "working")

    @property
    def seconds(self) -> int:
        return round(time.monotonic() - self.began)


class Jobs:
    def __init__(self, address: Address) -> None:
        self._address = address
        self._jobs: dict[str, Job] = {}
        self._processes: WeakSet[Any] = WeakSet()
        self._long, self._short = threading.Semaphore(_AT_ONCE), threading.Semaphore(3 * _AT_ONCE)
        forks = "forkserver" in multiprocessing.get_all_start_methods()
        self._context: Any = multiprocessing.get_context("forkserver" if forks else "spawn")
        if forks:
            self._context.set_forkserver_preload([__name__])

    def start(self, job: Job, work: Work) -> Job:
        """Begin work, and return at once."""
        for old in [each for each in self.all() if not each.active][:-_KEPT]:
            self._jobs.pop(old.id, None)
        self._jobs[job.id] = job
        threading.Thread(target=self._follow, args=(job, work, self._long), daemon=True).start()
        return job

    def call(self, author: str, work: Work) -> Any:
        """Do work that a page waits for, and return its result."""
        self._follow(job := Job("", author), work, self._short)
        if job.state == "failed":
            raise job.result
        return job.result

    def all(self) -> list[Job]:
        return list(self._jobs.values())

    def find(self, id: str) -> Job:
        if id not in self._jobs:
            raise InputError("That work is no longer listed. If it finished, its result is with the model.")
        return self._jobs[id]

    def close(self) -> None:
        """End the work that is going on. Nothing of it has been published."""
        for process in list(self._processes):
            process.terminate()

    def _follow(self, job: Job, work: Work, turn: threading.Semaphore) -> None:
        while not turn.acquire(timeout=_SECONDS_BETWEEN_REPORTS):
            if job.cancels:
                job.state = "cancelled"
                return
        ours, theirs = self._context.Pipe()
        try:
            job.state, job.stage = "working", "Starting"
            process = self._context.Process(target=_do, args=(self._address, job.author, work, theirs))
            process.start()
            self._processes.add(process)
            theirs.close()
            _listen(job, ours)
            process.join()
        except (EOFError, OSError):
            job.result = WhatelseError("The work ended without a result; the machine may have run out of memory.")
            job.state = "failed"
        finally:
            ours.close()
            turn.release()


def _listen(job: Job, pipe: Connection) -> None:
    passed_on = 0
    while job.active:
        if job.cancels > passed_on:
            passed_on = job.cancels
            with suppress(BrokenPipeError):
                pipe.send("stop")
        if pipe.poll(_SECONDS_BETWEEN_REPORTS):
            vars(job).update(pipe.recv())


class _Reporter(Progress):
    """Sends changes to the fields of the job."""

    def __init__(self, pipe: Connection) -> None:
        super().__init__()
        self._pipe, self._done, self._sent, self._notes = pipe, 0, 0.0, list[str]()
        self._lock = threading.Lock()

    def send(self, **fields: Any) -> None:
        with self._lock:
            self._pipe.send(fields)

    def stage(self, what: str, total: int | None = None) -> None:
        self._done = 0
        self.send(stage=what, total=total, done=0)

    def advance(self, units: int) -> None:
        self._done += units
        if time.monotonic() - self._sent > _SECONDS_BETWEEN_REPORTS:
            self._sent = time.monotonic()
            self.send(done=self._done)

    def note(self, text: str) -> None:
        self._notes.append(text)
        self.send(notes=self._notes[-20:])

    def obey(self) -> None:
        with suppress(EOFError, OSError):
            while self._pipe.recv():
                self.stop_requested = True
        os._exit(1)  # the server is gone; the next write clears what this one left unfinished


def _do(address: Address, author: str, work: Work, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)  # pages come first
    reporter = _Reporter(pipe)
    threading.Thread(target=reporter.obey, daemon=True).start()
    try:
        with Workspace(Database(address), author, reporter) as workspace:
            result = work(workspace)
        reporter.send(result=result, state="done")
    except WhatelseError as error:
        reporter.send(result=error, state="failed")
    except Exception as error:
        reporter.send(result=WhatelseError(f"Something unforeseen went wrong: {error!r}"), state="failed")
