"""Gathers entries into one register of assets: each with a name, a type and the assets that feed it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from whatelse.errors import some, suggest
from whatelse.library.catalogue import PLAIN, ComponentType
from whatelse.library.naming import name_for
from whatelse_loaders.inventories.entries import Entry, Link
from whatelse_loaders.inventories.ids import joined_in, key_of, listed_in, readings
from whatelse_loaders.inventories.kinds import Kinds
from whatelse_loaders.inventories.notes import Notes, Spot

_MOST_SUGGESTIONS = 50


@dataclass(slots=True, eq=False)
class Listed:
    """An asset or a person in the register."""

    name: str
    entry: Entry
    type: ComponentType
    feeds: list[tuple["Listed", str]] = field(default_factory=list)
    ports: dict[str, list["Listed"]] = field(default_factory=dict)


class Register:
    """The assets of an inventory, by name, in the order of their first rows."""

    def __init__(self, kinds: Kinds, notes: Notes) -> None:
        self.listed: dict[str, Listed] = {}
        self._kinds, self._known, self._notes = kinds, kinds.known, notes
        self._suggestions = _MOST_SUGGESTIONS
        self._by_key: dict[str, Listed] = {}
        self._by_id: dict[str, Listed] = {}
        self._respelt: dict[str, Spot] = {}

    def fill(self, found: Iterable[Entry | Link]) -> None:
        """Add the assets, and then connect them."""
        links: list[tuple[Link, Listed | None]] = []
        for item in found:
            if isinstance(item, Link):
                links.append((item, None))
            else:
                listed = (item.adds_feeds and self._find(item.id)) or self._add(item)
                links += [(link, listed) for link in item.links]
        only_connections = not self.listed
        for link, owner in links:
            feeders, fed = (self._named(text, link, owner, only_connections) for text in (link.feeders, link.fed))
            for each in fed:
                each.feeds += [(feeder, link.commodity) for feeder in feeders if self._may_feed(feeder, each, link)]
        if self._respelt:
            message = f"these ids are matched whatever their letter case: {some(list(self._respelt))}"
            self._notes.warn(next(iter(self._respelt.values())), message)
        self._staff()

    def _add(self, entry: Entry, kind: ComponentType | None = None) -> Listed:
        kind = kind or self._kinds.of(entry)
        if (first := self._find(entry.id)) is not None:
            other = f"that of {first.entry.spot}"
            if first.entry.id != entry.id:
                other = f'"{first.entry.id}" of {first.entry.spot} but for its letter case'
            if not (difference := _difference(first, entry, kind)):
                self._notes.warn(entry.spot, f'the id "{entry.id}" is also {other}; the rows are one asset')
                return _unite(first, entry, kind)
            advice = '; several feeders go in one cell, as in "A; B"' if difference == "feed" else ""
            message = f'the id "{entry.id}" is also {other}, which has another {difference}{advice}'
            self._notes.error(entry.spot, message, "both assets are kept")
        listed = Listed(name_for(entry.id, self.listed), entry, kind)
        self.listed[listed.name] = listed
        self._by_key.setdefault(key_of(entry.id), listed)
        self._by_id.setdefault(entry.id, listed)
        return listed

    def _find(self, text: str) -> Listed | None:
        return self._by_id.get(text) or self._by_key.get(key_of(text))

    def _named(self, cell: str, link: Link, owner: Listed | None, implied: bool) -> list[Listed]:
        """Return the assets that a cell names. An id that holds a comma or a slash is never split."""
        if owner and cell == owner.entry.id:
            return [owner]
        for ids in readings(cell):
            if (found := [each for text in ids if (each := self._find(text))]) and len(found) == len(ids):
                for text, each in zip(ids, found, strict=True):
                    if text.replace("\n", " ") != each.entry.id:
                        self._respelt.setdefault(f'"{text}" as {each.entry.id}', link.spot)
                return found
        # Where some of its pieces are assets, the others are the mistakes.
        splits = [listed_in(cell)] if implied else [listed_in(cell), joined_in(cell)]
        ids = max(splits, key=lambda split: sum(bool(self._find(each)) for each in split))
        return [self._find(each) or self._missing(each, link, implied) for each in ids]

    def _missing(self, text: str, link: Link, implied: bool) -> Listed:
        entry, kind = Entry(link.spot, text[:200]), self._known.types[PLAIN]
        if implied:
            return self._add(entry)
        self._suggestions -= 1
        near = suggest(text, (each.entry.id for each in self._by_key.values())) if self._suggestions > 0 else ""
        message = f'"{entry.id}" feeds {link.fed}' if text in link.feeders else f'"{entry.id}" is fed by {link.feeders}'
        guess = f" ({near[2:]})" if "did you mean" in near else ""
        message += f' (in the column "{link.header}")' if link.header else ""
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
                if (person := self._find(text)) is None:
                    self._notes.assume(asset.entry.spot, f"{text} is not listed, and is added with the type {default}")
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
    if first.type is kind:
        texts = {key_of(each.type_text) for each in (first.entry, entry) if each.states_type}
        if kind.name == PLAIN and len(texts - {PLAIN}) > 1:
            return "type"
    elif not (_is_vaguer(first.entry, first.type, entry, kind) or _is_vaguer(entry, kind, first.entry, first.type)):
        return "type"
    if any(key_of(link.feeders) == key_of(link.fed) for each in (first.entry, entry) for link in each.links):
        return "feed"
    links = [{(key_of(k.feeders), key_of(k.fed)) for k in each.links} for each in (first.entry, entry)]
    if all(links) and links[0] != links[1]:
        return "feed"
    one, other = ({**each.parameters, **each.properties, **each.people} for each in (first.entry, entry))
    return next(
        (key for key in one if key != "type" and key_of(str(other.get(key, one[key]))) != key_of(str(one[key]))), None
    )


def _is_vaguer(entry: Entry, kind: ComponentType, other: Entry, other_kind: ComponentType) -> bool:
    """Whether one row's type only says less than another's: a substation is also a bus, and a pump is a load."""
    if PLAIN in (kind.name, other_kind.name):
        return kind.name == PLAIN
    if kind.name == "load":
        return other_kind.role in ("plain", "consumer") or not entry.states_type
    if kind.role == "carrier" and other_kind.name != "load":
        return other_kind.role in ("source", "intake") or (
            not entry.states_type and (other.states_type or other_kind.role != "carrier" or kind.name == "bus")
        )
    return other.states_type and not entry.states_type and other_kind.name != "load"


def _unite(first: Listed, entry: Entry, kind: ComponentType) -> Listed:
    specific = first.type is not kind and _is_vaguer(first.entry, first.type, entry, kind)
    first.type = kind if specific else first.type
    earlier = first.entry
    earlier.properties = earlier.properties | entry.properties if specific else entry.properties | earlier.properties
    earlier.parameters |= entry.parameters
    earlier.settings |= entry.settings
    earlier.people |= entry.people
    earlier.links = earlier.links or entry.links
    return first
