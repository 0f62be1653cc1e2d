"""Says whether a run holds an incident, and if not, how far the nearest one gets."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from whatelse.errors import InputError
from whatelse.model.lookup import find
from whatelse.review.open_run import OpenRun
from whatelse.team import incidents
from whatelse.team.blocks import what_blocks
from whatelse.team.edition import Edition
from whatelse.team.incidents import Event, Incident
from whatelse.team.matching import Wanted, furthest
from whatelse.team.paths import Part, parts_of, timeline_taking
from whatelse.views.sentences import caveats, duration, several

_ROUNDING = 1e-6


@dataclass(frozen=True)
class Match:
    """The `timeline` with this id holds the first `reached` of an incident's `events`, and none holds more.

    `blocked_at` is the next event, `blocked_by` says why it does not follow, and `text` tells it all.
    """

    incident: str
    run: str
    reproduced: bool
    reached: int
    events: int
    timeline: str | None
    blocked_at: str | None
    blocked_by: str | None
    text: str


def matches(run: OpenRun) -> list[Match]:
    """Search a run for each incident of its model that is meant for its scenario."""
    if not run.database.query("team/incidents", model=run.stored.model):
        return []  # without reading the model
    edition = Edition.of(run)
    meant = (each for each in incidents.listed(edition) if each.scenario in (None, run.stored.properties["scenario"]))
    return [_match(run, edition, incident) for incident in meant]


def _match(run: OpenRun, edition: Edition, incident: Incident) -> Match:
    events, title = incident.events, f'"{incident.name}"'
    wanted = [_wanted(edition, event, incident.version) for event in events]
    parts = parts_of(run, {outcome for event in wanted for outcome in event.outcomes})
    if not (parts and run.stored.count):
        why = "the run has no timelines"
        return Match(incident.name, run.stored.id, False, 0, len(events), None, events[0].name, why, f"{title}: {why}.")
    bound = run.stored.properties.get("deviations")
    reached, way = furthest(parts, wanted, bound)
    nearest = timeline_taking(run, parts, set(way))
    found = Match(
        incident.name, run.stored.id, reached == len(events), reached, len(events), nearest.id, None, None, ""
    )
    if found.reproduced:
        return replace(found, text=f"{title} is reproduced, by timeline {nearest.id}.")
    event = events[reached]
    why = _near_miss(parts, wanted[: reached + 1], event, bound) or what_blocks(
        run, nearest, event.name, wanted[reached].outcomes, _occurring(parts)
    )
    got = f"Timeline {nearest.id} holds the first {reached} of its {len(events)} events, but not" if reached else ""
    text = f"{title} is missing. {got or 'No timeline holds its first event,'} {event.name}: {why}."
    left_out = caveats(run.stored.properties) if wanted[reached].outcomes else []
    return replace(found, blocked_at=event.name, blocked_by=why, text=" ".join([text, *left_out]))


def _wanted(edition: Edition, event: Event, since: int) -> Wanted:
    model = edition.model
    names = edition.follow(event.name, since)
    with suppress(InputError):  # it may be the label of an element that came later
        names = names or [find(model, event.name, model.numbers, "event")]
    heads = tuple(f"{name}." for name in names)
    outcomes = frozenset(name for name in model.outcomes if f"{name}.".startswith(heads))
    if event.at is None:
        return Wanted(outcomes)
    slack = (event.within or 0) + _ROUNDING
    return Wanted(outcomes, event.at - slack, event.at + slack)


def _occurring(parts: Sequence[Part]) -> dict[str, set[float]]:
    times: dict[str, set[float]] = {}
    for time, outcome in (step for part in parts for stretch in part.values() for step in stretch.steps):
        times.setdefault(outcome, set()).add(time)
    return times


def _near_miss(parts: Sequence[Part], wanted: Sequence[Wanted], event: Event, bound: int | None) -> str | None:
    """Say so if only the run's bound, or only the event's time, is in the way."""
    *earlier, last = wanted
    reached, way = furthest(parts, wanted, None) if bound is not None else (0, ())
    if reached == len(wanted):
        return f"that takes {several(len(way), 'deviation')}, and the run allows {bound}"
    if event.at is None or furthest(parts, [*earlier, Wanted(last.outcomes)], bound)[0] < len(wanted):
        return None
    at, occurring = event.at, _occurring(parts)
    times = sorted({time for name in last.outcomes for time in occurring.get(name, ())}, key=lambda t: abs(t - at))
    fitting = (t for t in times if furthest(parts, [*earlier, Wanted(last.outcomes, t, t)], bound)[0] == len(wanted))
    return f"it happens, but at {duration(next(fitting))} rather than {duration(at)}"
