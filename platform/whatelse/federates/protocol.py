"""The one protocol of all federates: three kinds of message, and what a federate must do with them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from whatelse.errors import InputError, WhatelseError, suggest
from whatelse.federates.allowed import allowed
from whatelse.model.values import Value


@dataclass(frozen=True, slots=True)
class TimeStep:
    """To a federate: go on to this time. From one: step me at this time, at the latest. Times are in seconds."""

    time: float


@dataclass(frozen=True, slots=True)
class Traffic:
    """Something sent from one place to another. A federate hands it back with the `time` of its delivery."""

    source: str
    target: str
    size: float
    tag: Value = ""
    time: float | None = None


@dataclass(frozen=True, slots=True)
class Change:
    """A new value for one fact of a node or a link. A fact of the whole federate has the `thing` ""."""

    thing: str
    key: str
    value: Value


Message = TimeStep | Traffic | Change


class FederateError(WhatelseError):
    """A federate crashed, hung or broke the protocol, or cannot do what it was asked."""


@dataclass(frozen=True)
class Context:
    """What a federate starts with. `settings` come from a model file, so they are never paths and never code."""

    name: str
    settings: Mapping[str, Value] = field(default_factory=dict)
    outputs: Sequence[str] = ()
    start: float = 0
    until: float | None = None

    def file(self, setting: str) -> Path:
        """Return the file that a setting names, if the operator has allowed it."""
        return allowed().file(str(self.needed(setting)))

    def program(self, setting: str) -> Sequence[str]:
        """Return the command line that a setting names, if the operator has allowed it."""
        return allowed().program(str(self.needed(setting)))

    def takes(self, *known: str) -> None:
        """Refuse any other setting, since a misspelt one would go unnoticed. A name that ends in _ is a prefix."""
        prefixes = tuple(name for name in known if name.endswith("_"))
        for setting in self.settings:
            if setting not in (*known, "timeout") and not setting.startswith(prefixes):
                raise InputError(f'it has no setting "{setting}"{suggest(setting, known)}')

    def needed(self, setting: str) -> Value:
        """Return a setting that has no default."""
        if setting not in self.settings:
            raise InputError(f'it needs the setting "{setting}"')
        return self.settings[setting]

    def number(self, setting: str, default: float | None = None) -> float:
        """Return a setting that is a number or a duration, above 0."""
        value = self.needed(setting) if default is None else self.settings.get(setting, default)
        if isinstance(value, str) or value <= 0:
            raise InputError(f'the setting "{setting}" must be a number or a duration above 0, not "{value}"')
        return value


class Federate(ABC):
    """A simulator. Given the same steps it must give the same answers, since timelines are had again by replay."""

    context: Context

    def __init__(self, context: Context) -> None:
        self.context = context

    @abstractmethod
    def step(self, time: float, messages: Sequence[Change | Traffic]) -> Iterable[Message]:
        """Go on to `time` under the inputs so far, take the messages there, and report. Never go beyond `time`.

        The first step is at the start. Time never goes back, but several steps may have the same time.
        """

    def save(self) -> Any:
        """Return all that bears on the future as JSON data, or None to be started again and replayed instead."""
        return None

    def restore(self, saved: Any) -> None:
        """Go back, or forward, to what `save` returned."""
        raise NotImplementedError

    def close(self) -> None:  # noqa: B027
        """Free what was taken."""


def output_name(thing: str, key: str) -> str:
    """Return the state that holds a fact: `line_3_loading`, for the key `loading` of the thing `line.3`."""
    return "".join(each if each.isalnum() else "_" for each in (f"{thing}_{key}" if thing else key))


def next_step(time: float, start: float, every: float) -> TimeStep:
    """Return the first of evenly spaced steps that comes after a time."""
    passed, length = round((time - start) * 1000), max(round(every * 1000), 1)
    return TimeStep(start + (passed // length + 1) * length / 1000)
