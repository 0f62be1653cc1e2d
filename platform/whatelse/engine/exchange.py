"""What the engine asks of a federate: an element whose answers come from a simulator, not from expressions."""

import pkgutil
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from whatelse.model.definition import Model
from whatelse.model.values import Value

if TYPE_CHECKING:
    from whatelse.engine.setup import Setup

# Named, not imported: a worker process has only a Setup to go by, and the engine lies below the federates.
_COUPLER = "whatelse.federates.coupling:couple"


class Exchanged(NamedTuple):
    """A federate's answer to a step. `memory` is never changed afterwards, so a world can keep it and undo it.

    `states` go by their full names, and each notice is a prompt, a time, a priority and attributes.
    """

    memory: Any
    mark: int
    states: Mapping[str, Value]
    notices: Sequence[tuple[str, int, int, tuple[Value, ...]]]


class Coupling(Protocol):
    """One federate of a setup. It serves any number of worlds, and its memory in a new one is None."""

    prompts: Sequence[str]
    """The element's prompts whose first outcome calls `exchange`."""

    def is_due(self, memory: Any, prompt: str, time: int) -> bool:
        """Whether a notice still counts."""

    def exchange(self, memory: Any, prompt: str, attributes: Sequence[Value], time: int) -> Exchanged:
        """Answer a step. The answer depends on nothing but the arguments."""

    def close(self) -> None:
        """End any process. A later exchange starts it again."""


def federates_of(model: Model) -> list[str]:
    """Return the elements that are federates."""
    return [name for name, e in model.elements.items() if "start" in e.prompts and "federate" in e.properties]


def couplings_of(setup: "Setup") -> dict[str, Coupling]:
    """Return a coupling for each federate. None starts its simulator before it is asked something."""
    return {name: pkgutil.resolve_name(_COUPLER)(setup, name) for name in federates_of(setup.model)}
