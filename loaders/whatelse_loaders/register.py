"""Gathers entries into one register of assets: each with a name, a type and the assets that feed it."""

import keyword
import re
import unicodedata
import zlib
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field

from whatelse.errors import InputError, suggest
from whatelse.library.catalogue import PLAIN, Catalogue, ComponentType
from whatelse_loaders.entries import Entry, Link
from whatelse_loaders.notes import Notes, some
from whatelse_loaders.quantities import is_nothing

_LIST = re.compile(r"[;|,]")
_LOOSE_LIST = re.compile(r"[;|,/+&]| and | or ")
_TAKEN_NAMES = {"now", "true", "false", "min", "max", "abs", "round", "minutes", "hours", "days", *keyword.kwlist}
_SPECIFICITY = {"plain": 0, "carrier": 1}
_MOST_SUGGESTIONS = 50


@dataclass(slots=True, eq=False)
class Listed:
    """An asset or a person in the register."""

    name: str
    entry: Entry
    type: ComponentType
    feeds: list[tuple["Listed", str]] = field(default_factory=list)
    ports: dict[str, list["Listed"]] = field(default_factory=dict)


def key_of(text: str) -> str:
    """Ids are the same whatever their letter case."""
    return unicodedata.normalize("NFKC", text).casefold()


def name_for(text: str, taken: Container[str], fallback: str = "asset") -> str:
    """Return an identifier for a text that is not among those taken: gen_1a for GEN-1A."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    stem = "_".join(re.findall(r"[a-z0-9]+", plain))[:100] or fallback
    stem = f"{fallback}_{stem}" if stem[0].isdigit() or stem in _TAKEN_NAMES else stem
    if stem not in taken:
        return stem
    # A hash, unlike a counter, gives an asset the same name in next month's file.
    return name_for(f"{stem}_{zlib.crc32(text.encode()):08x}"[-90:], taken, fallback)


class Register:
    """The assets of an inventory, by name, in the order of their first rows."""

    def __init__(self, known: Catalogue, chosen_types: Mapping[str, str], several_tables: bool, notes: Notes) -> None:
        self.listed: dict[str, Listed] = {}
        self._known, self._several_tables, self._notes = known, several_tables, notes
        self._suggestions = _MOST_SUGGESTIONS
        self._by_key: dict[str, Listed] = {}
        self._types: dict[str, ComponentType | None] = {}
        self._unknown: dict[str, list[Entry]] = defaultdict(list)
        self._chosen = {key_of(" ".join(text.split())): text for text in chosen_types}
        for key, text in self._chosen.items():
            name = chosen_types[text].strip().lower().replace(" ", "_").replace("-", "_")
            if not (kind := known.types.get(name) or known.match(name)):
                raise InputError(f'--type {text}={name}: there is no type "{name}"{suggest(name, known.types)}')
            self._types[key] = kind

    def fill(self, found: Iterable[Entry | Link]) -> None:
        """Add the assets, and then connect them."""
        links: list[tuple[Link, Listed | None]] = []
        for item in found:
            if isinstance(item, Link):
                links.append((item, None))
            else:
                listed = self._add(item)
                links += [(link, listed) for link in item.links]
        for entries in self._unknown.values():
            text, labels = entries[0].type_text, some([entry.id for entry in entries])
            what = f'The type "{text}" is not known (--type says what it is)' if text else "No type is given"
            self._notes.assume(entries[0].spot, f"{what}, so these are plain equipment: {labels}")
        only_connections = not self.listed
        for link, owner in links:
            feeders, fed = (self._named(text, link, owner, only_connections) for text in (link.feeders, link.fed))
            for each in fed:
                each.feeds += [(feeder, link.commodity) for feeder in feeders if self._may_feed(feeder, each, link)]
        self._staff()

    def _add(self, entry: Entry, kind: ComponentType | None = None) -> Listed:
        kind = kind or self._type_of(entry)
        if (first := self._by_key.get(key_of(entry.id))) is not None:
            if not (difference := _difference(first, entry, kind)):
                self._notes.warn(entry.spot, f"{entry.id} is also at {first.entry.spot}; the rows are one asset")
                return _unite(first, entry, kind)
            message = f'the id "{entry.id}" is also that of {first.entry.spot}'
            self._notes.error(entry.spot, f"{message}, which has another {difference}", "both assets are kept")
        listed = Listed(name_for(entry.id, self.listed), entry, kind)
        self.listed[listed.name] = listed
        self._by_key.setdefault(key_of(entry.id), listed)
        return listed

    def _type_of(self, entry: Entry) -> ComponentType:
        text = entry.type_text or entry.table
        if (key := key_of(text)) not in self._types:
            self._types[key] = self._known.match(text)
        kind = self._types[key]
        # "loads" lists loads, but a file that is called "pump-station" or "building" is a whole site.
        if kind and (entry.type_text or key in self._chosen or (self._several_tables and kind.role != "need")):
            return kind
        if "load" in entry.parameters and not entry.type_text:
            return self._known.types["load"]
        self._unknown[key_of(entry.type_text)].append(entry)
        return self._known.types[PLAIN]

    def _named(self, cell: str, link: Link, owner: Listed | None, implied: bool) -> list[Listed]:
        """Return the assets that a cell names. An id that holds a comma or a slash is never split."""
        if owner and key_of(cell) == key_of(owner.entry.id):
            return [owner]
        for pieces in ([cell], cell.split(";"), _LIST.split(cell), _LOOSE_LIST.split(cell), cell.split()):
            keys = [key_of(piece.strip()) for piece in pieces if not is_nothing(piece.strip())]
            if keys and all(key in self._by_key for key in keys):
                return [self._by_key[key] for key in keys]
        ids = [piece.strip() for piece in _LIST.split(cell) if not is_nothing(piece.strip())]
        return [self._by_key.get(key_of(each)) or self._missing(each, link, implied) for each in ids]

    def _missing(self, text: str, link: Link, implied: bool) -> Listed:
        entry, kind = Entry(link.spot, text[:200]), self._known.types[PLAIN]
        if implied:
            self._notes.assume(link.spot, f"{entry.id} is named only in a connection, and is plain equipment")
            return self._add(entry, kind)
        self._suggestions -= 1
        near = suggest(text, (each.entry.id for each in self._by_key.values())) if self._suggestions > 0 else ""
        message = f'"{entry.id}" feeds {link.fed}' if text in link.feeders else f'"{entry.id}" is fed by {link.feeders}'
        guess = f" ({near[2:]})" if "did you mean" in near else ""
        self._notes.error(link.spot, f"{message}, but is not listed{guess}", "it is added as plain equipment")
        return self._add(entry, kind) if self._notes.lenient else Listed("", entry, kind)

    def _may_feed(self, feeder: Listed, fed: Listed, link: Link) -> bool:
        if feeder is fed:
            self._notes.warn(link.spot, f"skipped the feed of {fed.entry.id} from itself")
        elif person := next((each for each in (feeder, fed) if not each.type.is_asset), None):
            message = f"{person.entry.id} is a person ({person.type.name}), who cannot feed or be fed"
            self._notes.error(link.spot, f"{message}; name people in a Crew or Watcher column", "the feed is skipped")
        return feeder is not fed and feeder.type.is_asset and fed.type.is_asset

    def _staff(self) -> None:
        """Connect the people that assets name. One whom none names serves their building, or else the whole site."""
        assets = [each for each in self.listed.values() if each.type.is_asset]
        for port, default in (("crew", "technician"), ("watcher", "operator")):
            named = set()
            for asset in (each for each in assets if port in each.entry.people):
                text = asset.entry.people[port]
                if (person := self._by_key.get(key_of(text))) is None:
                    self._notes.assume(asset.entry.spot, f"{text} is not listed, and is added as a {default}")
                    person = self._add(Entry(asset.entry.spot, text[:200]), self._known.types[default])
                if person.type.role != port:
                    self._notes.error(asset.entry.spot, f"{text} is of the type {person.type.name}, so is no {port}")
                asset.ports[port] = [person]
                named.add(person)
            free = [each for each in self.listed.values() if each.type.role == port and each not in named]
            on_duty = {person.entry.properties.get("building"): person for person in reversed(free)}
            for asset in (each for each in assets if port not in each.ports and each.type.role != "source"):
                if person := on_duty.get(asset.entry.properties.get("building")) or on_duty.get(None):
                    asset.ports[port] = [person]
            for person in free:
                where = person.entry.properties.get("building")
                duty = f"the {port} of all other assets" + (f" in {where}" if where else "")
                duty = duty if on_duty[where] is person else f"idle; a {port.title()} column says who serves what"
                self._notes.assume(person.entry.spot, f"No asset names {person.entry.id}, who is taken to be {duty}")


def _difference(first: Listed, entry: Entry, kind: ComponentType) -> str | None:
    """Return something in which two rows with one id disagree."""
    ranks = [_SPECIFICITY.get(each.role, 2) if each.name != PLAIN else -1 for each in (first.type, kind)]
    if first.type is not kind and (ranks[0] == ranks[1] or (min(ranks) > -1 and 1 not in ranks)):
        return "type"
    links = [{(key_of(k.feeders), key_of(k.fed)) for k in each.links} for each in (first.entry, entry)]
    if all(links) and links[0] != links[1]:
        return "feed"
    one, other = ({**each.parameters, **each.properties, **each.people} for each in (first.entry, entry))
    return next(
        (key for key in one if key != "type" and key_of(str(other.get(key, one[key]))) != key_of(str(one[key]))), None
    )


def _unite(first: Listed, entry: Entry, kind: ComponentType) -> Listed:
    specific = first.type.name == PLAIN or (first.type.role == "carrier" and kind.name != PLAIN)
    first.type = kind if specific else first.type
    earlier = first.entry
    earlier.properties = earlier.properties | entry.properties if specific else entry.properties | earlier.properties
    earlier.parameters |= entry.parameters
    earlier.people |= entry.people
    earlier.links = earlier.links or entry.links
    return first
