"""Writes a federate out as an element of the core format."""

from collections.abc import Iterable, Mapping
from typing import Any

from whatelse.model.data import Data

TAKES = {"start": (), "change": ("thing", "key", "value"), "send": ("source", "target", "size", "tag"), "advance": ()}
DELIVERED = ("source", "size", "tag")


def federate_element(
    kind: str, outputs: Iterable[str], raised: Mapping[str, Iterable[str]], then: Iterable[Data] = ()
) -> Data:
    """`raised` are the prompts that the federate may raise, each with what it takes."""
    states = dict.fromkeys(outputs, 0)
    declared = [{"prompt": p, "when": False, "with": dict.fromkeys(takes, 0)} for p, takes in raised.items()]
    # The federate has written its outputs by the time that these are evaluated. They put them on the stored step.
    reports = {"set": {name: name for name in states}, "schedule": [*declared, *then]}
    prompts = {
        "start": quiet("its simulator starts", starts={}),
        "change": quiet("its simulator is told of a change", TAKES["change"], noted={}),
        "send": quiet("its simulator is given traffic", TAKES["send"], sent={}),
        "advance": quiet("its simulator reports", reports=reports),
    }
    return {"states": states, "prompts": prompts, "properties": {"federate": kind}}


def quiet(says: str, takes: Iterable[str] = (), **outcomes: Data) -> Data:
    """Return a prompt that is bookkeeping."""
    return {"takes": list(takes), "quiet": True, "says": says, "outcomes": outcomes}


def overlaid(written: Any, own: Any) -> Any:
    """Lay what a file says of an element over what was written for it. Scheduling edges are added, not replaced."""
    if own is None:
        return written
    if not (isinstance(written, dict) and isinstance(own, dict)):
        return own
    return written | {
        key: [*written.get(key, ()), *value]
        if key == "schedule" and isinstance(value, list)
        else overlaid(written.get(key), value)
        for key, value in own.items()
    }
