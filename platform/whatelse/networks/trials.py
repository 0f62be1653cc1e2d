"""Lets assets fail at the start, follows the expected timeline, and says what was lost. Nothing is stored."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from statistics import fmean

from whatelse.engine.program import Program
from whatelse.engine.setup import Setup
from whatelse.engine.world import World
from whatelse.errors import InputError
from whatelse.networks.checks import networks_of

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
        self.networks, first = networks_of(model), setup.metric(metric)
        if not (model.assets and (self.networks or first)):
            raise InputError(f'{model.name} has no network, nor a metric and elements with the prompt "fail"')
        self.metric = metric or (None if self.networks else first)
        self.world = World(Program(setup, setup.whole))
        self._intact = self._follow(())

    def loss(self, assets: Iterable[str]) -> Loss:
        """Return what is lost, at the end of the timeline, if these fail."""
        (before, intact), (after, metrics) = self._intact, self._follow(assets)
        model = self.setup.model
        if self.metric:
            lost = model.worse(self.metric) * (metrics[self.metric] - intact[self.metric])
        else:
            lost = fmean(1 - now / was if was else 0 for now, was in zip(after, before, strict=True))
        return Loss(lost + 0.0, {name: metrics[name] for name in model.metrics})

    def close(self) -> None:
        self.setup.close()

    def _follow(self, assets: Iterable[str]) -> tuple[list[float], dict[str, float]]:
        world, program = self.world, self.world.program
        world.inject([f"{name}.fail" for name in assets], anew=True)
        while world.options:
            world.step()
        return [world.values[program.slots[f"{name}.served"]] for name in self.networks], world.finals()
