"""The kinds of federate that this installation has: its own, and those that other packages add."""

import sys
from collections.abc import Callable, Sequence
from importlib import metadata, util

from whatelse.errors import InputError, suggest
from whatelse.federates.protocol import Context, Federate
from whatelse.model.shapes import quote

GROUP = "whatelse.federates"
FLOW, PROGRAM = "flow", "program"
FLOW_SOLVER = "whatelse.networks.federate:FlowNetwork"  # the one kind that runs in the engine's own process
# Each adapter with the module that it needs. Its extra has the name of the kind.
_ADAPTERS = {
    "pandapower": ("whatelse.federates.adapters.power_flow:PowerFlow", "pandapower"),
    "wntr": ("whatelse.federates.adapters.hydraulics:Hydraulics", "wntr"),
    "fmu": ("whatelse.federates.adapters.fmu:Fmu", "fmpy"),
    "helics": ("whatelse.federates.adapters.helics_bridge:HelicsBridge", "helics"),
}


def installed() -> dict[str, bool]:
    """Return every kind, and whether what it needs is installed."""
    own = {FLOW: True, PROGRAM: True} | {kind: bool(util.find_spec(module)) for kind, (_, module) in _ADAPTERS.items()}
    return own | {point.name: True for point in metadata.entry_points(group=GROUP) if point.name not in own}


def command(kind: str, context: Context) -> Sequence[str]:
    """Return the command line that serves a federate."""
    if kind == PROGRAM:
        return context.program("program")
    known = installed()
    if kind not in known:
        raise InputError(f"no federate of the kind {quote(kind)} is installed{suggest(kind, known)}")
    if not known[kind]:
        raise InputError(f'the kind {kind} needs an extra; run pip install ".[{kind}]" in whatelse\'s folder')
    if kind in _ADAPTERS:  # refused here, what is not allowed costs no wait for a simulator to load
        for setting, look_up in (("file", context.file), ("program", context.program)):
            if setting in context.settings:
                look_up(setting)
    # -P keeps the current folder, where a shared model may lie among other files, off the path of imports.
    return [sys.executable, "-P", "-m", "whatelse.federates.host", kind]


def load(kind: str) -> Callable[[Context], Federate]:
    """Import the class of a kind."""
    point = metadata.EntryPoint(kind, _ADAPTERS[kind][0], GROUP) if kind in _ADAPTERS else None
    found: Callable[[Context], Federate] = (point or metadata.entry_points(group=GROUP)[kind]).load()
    return found
