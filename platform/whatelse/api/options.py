"""Checks the options of a run, and applies them to its scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from whatelse.engine.explore import Plan
from whatelse.engine.limits import Limits
from whatelse.engine.search import Bounds
from whatelse.engine.setup import Setup
from whatelse.errors import InputError, suggest
from whatelse.model import keys, spelling
from whatelse.model.checks import all_names, check_scenario
from whatelse.model.definition import Model, Scenario
from whatelse.model.lookup import find, matching_outcomes
from whatelse.model.scope import Scope
from whatelse.model.values import Value, plain

_SETTABLE = "parameter or state"


@dataclass(frozen=True)
class Effort:
    """How hard to try. None of this changes the timelines of a run that completes."""

    order: Literal["depth", "breadth"] = "depth"
    workers: int = 1
    scheduler: str | None = None
    max_time: float | str | None = None
    max_steps: int | None = None
    max_memory: int | None = None

    def plan(self, bounds: Bounds, parts: bool | None = None, find: str | None = None) -> Plan:
        if self.order not in ("depth", "breadth"):
            raise InputError(f'--order is depth or breadth, not "{self.order}"')
        for flag in ("workers", "max_steps", "max_memory"):
            at_least(1, getattr(self, flag), f"--{flag.replace('_', '-')}")
        limits = Limits(seconds(self.max_time, "--max-time"), self.max_steps, self.max_memory)
        return Plan(bounds, limits, self.order, parts, self.workers, self.scheduler, find)


@dataclass(frozen=True)
class Changes:
    """What one run changes in its scenario."""

    set: Mapping[str, Value] = field(default_factory=dict)
    enable: Sequence[str] = ()
    disable: Sequence[str] = ()

    def __str__(self) -> str:
        changes = [f"{name} = {value}" for name, value in self.set.items()]
        changes += [f"{word} {pattern}" for word in ("disable", "enable") for pattern in getattr(self, word)]
        return ", ".join(changes)


def at_least(least: int, value: Any, flag: str) -> None:
    """Refuse an option that is given, but is not a whole number from `least` up."""
    if value is not None and (type(value) is not int or not least <= value < 2**62):
        raise InputError(f'{flag} takes a whole number, {least} or more, not "{value}"')


def seconds(written: float | str | None, flag: str) -> float | None:
    """Return a length of time that was given as seconds or as a duration."""
    if written is None:
        return None
    try:
        if 0 < (value := float(plain(written))) < 1e9:
            return value
    except ValueError:
        pass
    raise InputError(f'{flag} takes a length of time such as 30s or 5min, not "{written}"')


def bounds_of(deviations: int | None, cutoff: float | None) -> Bounds:
    at_least(0, deviations, "--deviations")
    if cutoff is not None and not 0 <= cutoff <= 1:
        raise InputError(f'--cutoff takes a probability from 0 to 1, not "{cutoff}"')
    return Bounds(deviations, cutoff or None)


def setup_of(model: Model, name: str | None, changes: Changes) -> Setup:
    """Return a model's scenario, by default its first, with the changes made."""
    if not model.scenarios:
        raise InputError(f'{model.name} has no scenario to simulate; add one under "scenarios"')
    name = next(iter(model.scenarios)) if name is None else name
    if name not in model.scenarios:
        raise InputError(f'{model.name} has no scenario "{name}"{suggest(name, model.scenarios)}')
    scenario = _with_values(model, model.scenarios[name], changes.set)
    disabled, enabled = (
        [outcome for pattern in patterns for outcome in matching_outcomes(model, pattern)]
        for patterns in (changes.disable, changes.enable)
    )
    kept = dict.fromkeys([*scenario.disable, *disabled]).keys() - enabled
    scenario = replace(scenario, disable=tuple(sorted(kept, key=model.numbers.__getitem__)))
    if problems := list(check_scenario(model, name, scenario)):
        raise InputError(*problems)
    return Setup(model, scenario, name)


def doubts(model: Model, values: Mapping[str, Value]) -> list[str]:
    """Return a warning for each setting that may not mean what was meant."""
    names = _settable(model) if values else {}
    found = (spelling.doubt(model, find(model, text, names, _SETTABLE), value) for text, value in values.items())
    return list(filter(None, found))


def as_list(names: str | Sequence[str]) -> Sequence[str]:
    """Let one name stand for a list of one."""
    return [names] if isinstance(names, str) else names


def _with_values(model: Model, scenario: Scenario, values: Mapping[str, Value]) -> Scenario:
    names = _settable(model) if values else {}
    changed = {"parameter": dict(scenario.parameters), "state": dict(scenario.states)}
    for text, value in values.items():
        reference = Scope(model).resolve(find(model, text, names, _SETTABLE))
        assert reference
        if not keys.VALUE.accepts(value):
            raise InputError(f'--set {text} takes {keys.VALUE.wanted}, not "{value}"')
        changed[reference.kind][reference.full_name] = spelling.fitted(model, reference.full_name, value)
    return replace(scenario, parameters=changed["parameter"], states=changed["state"])


def _settable(model: Model) -> dict[str, None]:
    return dict.fromkeys([*all_names(model, "parameters"), *all_names(model, "states")])
