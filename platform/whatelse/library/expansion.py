"""Writes typed elements out in the core format, with their ports and $ words filled in."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from whatelse.library.assets import NEED, Asset
from whatelse.library.catalogue import merged
from whatelse.library.keys import TYPED_KEYS
from whatelse.library.network import Network
from whatelse.library.ports import Ports, ports_of, relayed
from whatelse.library.templates import Template, template_of
from whatelse.library.wiring import COMPONENT, wiring
from whatelse.model.data import Data

_WORD = re.compile(r"\$(\w+)(?:\.(\w+))?")
_NEEDLESS = re.compile(r" and true\b|(?<=\()true and ")
_SHORT_KEYS = {*TYPED_KEYS, "crew"}
_BEFORE_ALL_ELSE = 1_000  # a priority
_SIGNALS = ("input_lost", "input_back", "changed")
_RECHECK = {"prompt": "recheck", "priority": 50}


class Expansion:
    """The typed elements of one model."""

    def __init__(
        self, elements: Data, assets: Mapping[str, Asset], network: Network, jobs: Mapping[str, Sequence[str]]
    ) -> None:
        """`jobs` gives, for a crew, the prompts of those that call it without being connected to it."""
        self._elements, self._assets, self._network = elements, assets, network
        self._ports = ports_of(assets, network)
        self._feeders: dict[str, dict[str, list[str]]] = defaultdict(dict)
        for feeder, fed, commodity in network.feeds:
            self._feeders[fed].setdefault(commodity, []).append(feeder)
        self._jobs: dict[str, dict[str, None]] = defaultdict(dict)
        for crew, prompts in jobs.items():
            for name in relayed([crew], assets):
                self._jobs[name] |= dict.fromkeys(prompts)
        self._templates = {name: template_of(asset.type, self._present(asset)) for name, asset in assets.items()}

    def elements(self) -> Data:
        """Return all elements of the model in the core format."""
        return {
            name: self._element(self._assets[name], self._templates[name])
            if name in self._assets
            else {key: value for key, value in data.items() if key not in _SHORT_KEYS}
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

    def beginnings(self) -> Iterator[tuple[str, int]]:
        """Yield the prompts that every scenario begins with, and their priority."""
        for name, template in self._templates.items():
            yield from ((f"{name}.{prompt}", _BEFORE_ALL_ELSE) for prompt in template.listeners.get("begin", ()))

    def _present(self, asset: Asset) -> frozenset[str]:
        name, ports = asset.name, self._ports[asset.name]
        facts = {
            "prime": name in self._network.prime,
            "feeds": bool(self._supply(asset)),
            "relayed": any("relays" in self._assets[other].type.template for other in ports["served"]),
        }
        connected = (port for port, others in ports.items() if others)
        return frozenset((*connected, *filter(facts.get, facts), *asset.data.get("parameters", ())))

    def _share_a_loop(self, one: str, other: str) -> bool:
        loops = self._network.loops
        return one in loops and loops[one] == loops.get(other)

    def _supply(self, asset: Asset) -> dict[str, list[str]]:
        """The feeds that make up `$fed`. A store's reserve stands in only for what it stores; the rest it needs."""
        feeders = self._network.feeders.get(asset.name, {})
        is_store = asset.type.role == "store"
        stored = asset.type.template.get("holds") or (
            (self._network.gives.get(asset.name) or asset.type.gives) if is_store else feeders
        )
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
        ports = self._ports[name]
        for key, word in self._templates[name].words.items():
            words[key] = _filled(word, words, ports)
        return words | {"works": _filled(asset.type.template.get("works", True), words, ports)}

    def _element(self, asset: Asset, template: Template) -> Data:
        words = self._words(asset)
        own = {key: value for key, value in asset.data.items() if key not in _SHORT_KEYS}
        typed = {
            "parameters": {key: default["value"] for key, default in template.parameters.items()},
            "states": {key: _filled(value, words, self._ports[asset.name]) for key, value in template.states.items()},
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
        edges = [e for edge in outcome.get("schedule", ()) for e in self._edges(edge, name, words)]
        return _filled_in(outcome, words, self._ports[name]) | {"schedule": edges}

    def _edges(self, edge: Data, name: str, words: dict[str, Any]) -> Iterator[Data]:
        """An edge to a port becomes one for each element there and each of its prompts that listens."""
        ports, (port, _, signal) = self._ports[name], edge["prompt"].partition(".")
        if not port.startswith("$") or port[1:] not in ports:
            yield _filled_in(edge, words, ports)
            return
        for target in ports[port[1:]]:
            for change in self._heard(name, signal, target):
                filled = dict(edge) if len(edge) == 1 else _filled_in(edge, words | {"target": repr(target)}, ports)
                filled |= change | {"prompt": f"{target}.{change['prompt']}"}
                if "with" in filled and (takes := self._takes(target, change["prompt"])) is not None:
                    filled["with"] = {key: value for key, value in filled["with"].items() if key in takes}
                yield filled
        for then in self._jobs.get(name, ()) if edge["prompt"] == "$served.repair" else ():
            yield _filled_in(edge, words | {"target": repr(then)}, ports) | {"prompt": then}

    def _heard(self, name: str, signal: str, target: str) -> list[Data]:
        if signal in _SIGNALS and target in self._network.loops:
            return [_RECHECK] if target == name or not self._share_a_loop(name, target) else []
        if target not in self._templates:
            return [{"prompt": signal}]
        own = signal in self._elements[target].get("prompts", ())
        return [{"prompt": prompt} for prompt in self._templates[target].listeners.get(signal) or [signal] * own]

    def _takes(self, target: str, prompt: str) -> Sequence[str] | None:
        """A port offers all that it knows, and each prompt there is passed only what it takes."""
        typed = self._templates[target].prompts if target in self._templates else {}
        found = [each[prompt] for each in (self._elements[target].get("prompts", {}), typed) if prompt in each]
        return next((each["takes"] for each in found if "takes" in each), () if found else None)


def _any_of(reads: list[str]) -> str:
    return reads[0] if len(reads) == 1 else f"({' or '.join(reads) or 'false'})"


def _filled_in(piece: Data, words: Mapping[str, Any], ports: Ports) -> Data:
    return {k: v if k in ("says", "schedule", "prompt") else _filled(v, words, ports) for k, v in piece.items()}


def _filled(value: Any, words: Mapping[str, Any], ports: Ports) -> Any:
    """Put the $ words into an expression. One that is unknown stays, and the model's check reports it."""
    if isinstance(value, dict):
        return {key: _filled(item, words, ports) for key, item in value.items()}
    if not isinstance(value, str) or "$" not in value:
        return value
    if value[1:] in words:
        return words[value[1:]]

    def meaning(match: re.Match[str]) -> str:
        word, state = match.groups()
        if state and word in ports:
            return _any_of([f"{other}.{state}" for other in ports[word]]) if ports[word] else "true"
        return match[0] if state or word not in words else _as_text(words[word])

    return _NEEDLESS.sub("", _WORD.sub(meaning, value))


def _as_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)
