"""Lets things fail at the start, follows the expected timeline, and says what was lost. Nothing is stored."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from statistics import fmean

from whatelse.engine.program import Program
from whatelse.engine.setup import Setup
from whatelse.engine.world import World
from whatelse.errors import InputError, suggest
from whatelse.federates import kinds
from whatelse.model.definition import element_of

_DAY = 86_400


@dataclass(frozen=True)
class Loss:
    """`loss` is in the units of the metric asked for, or else the mean share of each network's service that is lost."""

    loss: float
    metrics: Mapping[str, float]


class Trials:
    """One scenario, tried with any number of different failures."""

    def __init__(self, setup: Setup, metric: str | None = None) -> None:
        model = setup.model
        if setup.until is None:
            setup = replace(setup, scenario=replace(setup.scenario, until=setup.start / 1000 + _DAY))
        self.setup = setup
        self.things = [
            name for name, e in model.elements.items() if "fail" in e.prompts and not e.prompts["fail"].takes
        ]
        self.networks = [name for name in setup.couplings if model.elements[name].properties["federate"] == kinds.FLOW]
        columns = [column.name for column in setup.columns]
        if metric is not None and metric not in columns:
            raise InputError(f'{model.name} has no metric "{metric}"{suggest(metric, columns)}')
        if not (self.things and (self.networks or columns)):
            raise InputError(f'{model.name} has no network, nor a metric and elements with the prompt "fail"')
        self.metric = metric or (None if self.networks else columns[0])
        self.world = World(Program(setup, setup.whole))
        self._intact = self._follow(())

    def loss(self, things: Iterable[str]) -> Loss:
        """Return what is lost, at the end of the timeline, if these fail."""
        (before, intact), (after, metrics) = self._intact, self._follow(things)
        model = self.setup.model
        if self.metric:
            sign = 1 if model.metrics[element_of(self.metric)].better == "lower" else -1
            lost = sign * (metrics[self.metric] - intact[self.metric])
        else:
            lost = fmean(1 - now / was if was else 0 for now, was in zip(after, before, strict=True))
        return Loss(lost + 0.0, {name: metrics[name] for name in model.metrics})

    def close(self) -> None:
        for federate in self.setup.couplings.values():
            federate.close()

    def _follow(self, things: Iterable[str]) -> tuple[list[float], dict[str, float]]:
        world, program = self.world, self.world.program
        world.inject([f"{name}.fail" for name in things], anew=True)
        while world.options:
            world.step()
        finals = dict(zip(program.columns, world.measure(world.end_time), strict=True))
        metrics = {column.name: finals.get(number, 0.0) for number, column in enumerate(self.setup.columns)}
        return [world.values[program.slots[f"{name}.served"]] for name in self.networks], metrics
