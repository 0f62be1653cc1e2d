"""The pandapower adapter: a power flow in which the most overloaded line trips, and the cascade goes on."""

import copy
import re
from collections.abc import Iterator, Sequence
from math import isfinite
from typing import Any

import pandapower
import pandapower.networks

from whatelse.errors import InputError, suggest
from whatelse.federates.protocol import Change, Context, Federate, Message, TimeStep, Traffic
from whatelse.model.shapes import quote

_SHIPPED = re.compile(r"case\d\w*|case_\w+|GB\w*network|iceland|example_\w+|create_cigre_network_\w+|mv_oberrhein")
_THING = re.compile(r"([a-z0-9_]+?)_([0-9]{1,9})")
_OUTPUT = re.compile(r"([a-z0-9_]+?)_([0-9]{1,9})_(\w+)")
_BRANCHES = ("line", "trafo")


class PowerFlow(Federate):
    """A thing is a table and an index, such as `line_3`, and a key is a column of that table or of its results."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        context.takes("network", "file", "trip_above", "trip_after", "dc")
        self._intact = _network(context)
        self._limit, self._delay = context.number("trip_above", 100), context.number("trip_after", 1)
        self._state: dict[str, Any] = {"changes": {}, "tripped": [], "overloaded": None, "due": None}

    def step(self, time: float, messages: Sequence[Change | Traffic]) -> Iterator[Message]:
        state = self._state
        if state["due"] is not None and time >= state["due"]:
            state["changes"].setdefault(state["overloaded"], {})["in_service"] = False
            state["tripped"].append(state["overloaded"])
            state["due"] = None
            yield Change(state["overloaded"], "in_service", False)
        for message in messages:
            if isinstance(message, Traffic):
                raise InputError("a power flow carries no traffic")
            key = "in_service" if message.key == "works" else message.key
            state["changes"].setdefault(message.thing, {})[key] = message.value
        net, converged = self._solved()
        loadings = {
            f"{table}_{index}": loading
            for table in (_BRANCHES if converged else ())
            for index, loading in net[f"res_{table}"].loading_percent.dropna().items()
        }
        worst = max(loadings, key=loadings.__getitem__, default=None)
        if worst and loadings[worst] > self._limit:
            state["overloaded"] = worst
            state["due"] = state["due"] or round(time + max(self._delay, 0.001), 3)
            yield TimeStep(state["due"])
        else:
            state["overloaded"] = state["due"] = None
        yield Change("", "converged", converged)
        yield Change("", "served_mw", _plain(net.res_load.p_mw.sum()) if converged else 0.0)
        yield Change("", "worst_loading", _plain(loadings[worst]) if worst else 0.0)
        yield Change("", "trips", len(state["tripped"]))
        yield Change("", "last_trip", state["tripped"][-1] if state["tripped"] else "")
        yield from self._results(net, converged)

    def save(self) -> Any:
        return copy.deepcopy(self._state)

    def restore(self, saved: Any) -> None:
        self._state = copy.deepcopy(saved)

    def _solved(self) -> tuple[Any, bool]:
        """Each solve starts from a copy of the intact network, so no result depends on an earlier one."""
        net = copy.deepcopy(self._intact)
        for thing, changes in self._state["changes"].items():
            match = _THING.fullmatch(thing)
            if not match or int(match[2]) not in _index(net, match[1]):
                raise InputError(f"its network has no {quote(thing)}; name a table and an index, such as line_3")
            table = net[match[1]]
            for key, value in changes.items():
                columns = list(table.select_dtypes(["number", "bool"]))
                if key not in columns or isinstance(value, str):
                    raise InputError(f"{thing} has no {quote(key)} to set to {quote(value)}{suggest(key, columns)}")
                table.loc[int(match[2]), key] = table[key].dtype.type(value)
        if not (net.ext_grid.in_service.any() or (net.gen.slack & net.gen.in_service).any()):
            return net, False
        try:
            (pandapower.rundcpp if self.context.settings.get("dc") else pandapower.runpp)(net, numba=False)
        except (pandapower.LoadflowNotConverged, UserWarning):  # the second: no reference bus is left
            return net, False
        return net, True

    def _results(self, net: Any, converged: bool) -> Iterator[Change]:
        for match in filter(None, map(_OUTPUT.fullmatch, self.context.outputs)):
            table, index, key = match[1], int(match[2]), match[3]
            if index not in _index(net, table):
                continue
            if key in (results := net.get(f"res_{table}", ())):
                yield Change(f"{table}_{index}", key, _plain(results.loc[index, key]) if converged else 0.0)
            elif key == "in_service" and key in net[table]:
                yield Change(f"{table}_{index}", key, bool(net[table].loc[index, key]))


def _network(context: Context) -> Any:
    if "file" in context.settings:
        return pandapower.from_json(str(context.file("file")))
    shipped = [name for name in dir(pandapower.networks) if _SHIPPED.fullmatch(name)]
    if (name := str(context.needed("network"))) not in shipped:
        raise InputError(f"pandapower ships no network {quote(name)}{suggest(name, shipped)}")
    return getattr(pandapower.networks, name)()


def _index(net: Any, table: str) -> Any:
    return net[table].index if hasattr(net.get(table), "columns") else ()


def _plain(number: Any) -> float:
    """pandapower gives NaN for what is cut off."""
    return float(number) if isfinite(number) else 0.0
