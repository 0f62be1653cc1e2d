"""Who is at each port of a typed element: those that it names, and those that follow from the network."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from whatelse.library.assets import Asset
from whatelse.library.network import Network

Ports = dict[str, list[str]]


def ports_of(assets: Mapping[str, Asset], network: Network) -> dict[str, Ports]:
    """Return the ports of each element."""
    served = _turned(
        {name: [o for port in a.ports for o in _reached(name, port, assets)] for name, a in assets.items()}
    )
    callers, users = _turned(network.standby), _turned(network.tanks)
    found = {}
    for name, asset in assets.items():
        downstream, loop = list(dict.fromkeys(network.downstream.get(name, ()))), network.loops.get(name)
        found[name] = {
            **{port: [] for port in asset.type.template.get("ports", ())},
            **asset.ports,
            "self": [name],
            "downstream": downstream,
            "upstream": list(dict.fromkeys(o for others in network.feeders.get(name, {}).values() for o in others)),
            "loop": [other for other in downstream if network.loops.get(other) == loop] if loop is not None else [],
            "standby": network.standby.get(name, []),
            "callers": callers.get(name, []),
            "tanks": network.tanks.get(name, []),
            "users": users.get(name, []),
            "served": served.get(name, []),
        }
    return found


def relayed(start: Sequence[str], assets: Mapping[str, Asset]) -> list[str]:
    """Return elements, and all to whom they hand on their calls: a sensor, its alarm, and the alarm's operator."""
    found = list(start)
    for name in found:
        if asset := assets.get(name):
            onward = (o for port in asset.type.template.get("relays", ()) for o in asset.ports.get(port, ()))
            found += [other for other in dict.fromkeys(onward) if other not in found]
    return found


def _reached(name: str, port: str, assets: Mapping[str, Asset]) -> Iterator[str]:
    return (other for other in relayed(assets[name].ports[port], assets) if other != name)


def _turned(links: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    turned: dict[str, dict[str, None]] = defaultdict(dict)
    for name, others in links.items():
        for other in others:
            turned[other][name] = None
    return {name: list(others) for name, others in turned.items()}
