"""Writes typed elements out in the core format, with their ports and $ words filled in."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from whatelse.library.assets import NEED, Asset
from whatelse.library.catalogue import merged
from whatelse.library.keys import TYPED_KEYS
from whatelse.library.network import Network
from whatelse.library.templates import Template, template_of
from whatelse.library.wiring import COMPONENT, wiring
from whatelse.model.data import Data

_WORD = re.compile(r"\$(\w+)")
_NEEDLESS = re.compile(r" and true\b|(?<=\()true and ")
_SIGNALS = ("input_lost", "input_back", "changed")
_RECHECK = {"prompt": "recheck", "priority": 50}


class Expansion:
    """The typed elements of one model."""

    def __init__(self, elements: Data, assets: Mapping[str, Asset], network: Network) -> None:
        self._elements, self._assets, self._network = elements, assets, network
        served: dict[str, dict[str, None]] = defaultdict(dict)
        for name, asset in assets.items():
            for other in (other for others in asset.ports.values() for other in others):
                served[other][name] = None
        self._feeders: dict[str, dict[str, list[str]]] = defaultdict(dict)
        for feeder, fed, commodity in network.feeds:
            self._feeders[fed].setdefault(commodity, []).append(feeder)
        self._ports = {name: self._ports_of(asset) | {"served": list(served[name])} for name, asset in assets.items()}
        self._templates = {name: template_of(asset.type, self._present(asset)) for name, asset in assets.items()}

    def elements(self) -> Data:
        """Return all elements of the model in the core format."""
        return {
            name: self._element(self._assets[name], self._templates[name])
            if name in self._assets
            else {key: value for key, value in data.items() if key not in TYPED_KEYS}
            for name, data in self._elements.items()
        }

    def defaults(self) -> dict[tuple[str, str], tuple[Data, list[str]]]:
        """Return each default that was used, by type and parameter, with the elements that rely on it."""
        found: dict[tuple[str, str], tuple[Data, list[str]]] = {}
        for name, asset in self._assets.items():
            for key, default in self._templates[name].parameters.items():
                if key not in asset.data.get("parameters", ()):
                    found.setdefault((asset.type.name, key), (default, []))[1].append(name)
        return found

    def _ports_of(self, asset: Asset) -> dict[str, list[str]]:
        name, network = asset.name, self._network
        downstream = list(dict.fromkeys(network.downstream.get(name, ())))
        upstream = [other for others in network.feeders.get(name, {}).values() for other in others]
        return (
            {port: [] for port in asset.type.template.get("ports", ())}
            | asset.ports
            | {
                "self": [name],
                "downstream": downstream,
                "upstream": list(dict.fromkeys(upstream)),
                "standby": network.standby.get(name, []),
                "loop": [other for other in downstream if self._share_a_loop(name, other)],
            }
        )

    def _present(self, asset: Asset) -> frozenset[str]:
        name, network = asset.name, self._network
        facts = {"prime": name in network.prime, "feeds": bool(self._supply(asset))}
        ports = (port for port, others in self._ports[name].items() if others)
        return frozenset((*ports, *filter(facts.get, facts), *asset.data.get("parameters", ())))

    def _share_a_loop(self, one: str, other: str) -> bool:
        loops = self._network.loops
        return one in loops and loops[one] == loops.get(other)

    def _supply(self, asset: Asset) -> dict[str, list[str]]:
        """The feeds that make up `$fed`. A store's reserve stands in only for what it stores; the rest it needs."""
        feeders = self._network.feeders.get(asset.name, {})
        stored = (self._network.gives.get(asset.name) or asset.type.gives) if asset.type.role == "store" else feeders
        return {commodity: others for commodity, others in feeders.items() if commodity != NEED and commodity in stored}

    def _words(self, asset: Asset) -> dict[str, Any]:
        name, network = asset.name, self._network

        def each_of(groups: list[list[str]], otherwise: bool) -> str:
            reads = [[f"{o}.{'traced' if self._share_a_loop(name, o) else 'works'}" for o in group] for group in groups]
            return " and ".join(_any_of(group) for group in reads) or str(otherwise).lower()

        supply, feeders = self._supply(asset), network.feeders.get(name, {})
        needs = [[other] for other in feeders.get(NEED, ())]
        needs += [others for commodity, others in feeders.items() if commodity != NEED and commodity not in supply]
        source = name in network.sources and asset.type.role != "store"
        words: dict[str, Any] = {"fed": each_of(list(supply.values()), source), "needs": each_of(needs, True)}
        backed = {c for other in self._ports[name]["standby"] for c in network.gives[other]}
        normal = [[o for o in others if o in network.normally_live] for c, others in supply.items() if c in backed]
        words["normal"] = each_of(normal, True) if normal else words["fed"]
        words |= {"name": repr(name), "at_start": name in network.working, "prime": name in network.prime}
        return words | {"works": _filled(asset.type.template.get("works", True), words)}

    def _element(self, asset: Asset, template: Template) -> Data:
        words = self._words(asset)
        own = {key: value for key, value in asset.data.items() if key not in TYPED_KEYS}
        typed = {
            "parameters": {key: default["value"] for key, default in template.parameters.items()},
            "states": {key: _filled(value, words) for key, value in template.states.items()},
            "prompts": template.prompts,
        }
        element: Data = merged(typed, own)
        given = [key for key in own.get("parameters", ()) if key in asset.type.conditions]
        connected = wiring(self._feeders[asset.name], asset.ports, given)
        element["properties"] = {**own.get("properties", {}), COMPONENT: asset.type.name, **connected}
        element["prompts"] = {
            key: prompt
            | {"outcomes": {k: self._outcome(o, asset.name, words) for k, o in prompt.get("outcomes", {}).items()}}
            for key, prompt in element["prompts"].items()
        }
        return element

    def _outcome(self, outcome: Data, name: str, words: dict[str, Any]) -> Data:
        filled = {
            key: value if key in ("says", "schedule") else _filled(value, words) for key, value in outcome.items()
        }
        return filled | {
            "schedule": [e for edge in outcome.get("schedule", ()) for e in self._edges(edge, name, words)]
        }

    def _edges(self, edge: Data, name: str, words: dict[str, Any]) -> Iterator[Data]:
        """An edge to a port becomes one for each element there and each of its prompts that listens."""
        port, _, signal = edge["prompt"].partition(".")
        if not port.startswith("$") or port[1:] not in self._ports[name]:
            yield _filled(edge, words)
            return
        for target in self._ports[name][port[1:]]:
            if signal in _SIGNALS and target in self._network.loops:
                changes = [_RECHECK] if target == name or not self._share_a_loop(name, target) else []
            elif target in self._templates:
                listeners = self._templates[target].listeners.get(signal)
                own = signal in self._elements[target].get("prompts", ())
                changes = [{"prompt": prompt} for prompt in listeners or [signal] * own]
            else:
                changes = [{"prompt": signal}]
            for change in changes:
                filled = edge if len(edge) == 1 else _filled(edge, words | {"target": repr(target)})
                yield filled | change | {"prompt": f"{target}.{change['prompt']}"}


def _any_of(reads: list[str]) -> str:
    return reads[0] if len(reads) == 1 else f"({' or '.join(reads) or 'false'})"


def _filled(value: Any, words: Mapping[str, Any]) -> Any:
    """Put the $ words into an expression. One that is unknown stays, and the model's check reports it."""
    if isinstance(value, dict):
        return {key: _filled(item, words) for key, item in value.items()}
    if not isinstance(value, str) or "$" not in value:
        return value
    if value[1:] in words:
        return words[value[1:]]
    return _NEEDLESS.sub("", _WORD.sub(lambda match: str(words.get(match[1], match[0])), value))
