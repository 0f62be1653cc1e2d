"""Writes networks out as elements. A loss spreads from one network to another by ordinary steps."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from whatelse.federates import kinds
from whatelse.federates.elements import federate_element, overlaid, quiet
from whatelse.model.data import Data, dig
from whatelse.networks.members import Member

_AT_ONCE = 100  # a priority: a node's own states agree before anything else reads them
_PARAMETERS = ("supply", "demand", "priority", "at_least", "capacity", "below", "above", "repair_time")
_PROPERTIES = ("x", "y", "from", "to", "one_way", "watches")


class Writer:
    """The networks of one file."""

    def __init__(self, networks: Data, members: Mapping[str, Member]) -> None:
        self._networks, self._members = networks, members
        self._dependents: dict[str, dict[str, None]] = defaultdict(dict)
        self._products: dict[str, list[str]] = defaultdict(list)
        self._switched = {name for name, member in members.items() if "on" in member.data}
        for name, member in members.items():
            for needed in (needed for group in member.data.get("needs", ()) for needed in group):
                self._dependents[needed][name] = None
            if "transforms" in member.data:
                self._products[member.data["transforms"]["from"]].append(name)
            self._switched.update(member.data.get("stops", ()), member.data.get("starts", ()))

    def elements(self, own: Data) -> Data:
        """Return all elements. The file's `own` may add to a node, and one that a node needs is made to tell it."""
        written = {name: self._network(name, data) for name, data in self._networks.items()}
        written |= {name: self._member(member) for name, member in self._members.items()}
        others = {name: self._telling(name, data) for name, data in own.items() if name not in written}
        return others | {name: overlaid(data, own.get(name)) for name, data in written.items()}

    def _telling(self, name: str, element: Data) -> Data:
        for key, prompt in dig(element, "prompts").items() if name in self._dependents else ():
            for outcome in dig(prompt, "outcomes"):
                if "works" in dig(prompt, "outcomes", outcome, "set"):
                    told = {"prompts": {key: {"outcomes": {outcome: {"schedule": self._rechecks(name)}}}}}
                    element = overlaid(element, told)
        return element

    def _rechecks(self, name: str) -> list[Data]:
        return [{"prompt": f"{other}.recheck"} for other in self._dependents.get(name, ())]

    def _network(self, name: str, data: Data) -> Data:
        members = [member for member in self._members.values() if member.network == name]
        raised = {f"{member.name}.{key}": takes for member in members for key, takes in _reported(member)}
        element = federate_element(kinds.FLOW, ("served", "unserved"), raised)
        keys = (("needs", "recheck"), ("transforms", "convert"))
        first = [{"prompt": f"{m.name}.{prompt}"} for m in members for key, prompt in keys if key in m.data]
        element["prompts"]["start"]["outcomes"]["starts"]["schedule"] = first
        del element["prompts"]["send"]
        element["properties"] |= {key: data[key] for key in ("unit", "coordinates") if key in data}
        return element | {"label": data.get("label"), "parameters": {"per": data.get("per", "1h")}}

    def _member(self, member: Member) -> Data:
        data = member.data
        properties = {"network": member.network, "role": member.role} | self._place(member)
        properties |= {key: data[key] for key in _PROPERTIES if key in data}
        if member.around:
            properties["inside"] = member.around[-1]
        element = {
            "label": data.get("label"),
            "parameters": {key: data[key] for key in _PARAMETERS if key in data},
            "properties": data.get("properties", {}) | properties,
        }
        written: Data = overlaid(element, _control(member) if member.role == "control" else self._thing(member))
        if member.role == "node":
            written = overlaid(written, self._node(member))
        return written

    def _place(self, member: Member) -> Data:
        """An edge is shown at its middle, and a node with no place of its own lies where the one around it does."""
        if member.role == "node":
            holders = (self._members[name].data for name in (member.name, *reversed(member.around)))
            return next(({"x": each["x"], "y": each["y"]} for each in holders if "x" in each), {})
        ends = [self._place(self._members[member.data[end]]) for end in ("from", "to") if end in member.data]
        middle = {key: (ends[0][key] + ends[1][key]) / 2 for key in ("x", "y")} if ends and all(ends) else {}
        via = ", ".join(f"{x} {y}" for x, y in member.data.get("via", ()))
        return middle | ({"via": via} if via else {})

    def _thing(self, member: Member) -> Data:
        """What nodes and edges share. An edge that runs also `works`; a node must be reached by a supply too."""
        name, data, runs = member.name, member.data, "running" if member.role == "node" else "works"
        groups = ([f"{other}.works" for other in group] for group in data.get("needs", ()))
        needs = [f"({' or '.join(group)})" if len(group) > 1 else group[0] for group in groups]
        able = " and ".join(["intact", *["on"] * (name in self._switched), *needs])
        recheck = {"prompt": f"{name}.recheck", "priority": _AT_ONCE}
        repair = [{"prompt": f"{name}.repair", "after": "repair_time"}] * ("repair_time" in data)

        def sets(value: bool, says: str, when: str) -> Data:
            after = [_update(name)] if member.role == "node" else self._consequences(member, value)
            return {
                "says": says,
                "when": when,
                "set": {runs: value},
                "schedule": [_tell(member, "works", value), *after],
            }

        fails = {"says": "fails", "when": " and ".join(["intact", *is_open(member)]), "set": {"intact": False}}
        repaired = {"says": "is repaired", "when": "not intact", "set": {"intact": True}, "schedule": [recheck]}
        stops, starts = sets(False, "stops", f"{runs} and not ({able})"), sets(True, "starts", f"not {runs} and {able}")
        prompts = {
            "fail": {"says": "fails", "outcomes": {"fails": fails | {"schedule": [recheck, *repair]}}},
            "repair": {"says": "is repaired", "outcomes": {"repaired": repaired}},
            "recheck": quiet("it is seen whether it can run", stops=stops, starts=starts),
        }
        states = {"intact": True, runs: data.get("on", True)}
        if name in self._switched:
            states["on"] = data.get("on", True)
            for word, when, value in (("off", "on", False), ("on", "not on", True)):
                outcome = {"says": f"is switched {word}", "when": when, "set": {"on": value}, "schedule": [recheck]}
                prompts[f"switch_{word}"] = {"says": f"is to be switched {word}", "outcomes": {"switched": outcome}}
        return {"states": states, "prompts": prompts}

    def _consequences(self, member: Member, works: bool) -> list[Data]:
        return [*self._rechecks(member.name), *member.data.get("on_return" if works else "on_loss", ())]

    def _node(self, member: Member) -> Data:
        name, data, on = member.name, member.data, member.data.get("on", True)
        down = {"says": "goes out of service", "when": "works and not (running and reached)", "set": {"works": False}}
        back = {"says": "is in service", "when": "not works and running and reached", "set": {"works": True}}
        outcomes = {
            "goes_down": down | {"schedule": self._consequences(member, False)},
            "comes_back": back | {"schedule": self._consequences(member, True)},
        }
        states: Data = {"works": on, "reached": on}
        parameters: Data = {}
        prompts = {
            "reached": _noting("reached", "it is seen whether a supply reaches it", [_update(name)]),
            "update": {"says": "loses or regains what it needs", "outcomes": outcomes},
        }
        if "demand" in data:
            states["served"] = data["demand"]
            converts = [{"prompt": f"{other}.convert"} for other in self._products.get(name, ())]
            prompts["served"] = _noting("served", "what it is served changes", converts)
        if store := data.get("store"):
            states["level"] = store.get("level", store["volume"])
            parameters = {key: value for key, value in store.items() if key != "level"}
            prompts["level"] = _noting("level", "its level is read", [])
        if made := data.get("transforms"):
            most = made["ratio"] * self._members[made["from"]].data["demand"]
            parameters = {"ratio": made["ratio"], "supply": data.get("supply", most)}
            supply = _tell(member, "supply", f"min(supply, ratio * {made['from']}.served)")
            prompts["convert"] = quiet("what it can make changes", converts={"schedule": [supply]})
        return {"states": states, "parameters": parameters, "prompts": prompts}


def is_open(member: Member) -> list[str]:
    """Return the conditions under which a member takes part in a run."""
    return [f"open_{outer}" for outer in member.around]


def _reported(member: Member) -> Iterator[tuple[str, list[str]]]:
    if member.role == "control":
        yield "trip", []
    elif member.role == "node":
        yield "reached", ["value"]
        yield from ((key, ["value"]) for has, key in (("demand", "served"), ("store", "level")) if has in member.data)


def _control(member: Member) -> Data:
    data = member.data
    words = (("stops", "switch_off"), ("starts", "switch_on"))
    edges = [{"prompt": f"{name}.{prompt}"} for key, prompt in words for name in data.get(key, ())]
    trips = {"says": "trips", "when": "works", "schedule": [*edges, *data.get("schedule", ())]}
    fails = {"says": "fails", "when": " and ".join(["works", *is_open(member)]), "set": {"works": False}}
    repaired = {"says": "is repaired", "when": "not works", "set": {"works": True}}
    prompts = {
        "trip": {"says": "sees its set point reached", "outcomes": {"trips": trips}},
        "fail": {"says": "fails", "outcomes": {"fails": fails}},
        "repair": {"says": "is repaired", "outcomes": {"repaired": repaired}},
    }
    return {"states": {"works": True}, "prompts": prompts}


def _noting(state: str, says: str, schedule: list[Data]) -> Data:
    return quiet(says, ["value"], noted={"set": {state: "value"}, "schedule": schedule})


def _update(name: str) -> Data:
    return {"prompt": f"{name}.update", "priority": _AT_ONCE}


def _tell(member: Member, key: str, value: str | bool) -> Data:
    passed = {"thing": repr(member.name), "key": repr(key), "value": value}
    return {"prompt": f"{member.network}.change", "priority": _AT_ONCE, "with": passed}
