"""Incidents: what really happened, as a sequence of events."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass

from whatelse.errors import InputError, suggest
from whatelse.model.lookup import find
from whatelse.model.values import plain
from whatelse.store.database import Row
from whatelse.team.edition import Edition
from whatelse.team.texts import LONGEST_NOTE, checked, key_of, named

MOST_EVENTS = 200
_TIMED = re.compile(r"(.+?)\s+at\s+([-0-9.].*?)(?:\s+within\s+(.+))?", re.IGNORECASE)
_TIME = re.compile(r"(?:\s*(?:[0-9]{1,9}(?:\.[0-9]+)?|\.[0-9]+) ?(?:ms|s|min|h|d))+")
_PIECE = re.compile(r"[0-9.]+ ?[a-z]+")


@dataclass(frozen=True)
class Event:
    """An outcome, a prompt or an element, which the model need not have yet. `at` and `within` are in seconds."""

    name: str
    at: float | None = None
    within: float | None = None


@dataclass(frozen=True)
class Incident:
    """Its events go by the names of `version`. With a `scenario`, only runs of that one are searched for it."""

    name: str
    events: tuple[Event, ...]
    scenario: str | None
    note: str
    author: str
    version: int


def add(
    edition: Edition, name: str, events: Sequence[str], scenario: str | None, within: float | str, note: str, by: str
) -> Incident:
    """Store an incident, in place of any with that name."""
    model = edition.model
    if not 0 < len(events) <= MOST_EVENTS:
        raise InputError(f"an incident has from 1 to {MOST_EVENTS} events, not {len(events):,}")
    if scenario is not None and scenario not in model.scenarios:
        raise InputError(f'{model.name} has no scenario "{scenario}"{suggest(scenario, model.scenarios)}')
    parsed = [_event(edition, checked(text, "an event", 1_000), within) for text in events]
    _check_order(parsed)
    row = {
        "name": (name := checked(name, "an incident's name")),
        "events": json.dumps(list(map(asdict, parsed)), ensure_ascii=False),
        "scenario": scenario,
        "note": checked(note, "the note", LONGEST_NOTE, optional=True),
        "author": by,
        "version": edition.number,
        "_key": key_of(name),
    }
    edition.query("team/write_incident", properties=row)
    return _incident(row)


def listed(edition: Edition) -> list[Incident]:
    """Return a model's incidents, by name."""
    return [_incident(row["incident"]) for row in edition.query("team/incidents")]


def remove(edition: Edition, name: str) -> Incident:
    """Remove an incident."""
    found = named({each.name: each for each in listed(edition)}, name, edition.model.name, "incident")
    edition.query("team/delete_incident", key=key_of(found.name))
    return found


def _incident(row: Row) -> Incident:
    events = tuple(Event(**event) for event in json.loads(row["events"]))
    return Incident(row["name"], events, row.get("scenario"), row["note"], row["author"], row["version"])


def _event(edition: Edition, text: str, within: float | str) -> Event:
    timed = _TIMED.fullmatch(" ".join(text.split()))
    name = timed[1] if timed else text
    try:
        name = find(edition.model, name, edition.model.numbers, "event")
    except InputError as error:
        if "could mean" in str(error):
            raise
    return Event(name, _seconds(timed[2], text), _seconds(timed[3] or within, text)) if timed else Event(name)


def _seconds(written: float | str, event: str) -> float:
    text = str(written).strip().lower()
    if _TIME.fullmatch(text):
        return sum(float(plain(piece)) for piece in _PIECE.findall(text))
    if re.fullmatch(r"[0-9]{1,12}(\.[0-9]+)?", text):
        return float(text)
    raise InputError(f'"{event}": "{written}" is not a time on the scenario\'s clock, such as 10s, 15min or 2h 30min')


def _check_order(events: Sequence[Event]) -> None:
    reached = 0.0
    for event in events:
        if event.at is not None:
            if event.at + (event.within or 0) < reached:
                raise InputError(f'"{event.name}" has an earlier time than an event before it; list them in order')
            reached = max(reached, event.at - (event.within or 0))
