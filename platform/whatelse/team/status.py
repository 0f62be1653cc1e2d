"""Says whether a model is good enough, by the team's own criteria."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from whatelse.errors import InputError
from whatelse.model.definition import element_of
from whatelse.review.open_run import OpenRun
from whatelse.team import incidents
from whatelse.team.answers import Answer, standings
from whatelse.team.edition import Edition
from whatelse.team.reproducing import Match, matches
from whatelse.views.sentences import several


@dataclass(frozen=True)
class Criteria:
    """Least percentages of incidents `reproduced` and elements `reviewed`; most questions `open` and `flagged`."""

    reproduced: float = 100
    reviewed: float = 80
    open: int = 0
    flagged: int = 0


@dataclass(frozen=True)
class Criterion:
    """How one of the criteria stands."""

    name: str
    value: float
    target: float
    met: bool
    text: str


@dataclass(frozen=True)
class Status:
    """`incidents` has the nearest match of each in this version's runs; those in `unchecked` have no such run."""

    model: str
    version: int
    good_enough: bool
    criteria: list[Criterion]
    incidents: list[Match]
    unchecked: list[str]
    unreviewed: list[str]
    open: list[Answer]
    flagged: list[Answer]


def criteria_of(edition: Edition, changes: Mapping[str, float | None]) -> Criteria:
    """Return a model's criteria, after storing the changes that are not None."""
    given = {name: value for name, value in changes.items() if value is not None}
    for name, value in given.items():
        if name in ("open", "flagged") and not (type(value) is int and 0 <= value < 2**62):
            raise InputError(f'--{name} takes a whole number, 0 or more, not "{value}"')
        if name in ("reproduced", "reviewed") and not (isinstance(value, int | float) and 0 <= value <= 100):
            raise InputError(f'--{name} takes a percentage from 0 to 100, not "{value}"')
    if given:
        edition.query("team/write_criteria", changes=given)
    return next((Criteria(**row["criteria"]) for row in edition.query("team/criteria")), Criteria())


def status_of(edition: Edition, runs: Sequence[OpenRun]) -> Status:
    """Return how a version stands, given its runs."""
    wanted, known = criteria_of(edition, {}), [incident.name for incident in incidents.listed(edition)]
    nearest: dict[str, Match] = {}
    for run in runs:
        if len(nearest) < len(known) or not all(match.reproduced for match in nearest.values()):
            nearest |= {
                m.incident: m for m in matches(run) if m.reached > getattr(nearest.get(m.incident), "reached", -1)
            }
    answers = [standing.answer for standing in standings(edition)]
    reviewed = {
        element_of(s) for each in answers if each.status in ("settled", "open", "revised") for s in each.subjects
    }
    elements = [name for name, element in edition.model.elements.items() if element.prompts and not element.quiet]
    unreviewed = [name for name in elements if name not in reviewed]
    still_open, flagged = ([answer for answer in answers if answer.status == word] for word in ("open", "flagged"))
    criteria = [
        _share("reproduced", sum(m.reproduced for m in nearest.values()), len(known), "incident", wanted.reproduced),
        _share("reviewed", len(elements) - len(unreviewed), len(elements), "element", wanted.reviewed),
        _count("open", still_open, wanted.open),
        _count("flagged", flagged, wanted.flagged),
    ]
    return Status(
        edition.model.name,
        edition.number,
        all(criterion.met for criterion in criteria),
        criteria,
        [nearest[name] for name in known if name in nearest],
        [name for name in known if name not in nearest],
        unreviewed,
        still_open,
        flagged,
    )


def _share(name: str, done: int, total: int, noun: str, target: float) -> Criterion:
    value = 100 * done / total if total else 100.0
    text = f"{done:,} of {several(total, noun)} {name}; {target:g}% wanted" if total else f"there is no {noun}"
    return Criterion(name, value, target, value >= target, text)


def _count(name: str, answers: Sequence[Answer], target: int) -> Criterion:
    count = len({answer.question for answer in answers})
    return Criterion(
        name, count, target, count <= target, f"{several(count, 'question')} {name}; at most {target:,} wanted"
    )
