"""Restates NetBox's exports of devices, power panels, power feeds and cables as an inventory of power.

The headers are those of NetBox's tables (netbox/dcim/tables/) and of its bulk import forms.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from whatelse.library.catalogue import Catalogue
from whatelse.library.commodities import POWER
from whatelse_loaders.inventories.columns import Layout
from whatelse_loaders.inventories.exports import Export
from whatelse_loaders.inventories.ids import key_of, listed_in
from whatelse_loaders.inventories.notes import Notes, Spot
from whatelse_loaders.tables import Row

_EXPORTS = {
    "cables": ("terminationa|sideaname|terminationaid", "terminationb|sidebname|terminationbid"),
    "feeds": ("name", "powerpanel", "status", "supply|amperage"),
    "devices": ("name", "status", "site", "role|devicerole", "type|devicetype", "manufacturer"),
    "panels": ("name", "site", "feeds|powerfeeds"),
}
_PANEL_HEADERS = ("id", "name", "site", "location", "rackgroup", "description", "comments", "tags")
_OUTLET = re.compile(r"outlet|output|\bout\b|receptacle|socket", re.IGNORECASE)
_INLET = re.compile(r"power ?port|inlet|input|\b(psu?|pem|pwr|power)(?![a-z])", re.IGNORECASE)
_IN_USE = ("", "active", "connected")


@dataclass(frozen=True)
class _Thing:
    """A device, a panel or a feed. Its `id` is its name, with its site or panel where another has that name."""

    id: str
    places: frozenset[str]
    gives_power: bool = False
    in_use: bool = True


def translated(layouts: list[Layout], known: Catalogue, notes: Notes) -> list[Layout]:
    """Return the layouts with NetBox's exports restated."""
    exports: dict[str, list[Export]] = defaultdict(list)
    for export in map(Export, layouts):
        kinds = (kind for kind, needed in _EXPORTS.items() if export.has(*needed) and not export.layout.holds)
        exports[next(kinds, "own")].append(export)
    if exports["feeds"]:
        bare = [each for each in exports["own"] if each.has("name", "site") and each.has_only(*_PANEL_HEADERS)]
        exports["panels"] += bare
        exports["own"] = [each for each in exports["own"] if each not in bare]
    elif not exports["cables"]:  # a list of the user's own may have the same headers
        exports["own"] += exports.pop("panels", [])
        if not exports["devices"] or any(each.layout.candidates("fed_from") for each in exports["devices"]):
            return layouts
    site = _Site(exports, known, notes)
    return [
        *map(site.panels, exports["panels"]),
        *map(site.feeds, exports["feeds"]),
        *map(site.devices, exports["devices"]),
        *(each.connections("NetBox cables", site.links(each)) for each in exports["cables"]),
        *(each.layout for each in exports["own"]),
    ]


class _Site:
    """All that the exports name, so that a cable's ends can be found."""

    def __init__(self, exports: dict[str, list[Export]], known: Catalogue, notes: Notes) -> None:
        self._known, self._notes = known, notes
        named = (each for kind in ("panels", "feeds", "devices") for each in exports[kind])
        self._uses = Counter(key_of(each.cell(row, "name")) for each in named for row in each.rows)
        self._things: dict[tuple[str, str], list[_Thing]] = defaultdict(list)

    def panels(self, export: Export) -> Layout:
        ids = [self._add("panel", export, row, export.cell(row, "site")) for row in export.rows]
        added = {"Name": ids, "Type": ["Power panel"] * len(ids), "Site": [export.cell(r, "site") for r in export.rows]}
        self._notes.assume(
            export.layout.top, "NetBox does not say what feeds a power panel, so each is a utility supply"
        )
        roles = {"id": "Name", "type": "Type", "building": "Site"}
        return export.restated(
            "NetBox power panels", added, roles, ("feeds", "powerfeeds"), {"Power panel": ["substation"]}
        )

    def feeds(self, export: Export) -> Layout:
        panels = [export.cell(row, "powerpanel") for row in export.rows]
        found = [
            self._find("panel", panel, export, row, ["site"]) for panel, row in zip(panels, export.rows, strict=True)
        ]
        panels = [thing.id for thing in found]
        added = {
            "Name": [self._add("feed", export, row, panel) for panel, row in zip(panels, export.rows, strict=True)],
            "Type": ["Power feed"] * len(panels),
            "Power panel": panels,
            "Feed type": [export.cell(row, "type") for row in export.rows],
            "Current type": [export.cell(row, "supply") for row in export.rows],
        }
        roles = {"id": "Name", "type": "Type", "fed_from": "Power panel"}
        return export.restated("NetBox power feeds", added, roles, ["supply"], {"Power feed": ["bus"]})

    def devices(self, export: Export) -> Layout:
        added = {
            "Name": [self._add("device", export, row, export.cell(row, "site")) for row in export.rows],
            "Role": [export.cell(row, "role", "devicerole") for row in export.rows],
            "Model": [export.cell(row, "type", "devicetype") for row in export.rows],
            "Site": [export.cell(row, "site") for row in export.rows],
        }
        roles = {"id": "Name", "type": "Role", "building": "Site"}
        # A patch panel is no switchboard.
        meanings = {role: ["equipment" if "patch" in role.lower() else role] for role in added["Role"]}
        return export.restated("NetBox devices", added, roles, ("type", "devicetype", "devicerole", "parent"), meanings)

    def links(self, export: Export) -> Iterator[tuple[Row, str, str, str]]:
        """Yield the power cables that are in use, each from the end that supplies."""
        if not export.has("devicea|sidea|sideadevice", "deviceb|sideb|sidebdevice"):
            advice = 'export the cables again with "All Data", or with the columns Device A and Device B'
            self._notes.error(export.layout.top, f"these cables do not name the devices at their ends; {advice}")
            return
        others = []
        for row in export.rows:
            spot, sort = Spot(export.layout.table.file, row.line), export.cell(row, "type").lower()
            (a, a_gives), (b, b_gives) = self._end(export, row, "a"), self._end(export, row, "b")
            between = f"the cable between {' and '.join(each.id for each in (*a, *b))}"
            if not (a and b) or sort not in ("", POWER) or not (sort or abs(a_gives) > 1 or abs(b_gives) > 1):
                others.append(spot)
            elif export.cell(row, "status").lower() not in _IN_USE or not all(each.in_use for each in (*a, *b)):
                self._notes.warn(spot, f"skipped {between}: by their status, it or one of its ends is not in use")
            elif a_gives == b_gives:
                advice = 'call the supplying port "Outlet", or give the feed in a table with Tag and Fed From'
                self._notes.error(spot, f"nothing says which way {between} feeds; {advice}", "it is skipped")
            else:
                feeders, fed = (a, b) if a_gives > b_gives else (b, a)
                yield from ((row, one.id, other.id, POWER) for one in feeders for other in fed)
        if others:
            why = "they carry no power or have a loose end, and NetBox does not say which end depends on the other"
            self._notes.assume(others[0], f"{len(others):,} of the cables are left out: {why}")

    def _add(self, kind: str, export: Export, row: Row, within: str) -> str:
        name = export.cell(row, "name")
        label = f"{name} ({within})" if self._uses[key_of(name)] > 1 else name
        if not name:
            model = export.cell(row, "type", "devicetype") or kind
            label = f"{model} ({export.cell(row, 'assettag', 'id') or f'row {row.line}'})"
        places = (within, *(export.cell(row, header) for header in ("site", "rack", "powerpanel")))
        role = self._known.match(export.cell(row, "role", "devicerole"))
        in_use = export.cell(row, "status").lower() in _IN_USE
        thing = _Thing(label, frozenset(map(key_of, places)), role is not None and POWER in role.gives, in_use)
        # NetBox shows a device that has an asset tag as "name (tag)".
        for shown in {name or label, f"{name} ({export.cell(row, 'assettag')})"}:
            self._things[kind, key_of(shown)].append(thing)
        return label

    def _find(self, kind: str, name: str, export: Export, row: Row, headers: Sequence[str]) -> _Thing:
        """Return what has a name, told from its namesakes by the places under `headers`."""
        found = self._things.get((kind, key_of(name)), [])
        for place in filter(None, (key_of(export.cell(row, header)) for header in headers)):
            found = [each for each in found if place in each.places] or found
        if len(found) > 1:
            which = " or ".join(each.id for each in found[:5])
            message = f'"{name}" could be {which}; export all columns, or give them different names in NetBox'
            self._notes.error(Spot(export.layout.table.file, row.line), message)
        return found[0] if found else _Thing(name, frozenset())

    def _end(self, export: Export, row: Row, side: str) -> tuple[list[_Thing], int]:
        """Return what a cable's end is on, and how surely it supplies: from 3, a power feed, to -2, a power port."""
        port = export.cell(row, f"termination{side}", f"side{side}name")
        device = export.cell(row, f"device{side}", f"side{side}device", f"side{side}")
        places = [f"side{side}powerpanel", f"side{side}", f"rack{side}", f"site{side}", f"side{side}site"]
        if ("feed", key_of(port)) in self._things and ("device", key_of(device)) not in self._things:
            return [self._find("feed", port, export, row, places)], 3
        sort = export.cell(row, f"side{side}type")
        if not device:
            is_feed = "powerfeed" in sort or export.cell(row, "type").lower() == POWER
            return [_Thing(port, frozenset())] if port and is_feed else [], 3
        names = [device] if ("device", key_of(device)) in self._things else listed_in(device)
        things = [self._find("device", name, export, row, places) for name in names]
        if _OUTLET.search(sort or port):
            return things, 2
        return things, -2 if _INLET.search(sort or port) else int(all(each.gives_power for each in things))
