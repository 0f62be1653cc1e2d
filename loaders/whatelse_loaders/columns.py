"""Finds what each column holds, from its header."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from whatelse.errors import InputError, Problem, suggest
from whatelse.library.catalogue import words
from whatelse.library.commodities import SYNONYMS
from whatelse_loaders.quantities import POWER_UNITS, TIME_UNITS
from whatelse_loaders.tables import Table

# For each role the headers that people give it, the surest first.
HEADERS = {
    "id": "tag, asset tag, asset id, component id, equipment id, equipment tag, tag number, tag no, asset number,"
    " asset no, asset code, device id, node id, id, identifier, name, asset name, equipment name, component name,"
    " asset, component, equipment, device, item, code, ref",
    "type": "type, asset type, component type, equipment type, device type, type name, kind, category,"
    " asset class, class",
    "fed_from": "fed from, fed by, supplied from, supplied by, powered by, powered from, upstream, upstream asset,"
    " upstream id, parent, parent id, parent asset, parent tag, feed, feeds from, feeder, source, source id, supply",
    "needs": "needs, requires, depends on, dependency, dependencies",
    "from": "from, from id, from asset, from tag, from node, from bus, origin, source, source id, start node,"
    " upstream, parent",
    "to": "to, to id, to asset, to tag, to node, to bus, destination, target, target id, end node, downstream, child",
    "load": "load, demand, connected load, peak load, power, consumption, power draw",
    "runtime": "runtime, run time, autonomy, backup time, battery runtime, battery time, endurance, hold up time",
    "start_time": "start time, starting time, start delay",
    "repair_time": "repair time, mttr, time to repair, repair",
    "building": "building, building name, bldg, block, facility, location",
    "criticality": "criticality, priority, critical, importance, tier",
    "commodity": "commodity, carries, medium, service",
    "crew": "crew, technician, repaired by, maintained by, repair crew",
    "watcher": "watcher, watched by, monitored by, noticed by, operator",
}
_PHRASES = {role: [tuple(phrase.split()) for phrase in text.split(", ")] for role, text in HEADERS.items()}
_REPEATING = ("fed_from", "needs")
_ORDINALS = {"a", "b", "c", "primary", "secondary", "normal", "backup", "standby", "emergency", "alternate", "alt"}
_UNITS = {"load": POWER_UNITS, "runtime": TIME_UNITS, "start_time": TIME_UNITS, "repair_time": TIME_UNITS}
_BRACKETS = re.compile(r"[(\[](.*?)[)\]]")


@dataclass(frozen=True, slots=True)
class Column:
    """A column's place and header, the unit that the header names, and the commodity of a column of feeds."""

    place: int
    header: str
    unit: str = ""
    commodity: str = ""


Roles = dict[str, list[Column]]


def header_score(cells: Sequence[str], chosen: Mapping[str, str]) -> int:
    """How much a row looks like a header."""
    named = {_plain(header) for header in chosen.values()}
    return sum(
        3 * (_plain(cell) in named) + any(_rank(cell, role) is not None for role in HEADERS) for cell in cells[:100]
    )


def check_choices(tables: Sequence[Table], chosen: Mapping[str, str]) -> None:
    """Refuse a `--column` with a role or a header that does not exist."""
    headers = [header for table in tables for header in table.header.cells]
    for role, header in chosen.items():
        if role not in HEADERS:
            raise InputError(f'--column {role}={header}: there is no role "{role}"{suggest(role, HEADERS)}')
        if _plain(header) not in map(_plain, headers):
            files = ", ".join(table.file for table in tables)
            raise InputError(f'--column {role}={header}: {files} has no column "{header}"{suggest(header, headers)}')


def roles_of(table: Table, chosen: Mapping[str, str]) -> Roles:
    """Return the columns of each role. A table with `from` and `to` is one of connections."""
    headers = table.header.cells
    places: dict[str, list[int]] = defaultdict(list)
    for role, wanted in chosen.items():
        places[role] += [place for place, header in enumerate(headers) if _plain(header) == _plain(wanted)][:1]

    def candidates(role: str) -> list[tuple[int, int]]:
        taken = {place for found in places.values() for place in found}
        ranks = ((_rank(header, role), place) for place, header in enumerate(headers) if place not in taken)
        return sorted((rank, place) for rank, place in ranks if rank is not None)

    connections = all(places[role] or candidates(role) for role in ("from", "to"))
    for role in sorted(HEADERS, key=lambda role: role not in ("from", "to")):
        if places[role] or (role in ("from", "to") and not connections) or not (found := candidates(role)):
            continue
        if role not in _REPEATING and len(found) > 1 and found[0][0] == found[1][0]:
            both = " and ".join(f'"{headers[place]}" (column {place + 1})' for _, place in found[:2])
            message = f"both {both} could hold the {role}; rename one, or choose with --column {role}=HEADER"
            raise InputError(Problem(message, file=table.file, line=table.header.line))
        places[role] = [place for _, place in found] if role in _REPEATING else [found[0][1]]
    if not connections and not places["fed_from"]:
        places["fed_from"] = [place for _, place in candidates("from")[:1]]
    if not connections and not places["id"]:
        advice = 'call it "Tag", or choose it with --column id=HEADER'
        message = f"no column names the assets (the headers are {', '.join(filter(None, headers[:15]))}); {advice}"
        raise InputError(Problem(message, file=table.file, line=table.header.line))
    return {role: [_column(p, headers[p], role) for p in sorted(found)] for role, found in places.items() if found}


def _plain(header: str) -> str:
    return " ".join(header.casefold().split())


def _unit(header: str, role: str) -> str:
    said = [*_BRACKETS.findall(header), *re.split(r"[\W_]+", header)[-1:]]
    return next(
        (unit for text in said if (unit := text.strip().lower().removeprefix("in ")) in _UNITS.get(role, ())), ""
    )


def _rank(header: str, role: str) -> int | None:
    """Return how surely a header means a role, 0 for surest, or None if it does not."""
    text, unit = _BRACKETS.sub(" ", header), _unit(header, role)
    found = words(re.sub(rf"(?i)([\W_]in)?(^|[\W_]){unit}\s*$", "", text) if unit else text)
    if role == "load" and unit in ("kw", "mw") and not found:
        return len(_PHRASES[role])
    if role in _REPEATING:
        found = tuple(word for word in found if not word.isdigit() and word not in _ORDINALS)
        if found[:1] and found[0] in SYNONYMS and found[1:]:
            found = ("fed", "from") if found[1:] == ("from",) else found[1:]
    joined = ["".join(phrase) for phrase in _PHRASES[role]]
    return joined.index("".join(found)) if "".join(found) in joined else None


def _column(place: int, header: str, role: str) -> Column:
    commodity = next((SYNONYMS[word] for word in words(header) if word in SYNONYMS), "")
    return Column(place, header, _unit(header, role), commodity if role == "fed_from" else "")
