"""A federate in a process of its own, so that its crash or its hang is only ever a failed run."""

import contextlib
import json
import queue
import subprocess
import tempfile
import threading
import time as clock
import weakref
from collections.abc import Sequence
from dataclasses import asdict
from typing import IO, Any

import psutil

from whatelse.errors import InputError
from whatelse.federates import wire
from whatelse.federates.protocol import Change, Context, Federate, FederateError, Message, TimeStep, Traffic
from whatelse.model.shapes import quote

TIMEOUT = 60  # seconds for one answer, unless the setting `timeout` says otherwise
LONGEST_TIMEOUT = 3_600
MOST_MESSAGES = 1_000_000  # in one answer
_LONGEST_LINE = 64 * 2**20
_TO_LEAVE = 2  # seconds that a process has to end by itself


class Outside(Federate):
    """Speaks the protocol to a program, through its standard input and output."""

    def __init__(self, context: Context, command: Sequence[str]) -> None:
        super().__init__(context)
        self._timeout = min(context.number("timeout", TIMEOUT), LONGEST_TIMEOUT)
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            self._process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log, start_new_session=True
            )
        except OSError as error:
            self._log.close()
            raise FederateError(f"its program {command[0]} cannot be started: {error.strerror}") from None
        # Threads do the reading and the writing, since either can block for ever.
        self._to_send: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._received: queue.Queue[bytes] = queue.Queue(maxsize=1_000)
        threading.Thread(target=_write, args=(self._process.stdin, self._to_send), daemon=True).start()
        threading.Thread(target=_read, args=(self._process.stdout, self._received), daemon=True).start()
        self._end = weakref.finalize(self, _end, self._process, self._to_send, self._log)
        self._saved: Any = None
        self.restarts = False
        self.start()

    def start(self) -> None:
        """Begin at the start. Only a program that says that it `restarts` is told so twice."""
        self._to_send.put(wire.line({"type": "start", **asdict(self.context)}))
        # Loading a simulator may well take longer than any of its steps.
        *early, ready = self._until("ready", max(self._timeout, TIMEOUT))
        if early:
            raise self._failure('it sent messages before "ready"')
        self.restarts = ready.get("restarts") is True

    def step(self, time: float, messages: Sequence[Change | Traffic]) -> list[Message]:
        self._to_send.put(b"".join(wire.line(wire.to_data(each)) for each in (*messages, TimeStep(time))))
        *answers, done = self._until("done", self._timeout)
        self._saved = done.get("saved")
        return [wire.from_data(answer) for answer in answers]

    def save(self) -> Any:
        return self._saved

    def restore(self, saved: Any) -> None:
        self._to_send.put(wire.line({"type": "restore", "saved": saved}))

    def close(self) -> None:
        self._end()

    def _until(self, last: str, seconds: float) -> list[dict[str, Any]]:
        deadline, found = clock.monotonic() + seconds, list[dict[str, Any]]()
        while not found or found[-1].get("type") != last:
            if len(found) > MOST_MESSAGES:
                raise self._failure(f"it sent more than {MOST_MESSAGES:,} messages in one answer")
            try:
                if (left := deadline - clock.monotonic()) <= 0:
                    raise queue.Empty
                found.append(self._parsed(self._received.get(timeout=left)))
            except queue.Empty:
                raise self._failure(f'it gave no answer in {seconds:g} s (the setting "timeout")') from None
        return found

    def _parsed(self, line: bytes) -> dict[str, Any]:
        if not line:
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(_TO_LEAVE)
            status = self._process.returncode
            raise self._failure("it closed its output" if status is None else f"it ended with status {status}")
        try:
            data = json.loads(line)
        except (ValueError, RecursionError):
            data = None
        if not isinstance(data, dict):
            raise self._failure(f"it wrote {quote(line.decode(errors='replace').strip())}, which is no JSON object")
        if data.get("type") == "error":
            self.close()
            raise (InputError if data.get("input") else FederateError)(str(data.get("message")))
        return data

    def _failure(self, what: str) -> FederateError:
        self._log.seek(max(self._log.seek(0, 2) - 500, 0))
        words = self._log.read().decode(errors="replace").strip().splitlines()
        self.close()
        return FederateError(what + (f"; its last words: {words[-1]}" if words else ""))


def _write(pipe: IO[bytes], lines: "queue.SimpleQueue[bytes]") -> None:
    with contextlib.suppress(OSError), pipe:
        for line in iter(lines.get, b""):
            pipe.write(line)
            pipe.flush()


def _read(pipe: IO[bytes], lines: "queue.Queue[bytes]") -> None:
    with contextlib.suppress(OSError, queue.Full), pipe:
        while line := pipe.readline(_LONGEST_LINE):
            if line.strip():
                lines.put(line, timeout=TIMEOUT)
        lines.put(b"", timeout=TIMEOUT)


def _end(process: "subprocess.Popen[bytes]", to_send: "queue.SimpleQueue[bytes]", log: IO[bytes]) -> None:
    """Close its input, which asks it to end. Then end it, and whatever it started."""
    family: list[psutil.Process] = []
    if process.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = psutil.Process(process.pid).children(recursive=True)
    to_send.put(b"")
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(_TO_LEAVE)
    process.kill()
    process.wait()
    for member in family:
        with contextlib.suppress(psutil.Error):
            member.kill()
    log.close()
