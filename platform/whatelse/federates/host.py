"""Serves a federate that is written in Python as a program: `python -m whatelse.federates.host KIND`."""

import json
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from whatelse.errors import InputError, WhatelseError
from whatelse.federates import kinds, wire
from whatelse.federates.protocol import Change, Context, Federate, TimeStep, Traffic


def serve(make: Callable[[Context], Federate]) -> None:
    """Speak the protocol on standard input and output until the input ends."""
    # Simulators print, some from C. That must not get among the messages.
    sys.stdout.flush()
    with os.fdopen(os.dup(1), "wb") as output:
        os.dup2(2, 1)
        try:
            for answers in _answers(make, map(json.loads, sys.stdin.buffer)):
                output.writelines([wire.line(answer) for answer in answers])
                output.flush()
        except Exception as error:
            message = str(error) if isinstance(error, WhatelseError) else f"it crashed with {error!r}"
            output.write(wire.line({"type": "error", "message": message, "input": isinstance(error, InputError)}))


def _answers(make: Callable[[Context], Federate], requests: Iterable[dict[str, Any]]) -> Iterator[list[dict[str, Any]]]:
    federate: Federate | None = None
    waiting: list[Change | Traffic] = []
    try:
        for request in requests:
            if request["type"] == "start":
                if federate:
                    federate.close()
                    federate = None
                federate = make(Context(**{key: value for key, value in request.items() if key != "type"}))
                yield [{"type": "ready", "restarts": True}]
                continue
            assert federate, "the first request is a start"
            if request["type"] == "restore":
                federate.restore(request["saved"])
            elif isinstance(message := wire.from_data(request), TimeStep):
                answers, waiting = list(map(wire.to_data, federate.step(message.time, waiting))), []
                yield [*answers, {"type": "done", "saved": federate.save()}]
            else:
                waiting.append(message)
    finally:
        if federate:
            federate.close()


if __name__ == "__main__":
    serve(lambda context: kinds.load(sys.argv[1])(context))
