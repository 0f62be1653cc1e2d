"""The network of supply: what is a source, which feeds can ever matter, who calls for standby, and what works."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from whatelse.library.assets import NEED, Asset
from whatelse.library.commodities import FUEL, Feed, feeds_of

if TYPE_CHECKING:
    import networkx  # a tenth of a second to import, so only the functions that need it do

_REAL_SOURCES = ("source", "standby")
_ROOT = ""

Feeders = dict[str, dict[str, list[str]]]
"""For each asset and commodity, who feeds it."""


@dataclass(frozen=True)
class Network:
    """How typed elements supply one another. An asset that is neither fed nor in `sources` is cut off."""

    feeders: Feeders
    downstream: dict[str, list[str]]
    gives: dict[str, set[str]]
    sources: set[str]
    normally_live: set[str]
    standby: dict[str, list[str]]
    prime: set[str]
    working: set[str]
    loops: dict[str, int]
    tanks: dict[str, list[str]]
    feeds: list[Feed]
    """Every feed in each direction that it conducts, also those that can never matter."""


def wire(all_assets: Mapping[str, Asset], two_way: bool = False, also_sources: Collection[str] = ()) -> Network:
    """Work out the network. With `two_way`, a feed conducts in whichever direction supply comes from."""
    assets = {name: asset for name, asset in all_assets.items() if asset.type.is_asset}
    feeds = feeds_of(assets, two_way)
    sources = _sources(assets, feeds, two_way).union(also_sources)
    conducting = _both_ways(assets, feeds, sources) if two_way else feeds
    feeds = _without_echoes(assets, conducting, sources)
    feeders: Feeders = {name: {} for name in assets}
    downstream: dict[str, list[str]] = {name: [] for name in assets}
    gives: dict[str, set[str]] = defaultdict(set)
    for feeder, fed, commodity in feeds:
        feeders[fed].setdefault(commodity, []).append(feeder)
        downstream[feeder].append(fed)
        gives[feeder].add(commodity)
    roles = {name: asset.type.role for name, asset in assets.items()}
    stores = {name for name in assets if roles[name] == "store"}
    unfed = {name for name in stores if gives[name].isdisjoint(feeders[name])}
    reserves = {name for name in assets if roles[name] == "standby"} | {n for n in unfed if FUEL not in gives[n]}
    # A tank of fuel is full at the start even if the pump that fills it runs off the generator.
    full = unfed | {name for name in stores if FUEL in gives[name]}
    live = _working(feeders, downstream, sources | full, reserves, {name: gives[name] for name in full})
    standby: dict[str, list[str]] = defaultdict(list)
    for name in filter(reserves.__contains__, assets):
        for caller in _callers(name, gives[name], feeders, downstream, live):
            standby[caller].append(name)
    called = {name for names in standby.values() for name in names}
    idle = called - stores
    working = _working(feeders, downstream, sources | full, idle, {name: gives[name] for name in full})
    tanks = {name: _tanks(name, feeders, stores) for name in assets if roles[name] == "standby"}
    loops, prime = _loops(feeds, stores), reserves - called
    return Network(feeders, downstream, gives, sources, live, standby, prime, working, loops, tanks, conducting)


def _sources(assets: Mapping[str, Asset], feeds: list[Feed], two_way: bool) -> set[str]:
    """An asset with no feed is a source, unless it only carries and there is a real source of what it carries."""
    supply = [feed for feed in feeds if feed.commodity != NEED]
    roles = {name: asset.type.role for name, asset in assets.items()}
    carried: dict[str, set[str]] = defaultdict(set)
    for feed in supply:
        carried[feed.feeder].add(feed.commodity)
    unfed = assets.keys() - {feed.fed for feed in supply}
    real = {name for name in assets if roles[name] in _REAL_SOURCES or (name in unfed and roles[name] != "carrier")}
    if not two_way:
        supplied = {commodity for name in real for commodity in carried[name] or assets[name].type.gives[:1]}
        carriers = {name for name in unfed - real if supplied.isdisjoint(carried[name] or assets[name].type.gives[:1])}
        return unfed & real | carriers
    sources = {name for name in assets if roles[name] in _REAL_SOURCES or (name in unfed and roles[name] == "store")}
    import networkx

    graph = networkx.Graph(((f.feeder, f.commodity), (f.fed, f.commodity)) for f in supply)
    for group in networkx.connected_components(graph):
        names = {name for name, _ in group}
        if not any(roles[name] == "source" for name in names):
            intakes = {name for name in names if roles[name] == "intake"}
            sources |= intakes or {name for name in names & unfed if roles[name] == "plain"}
    if not any(roles[name] in ("source", "intake", "plain") for name in sources):
        sources |= {name for name in unfed if roles[name] != "consumer"}
    return sources | (unfed & real) - {name for name, _ in graph}


def _both_ways(assets: Mapping[str, Asset], feeds: list[Feed], sources: Collection[str]) -> list[Feed]:
    def conducts(feed: Feed) -> bool:
        """Only something that can give a commodity passes it on, and a source of it is never fed it."""
        feeder, fed = assets[feed.feeder].type, assets[feed.fed].type
        if feed.fed in sources and (not fed.gives or feed.commodity in fed.gives):
            return False
        return not feeder.gives or feed.commodity in feeder.gives

    turned = [Feed(fed, feeder, commodity) for feeder, fed, commodity in feeds if commodity != NEED]
    backwards = [feed for feed in turned if conducts(feed) and assets[feed.feeder].type.role != "consumer"]
    return list(dict.fromkeys([*(f for f in feeds if f.commodity == NEED or conducts(f)), *backwards]))


def _without_echoes(assets: Mapping[str, Asset], feeds: list[Feed], sources: Collection[str]) -> list[Feed]:
    """Drop each feed whose feeder can only have its supply from the asset that it feeds. Most loops go that way."""
    import networkx

    by_commodity: dict[str, networkx.DiGraph[str]] = defaultdict(networkx.DiGraph)
    for feeder, fed, commodity in feeds:
        if commodity != NEED:
            by_commodity[commodity].add_edge(feeder, fed)
    fed_at_all, echoes = {feed.fed for feed in feeds if feed.commodity != NEED}, set()
    for commodity, graph in by_commodity.items():
        if networkx.is_directed_acyclic_graph(graph):
            continue
        origins = [name for name in graph if not graph.pred[name] and (name in sources or name in fed_at_all)]
        graph.add_node(_ROOT)
        graph.add_edges_from((_ROOT, name) for name in origins)
        tree = networkx.DiGraph((over, name) for name, over in networkx.immediate_dominators(graph, _ROOT).items())
        tree.add_node(_ROOT)
        before = {name: n for n, name in enumerate(networkx.dfs_preorder_nodes(tree, _ROOT))}
        after = {name: n for n, name in enumerate(networkx.dfs_postorder_nodes(tree, _ROOT))}
        reached = ((u, v) for u, v in graph.edges if u in before and v in before)
        echoes |= {Feed(u, v, commodity) for u, v in reached if before[v] <= before[u] and after[v] >= after[u]}
    return [feed for feed in feeds if feed not in echoes]


def _working(
    feeders: Feeders,
    downstream: Mapping[str, list[str]],
    sources: Collection[str],
    off: Collection[str],
    own: Mapping[str, set[str]],
) -> set[str]:
    """Return what traces back to a source, with `off` switched off and stores living on their `own` commodities."""
    working: set[str] = set()
    waiting = list(feeders)
    while waiting:
        name = waiting.pop()
        if name in working or name in off or not (name in sources or feeders[name].keys() - {NEED}):
            continue
        wanted = (
            (commodity, others) for commodity, others in feeders[name].items() if commodity not in own.get(name, ())
        )
        if all((all if c == NEED else any)(other in working for other in others) for c, others in wanted):
            working.add(name)
            waiting += downstream[name]
    return working


def _callers(
    reserve: str, commodities: set[str], feeders: Feeders, downstream: Mapping[str, list[str]], live: set[str]
) -> Iterable[str]:
    """Yield the first assets downstream of a generator or a battery that have another, normally live, feed."""
    seen, waiting = {reserve}, [reserve]
    for name in waiting:
        for fed in downstream[name]:
            others = [o for c in commodities - {NEED} if name in feeders[fed].get(c, ()) for o in feeders[fed][c]]
            if others and fed not in seen:
                seen.add(fed)
                if live.isdisjoint(others):
                    waiting.append(fed)
                else:
                    yield fed


def _tanks(generator: str, feeders: Feeders, stores: Collection[str]) -> list[str]:
    """Return the stores at the far ends of a generator's feeds of fuel, which drain while it runs."""
    upstream = [generator]
    for name in upstream:
        upstream += [other for other in feeders[name].get(FUEL, ()) if other not in upstream]
    return [name for name in upstream if name in stores and FUEL not in feeders[name]]


def _loops(feeds: list[Feed], stores: Collection[str]) -> dict[str, int]:
    """Number the loops that are left. One through several commodities is broken at its stores, which bridge time."""
    import networkx

    graph = networkx.DiGraph((feed.feeder, feed.fed) for feed in feeds)
    loops = _numbered(graph)
    inside = [feed for feed in feeds if feed.fed in loops and loops.get(feed.feeder) == loops[feed.fed]]
    carried: dict[int, set[str]] = defaultdict(set)
    for feed in inside:
        carried[loops[feed.fed]].add(feed.commodity)
    kept = (f for f in inside if f.fed not in stores or f.commodity == NEED or len(carried[loops[f.fed]]) == 1)
    return _numbered(networkx.DiGraph((feed.feeder, feed.fed) for feed in kept))


def _numbered(graph: "networkx.DiGraph[str]") -> dict[str, int]:
    import networkx

    groups = (group for group in networkx.strongly_connected_components(graph) if len(group) > 1)
    return {name: number for number, group in enumerate(groups) for name in group}
