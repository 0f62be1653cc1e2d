"""Messages as lines of JSON, which is how they reach a federate in another process."""

import json
from dataclasses import asdict
from typing import Any

from whatelse.federates.protocol import Change, FederateError, Message, TimeStep, Traffic
from whatelse.model.keys import TEXT, VALUE
from whatelse.model.shapes import quote

_TYPES: dict[type, str] = {TimeStep: "time", Traffic: "traffic", Change: "change"}


def line(data: dict[str, Any]) -> bytes:
    return f"{json.dumps(data, allow_nan=False)}\n".encode()


def to_data(message: Message) -> dict[str, Any]:
    return {"type": _TYPES[type(message)], **asdict(message)}


def from_data(data: dict[str, Any]) -> Message:
    """Return a message after checking it, since it may come from any program."""
    match data:
        case {"type": "time", "time": time} if _is_number(time):
            return TimeStep(time)
        case {"type": "change", "key": str(key), "value": value} if _is_value(value):
            if isinstance(thing := data.get("thing", ""), str):
                return Change(thing, key, value)
        case {"type": "traffic", "source": str(source), "target": str(target), "size": size} if _is_number(size):
            tag, time = data.get("tag", ""), data.get("time")
            if all(map(_is_value, (source, target, tag))) and (time is None or _is_number(time)):
                return Traffic(source, target, size, tag, time)
    raise FederateError(f"it sent something that is no message: {quote(json.dumps(data))}")


def _is_value(value: Any) -> bool:
    return VALUE.accepts(value) and (not isinstance(value, str) or bool(TEXT.clean(value, (), []) == value))


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and VALUE.accepts(value)
