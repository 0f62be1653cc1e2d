"""The names that people give to columns, and the role that each one means."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from functools import lru_cache

from whatelse.library.catalogue import words
from whatelse.library.commodities import SYNONYMS
from whatelse_loaders.quantities import POWER_UNITS, TIME_UNITS

# For each role the headers that people give it, the surest first.
HEADERS = {
    "id": "tag, asset tag, asset id, component id, equipment id, equipment tag, tag number, tag no, tag id,"
    " asset number, asset no, asset code, asset ref, equipment number, equipment no, equipment code, device id,"
    " node id, unit id, item id, id, identifier, name, asset name, equipment name, component name, device name,"
    " node name, asset, component, equipment, device, node, designation, label, item, code, ref, reference",
    "type": "type, asset type, component type, equipment type, device type, node type, type name, kind, category,"
    " asset class, class, classification, arc type, line type, link type, role, description",
    "fed_from": "fed from, fed by, supplied from, supplied by, powered by, powered from, served by, served from,"
    " feeds from, feed from, supply from, upstream, source, feed, feeder, supply, input, backed up by, parent,"
    " cooled by, cooled from, heated by, fuelled by, fueled by, fuelled from, fueled from",
    "feeds": "feeds, feeds to, feeds into, supplies, supplies to, powers, downstream",
    "needs": "needs, requires, depends on, dependent on, dependency, dependencies",
    "from": "from, origin, source, src, start node, upstream, parent, fed from",
    "to": "to, destination, dest, dst, target, end node, downstream, child, feeds",
    "load": "load, demand, consumption, power draw, draw, power, wattage",
    "runtime": "runtime, autonomy, backup time, backup duration, battery time, battery life, endurance, hold up time,"
    " ride through",
    "start_time": "start time, starting time, start delay, startup time, time to start",
    "repair_time": "repair time, mttr, time to repair, repair",
    "building": "building, bldg, block, facility, location",
    "criticality": "criticality, priority, critical, importance, tier",
    "commodity": "commodity, carries, medium",
    "crew": "crew, technician, repaired by, repair crew",
    "watcher": "watcher, watched by, monitored by, noticed by",
}
IGNORE = "ignore"
ROLES = (*HEADERS, IGNORE)
LISTS = ("fed_from", "feeds", "needs")
"""The roles that several columns may share."""
UNITS = {"load": POWER_UNITS, "runtime": TIME_UNITS, "start_time": TIME_UNITS, "repair_time": TIME_UNITS}

_REFERENCE = "id ids tag tags name asset assets equipment component device node bus panel board ref s"
_QUALIFIER = "rated nominal design est estimated typical average avg mean max maximum peak total expected"
# Words that leave a header's meaning as it is.
_FILLERS = {
    "type": "asset equipment component device item cable pipe load of",
    **dict.fromkeys((*LISTS, "from", "to"), _REFERENCE),
    "load": f"{_QUALIFIER} connected electrical electric running operating normal actual active real it",
    "runtime": f"{_QUALIFIER} battery fuel backup ups time",
    "start_time": _QUALIFIER,
    "repair_time": _QUALIFIER,
    "building": "name id no number code",
    "criticality": "level rating class asset load",
    "commodity": "type",
}
_ORDINALS = {"a", "b", "c", "primary", "secondary", "normal", "main", "backup", "standby", "emergency", "alternate"}
_ORDINALS |= {
    "also",
    "other",
    "alt",
    "alternative",
    "preferred",
    "redundant",
    "first",
    "second",
    "third",
    "st",
    "nd",
    "rd",
}
_CARRIES = SYNONYMS | {"cooled": "cooling", "heated": "heat", "fuelled": "fuel", "fueled": "fuel"}
_THINGS = "line cable pipe link circuit bus load transformer generator pump panel element object plant"
_PHRASES = {role: [phrase.replace(" ", "") for phrase in text.split(", ")] for role, text in HEADERS.items()}
_PHRASES["id"] += [thing + ending for ending in ("id", "tag", "name", "ref", "no") for thing in _THINGS.split()]
_PHRASES["id"] += ["line", "cable", "pipe", "bus", "panel"]
_NO_POWER = re.compile(r"a|amps?|amperes?|%|[km]?wh.*|kvar|v|volts?|hp|tons?|btu.*|kg|l/s|gpm")
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")
_KNOWN_EXPORTS = {"createdby", "createdon", "rowname1", "terminationa", "sideaname", "terminationaid"}


def plain(header: str) -> str:
    """Return a header without its letter case, spaces and punctuation."""
    text = unicodedata.normalize("NFKC", header).casefold()
    return "".join(filter(str.isalnum, text)) or text


def score(cells: Sequence[str], named: Collection[str]) -> int:
    """How much a row looks like a header. `named` are the plain headers that the user has spoken of."""
    short = [cell for cell in cells[:100] if 0 < len(cell) < 100]
    sure = sum(plain(cell) in named or plain(cell) in _KNOWN_EXPORTS for cell in short)
    if not sure and all(rank(cell, role) is None for cell in short for role in ("id", "to")):
        return 0
    return 3 * sure + sum(any(rank(cell, role) is not None for role in HEADERS) for cell in set(short))


@lru_cache(maxsize=20_000)
def rank(header: str, role: str) -> int | None:
    """Return how surely a header means a role, 0 for surest, or None if it does not."""
    found, phrases = stem(header, UNITS.get(role, ())), _PHRASES[role]
    if role == "load":
        if any(_NO_POWER.fullmatch(text) for text in _bracketed(header)):
            return None
        if set(found) <= set(_FILLERS[role].split()) - {"rated", "nominal"} and unit(header, role) in ("kw", "mw"):
            return 2 * len(phrases)
    if role in LISTS:
        found = tuple(word for word in found if not word.isdigit() and word not in _ORDINALS)
        if found[:1] and found[0] in SYNONYMS and found[1:]:
            found = ("fed", "from") if found[1:] == ("from",) else found[1:]
    if "".join(found) in phrases:
        return 2 * phrases.index("".join(found))
    fillers = _FILLERS.get(role, "").split()
    core = "".join(word for word in found if word not in fillers)
    core = core.removeprefix("power") if role == "load" and core != "power" else core
    return 2 * phrases.index(core) + 1 if core in phrases else None


def stem(header: str, units: Collection[str]) -> tuple[str, ...]:
    """Return the words of a header, without its brackets and its unit."""
    text = _BRACKETS.sub(" ", unicodedata.normalize("NFKC", header))
    if said := _last_unit(text, units):
        text = re.sub(rf"(?i)([\W_]in)?[\W_]*{said}\W*$", "", text)
    return words(text)


def unit(header: str, role: str) -> str:
    """Return the unit that a header names, if it is one that the role can have."""
    units = UNITS.get(role, ())
    inside = (word for text in _bracketed(header) for word in (text.replace(" ", ""), *re.findall(r"\w+", text)))
    return next((word for word in inside if word in units), _last_unit(_BRACKETS.sub(" ", header), units))


def commodity(header: str) -> str:
    """Return what a column of feeds carries, where its header says: "Water From"."""
    return next((_CARRIES[word] for word in words(header) if word in _CARRIES), "")


def is_one_of_several(header: str) -> bool:
    """Whether a header says that it adds to other columns of its role: "Feed 2", "Backup Source", "Water From"."""
    found = words(header)
    return any(word.isdigit() or word in _ORDINALS or word in _CARRIES or word == "backed" for word in found)


def _bracketed(header: str) -> list[str]:
    return [text.strip().lower() for text in _BRACKETS.findall(unicodedata.normalize("NFKC", header))]


def _last_unit(text: str, units: Collection[str]) -> str:
    found = words(text)
    endings = ("".join(found[-2:]), "".join(found[-1:]))  # kW is two words, by its hump
    return next((ending for ending in endings if ending in units), "")
