"""The WNTR adapter: pressures and flows in a water network that is described in EPANET's format."""

import copy
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import wntr
from wntr.network import LinkStatus, controls

from whatelse.errors import InputError, suggest
from whatelse.federates.protocol import Change, Context, Federate, Message, TimeStep, Traffic, output_name
from whatelse.model.shapes import quote

_SHIPPED = Path(wntr.__file__).parent / "library" / "networks"


class Hydraulics(Federate):
    """Solves one hydraulic step at a time. A thing is `node_` or `link_` and then its name in the network."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        context.takes("network", "file", "step", "required_pressure", "demand_driven")
        self._network = network = wntr.network.WaterNetworkModel(str(_file(context)))
        times, hydraulic = network.options.time, network.options.hydraulic
        self._step = max(round(context.number("step", times.hydraulic_timestep)), 1)
        times.hydraulic_timestep = times.report_timestep = self._step
        hydraulic.demand_model = "DD" if context.settings.get("demand_driven") else "PDD"
        hydraulic.required_pressure = context.number("required_pressure", hydraulic.required_pressure)
        self._solved_at, self._changes = -self._step, 0
        self._suspended: dict[str, dict[str, Any]] = {}
        self._before = network, self._suspended  # as they were before the last solve
        self._reports: list[Change] = []

    def step(self, time: float, messages: Sequence[Change | Traffic]) -> Iterator[Message]:
        elapsed = round(time - self.context.start, 3)
        if messages and elapsed == self._solved_at:
            self._network, self._suspended = self._before
            self._solved_at -= self._step
        while self._solved_at + self._step < elapsed:
            self._solve()
        for message in messages:
            self._take(message, int(-(-elapsed // 1)))
        if self._solved_at + self._step == elapsed:
            self._solve()
        yield from self._reports
        yield TimeStep(self.context.start + self._solved_at + self._step)

    def _solve(self) -> None:
        network, self._before = self._network, copy.deepcopy((self._network, self._suspended))
        network.options.time.duration = self._solved_at = self._solved_at + self._step
        results = wntr.sim.WNTRSimulator(network).run_sim(convergence_error=True)
        demands = results.node["demand"].iloc[-1]
        self._reports = [Change("", "served", float(demands[network.junction_name_list].sum()))]
        for kind, tables in (("node", results.node), ("link", results.link)):
            facts = (
                (f"{kind}_{n}", key, value) for key, table in tables.items() for n, value in table.iloc[-1].items()
            )
            self._reports += [Change(t, k, float(v)) for t, k, v in facts if output_name(t, k) in self.context.outputs]

    def _take(self, message: Change | Traffic, second: int) -> None:
        """A link that does not work is closed, and its own controls are set aside so that none opens it again."""
        network = self._network
        if isinstance(message, Traffic) or message.key != "works":
            raise InputError('a water network takes only changes with the key "works"')
        links = {f"link_{name}": link for name, link in network.links()}
        if message.thing not in links:
            raise InputError(f"its network has no {quote(message.thing)}{suggest(message.thing, links)}")
        link = links[message.thing]
        acting = {n: c for n, c in network.controls() if any(action.target()[0] is link for action in c.actions())}
        for name, control in acting.items():
            if not name.startswith("whatelse"):
                network.remove_control(name)
                self._suspended.setdefault(link.name, {})[name] = control
        if message.value:
            for name, control in self._suspended.pop(link.name, {}).items():
                network.add_control(name, control)
        status = (
            (LinkStatus.Active if link.link_type == "Valve" else LinkStatus.Open)
            if message.value
            else LinkStatus.Closed
        )
        action = controls.ControlAction(link, "status", status)
        self._changes += 1
        when = controls.SimTimeCondition(network, "=", second)
        network.add_control(f"whatelse {self._changes}", controls.Control(when, action))


def _file(context: Context) -> Path:
    if "file" in context.settings:
        return context.file("file")
    shipped = {path.stem: path for path in sorted(_SHIPPED.glob("*.inp"))}
    if (name := str(context.needed("network"))) not in shipped:
        raise InputError(f"WNTR ships no network {quote(name)}{suggest(name, shipped)}")
    return shipped[name]
