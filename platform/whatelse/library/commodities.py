"""Works out what each feed carries, where that is not stated, from the types at its ends."""

from collections import defaultdict, deque
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from whatelse.library.assets import NEED, Asset
from whatelse.library.catalogue import words

POWER = "power"
FUEL = "fuel"
# Something plain that is fed water and power passes on the water.
_PRECEDENCE = {commodity: place for place, commodity in enumerate(("water", FUEL, POWER, "cooling", "data"))}
SYNONYMS = {
    word: commodity
    for commodity, known in {
        POWER: "power electric electrical electricity",
        "water": "water",
        FUEL: "fuel diesel oil gas",
        "cooling": "cooling chilled",
        "data": "data network telecom comms",
    }.items()
    for word in known.split()
}


class Feed(NamedTuple):
    """`feeder` supplies `fed` with a commodity, or is a NEED of it."""

    feeder: str
    fed: str
    commodity: str


def feeds_of(assets: Mapping[str, Asset], two_way: bool) -> list[Feed]:
    """Return every feed as it was written, with its commodity."""
    written = [
        Feed(feeder, name, commodity or (NEED if assets[feeder].type.role == NEED else ""))
        for name, asset in assets.items()
        for feeder, commodity in asset.feeds
        if feeder != name
    ]
    offers = _Offers(assets, [feed for feed in written if feed.commodity != NEED], two_way)
    return list(dict.fromkeys(feed if feed.commodity else feed._replace(commodity=offers.on(feed)) for feed in written))


class _Offers:
    """What each asset can feed: what its type gives, narrowed to what it is fed itself."""

    def __init__(self, assets: Mapping[str, Asset], feeds: list[Feed], two_way: bool) -> None:
        self._assets = assets
        self._offers: dict[str, set[str]] = defaultdict(set)
        self._onward: dict[str, list[str]] = defaultdict(list)
        for feed in feeds:
            if not feed.commodity:
                self._onward[feed.feeder].append(feed.fed)
                if two_way and assets[feed.fed].type.role in ("carrier", "source", "intake"):
                    self._onward[feed.fed].append(feed.feeder)
        for name, asset in assets.items():
            if len(asset.type.gives) == 1:
                self._offer(name, asset.type.gives[0])
        for feed in feeds:
            if feed.commodity:
                self._offer(feed.fed, feed.commodity)
        fed = {feed.fed for feed in feeds}
        # What is still open is settled from the sources on, by what lies downstream.
        for name in sorted(assets, key=lambda name: (name in fed, not assets[name].type.gives)):
            if not self._offers[name] and self._onward.get(name):
                self._offer(name, self._guess(name))

    def on(self, feed: Feed) -> str:
        offered, kind = _ordered(self._offers[feed.feeder]), self._assets[feed.fed].type
        return next((commodity for commodity in offered if commodity in (*kind.gives, *kind.takes)), offered[0])

    def _offer(self, start: str, commodity: str) -> None:
        waiting = [start]
        while waiting:
            name = waiting.pop()
            gives = self._assets[name].type.gives
            if commodity not in self._offers[name] and (not gives or commodity in gives):
                self._offers[name].add(commodity)
                waiting += self._onward.get(name, ())

    def _guess(self, start: str) -> str:
        asset = self._assets[start]
        possible = asset.type.gives or list(_PRECEDENCE)
        texts = (asset.data.get("label", start), *asset.data.get("properties", {}).get("type", "").split())
        if named := [SYNONYMS[word] for text in texts for word in words(text) if SYNONYMS.get(word) in possible]:
            return named[0]
        waiting, seen = deque(self._onward[start]), {start}
        while waiting and len(seen) < 1_000:
            if (name := waiting.popleft()) not in seen:
                seen.add(name)
                kind = self._assets[name].type
                if wanted := [commodity for commodity in kind.takes or kind.gives if commodity in possible]:
                    return wanted[0]
                waiting += self._onward.get(name, ())
        return POWER if POWER in possible else possible[0]


def _ordered(commodities: Iterable[str]) -> list[str]:
    return sorted(commodities, key=lambda commodity: (_PRECEDENCE.get(commodity, len(_PRECEDENCE)), commodity))
