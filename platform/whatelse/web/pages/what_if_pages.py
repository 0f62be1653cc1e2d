"""Playing a timeline, changing it on the way, and keeping the result. The changes travel in the page's address."""

import json
import re
from collections.abc import Sequence
from dataclasses import astuple, replace
from typing import Any, get_args

from starlette.responses import JSONResponse, Response

from whatelse.api import merges
from whatelse.api.options import Changes, setup_of
from whatelse.engine.setup import Setup
from whatelse.errors import InputError
from whatelse.model.document import typed_value
from whatelse.progress import Progress
from whatelse.store.model_writer import Draft, write_next
from whatelse.store.versions import Version
from whatelse.views.sentences import happening, listing
from whatelse.web import health, what_if
from whatelse.web.accounts import Role
from whatelse.web.pages.timeline_pages import stage, timeline_of
from whatelse.web.rendering import link
from whatelse.web.routes import Routes
from whatelse.web.visit import Visit
from whatelse.web.what_if import Change, Played

routes = Routes()
_MOST_CHANGES, _MOST_OFFERED = 100, 30


@routes.get("/what-if")
def page(visit: Visit) -> Response:
    return visit.page("what_if")


@routes.get("/what-if/board")
def board(visit: Visit) -> Response:
    changes = _changes(visit)
    played = _played(visit, changes)
    return visit.piece(
        "what_if_board",
        played=played,
        model=played.setup.model,
        before=_played(visit, []).timeline,
        changes=[(each, _address(visit, [other for other in changes if other is not each], 0)) for each in changes],
        drawn=stage(visit, played.timeline.steps),
        base=_base(visit, changes),
    )


@routes.get("/what-if/frames")
def frames(visit: Visit) -> Response:
    played = _played(visit, _changes(visit))
    model, steps = played.setup.model, played.timeline.steps
    forks = {
        at: [turn, [[name, happening(model, name), name == steps[at].outcome] for name in names[:_MOST_OFFERED]]]
        for at, (turn, names) in played.forks.items()
    }
    return JSONResponse(health.frames(played.setup, steps) | {"forks": forks, "times": [step.time for step in steps]})


@routes.get("/what-if/change")
def change(visit: Visit) -> Response:
    """Go to the address that has one more change. Nothing is stored."""
    new = _change(
        visit, visit.text("kind"), visit.text("name"), *(typed_value(visit.text(k, "0")) for k in ("value", "at"))
    )
    if new.kind != "event" and not visit.text("value"):
        raise InputError(f"give {new.name} a value")
    changes = [*(each for each in _changes(visit) if _slot(each) != _slot(new)), new]
    _played(visit, changes)
    return visit.go(_address(visit, changes, (visit.whole("taken") or 0) + (new.kind == "pick")))


@routes.post("/what-if/keep", Role.modeller)
def keep(visit: Visit) -> Response:
    changes, version, desk = _changes(visit), visit.version, visit.desk
    played, original = _played(visit, changes), visit.desk.definition(version)
    name = re.sub(r"\W+", "_", visit.text("name"), flags=re.ASCII).strip("_").lower()
    if not name.isidentifier() or name in original.scenarios:
        raise InputError("give the scenario a name that begins with a letter, and that no other scenario has")
    changes = _with_picks(visit, changes)
    kept, timeline = what_if.as_scenario(played, changes)
    said = (
        listing((each.words(kept.model) for each in changes if each.kind != "pick" or each in played.met), 8)
        or "nothing is changed"
    )
    scenario = replace(kept.scenario, description=f"As {kept.scenario_name}, where {said}."[:1_000])
    model = replace(kept.model, scenarios={**original.scenarios, name: scenario})
    if problems := merges.problems_of(model):
        raise InputError(*problems)

    def propose(history: list[Version]) -> Draft:
        advice = "Play it again on the latest version."
        merged = (
            model if history[-1] == version else merges.merged(desk, history, version, original, model, None, advice)[0]
        )
        return Draft(merged, f"Kept a what-if as {name}", "what_if", based_on=version.number)

    write_next(desk.database, version.model, propose, desk.author, Progress())
    where = "its expected timeline" if timeline.id == "0" else f"its timeline {timeline.id}"
    return visit.go(link("/runs", model=version.model, scenario=name), f"Kept as {name}. What you played is {where}.")


def _setup(visit: Visit) -> Setup:
    if visit.text("run"):
        return visit.opened.setup
    return setup_of(visit.desk.definition(visit.version), visit.text("scenario") or None, Changes())


def _slot(change: Change) -> tuple[Any, ...]:
    """A change takes the place of an earlier one to the same thing."""
    if change.kind == "pick":
        return change.kind, change.name.rpartition(".")[0], change.value
    return change.kind, change.name, change.at if change.kind != "parameter" else None


def _change(visit: Visit, kind: Any, name: Any, value: Any, at: Any) -> Change:
    plain = all(isinstance(each, str | int | float) for each in (value, at))
    if kind not in get_args(what_if.Kind) or not isinstance(name, str) or not plain:
        raise InputError("That address holds a change that cannot be read.")
    return what_if.checked(_setup(visit), Change(kind, name, value, at))


def _changes(visit: Visit) -> list[Change]:
    try:
        rows = json.loads(visit.text("changes", "[]"))
        if len(rows) > _MOST_CHANGES:
            raise InputError(f"A what-if holds at most {_MOST_CHANGES} changes.")
        return [_change(visit, *row) for row in rows]
    except (ValueError, TypeError, RecursionError):
        raise InputError("That address holds changes that cannot be read.") from None


def _with_picks(visit: Visit, changes: Sequence[Change]) -> list[Change]:
    """A timeline of a run is played by picking its deviations. A later pick at the same place wins."""
    return [*what_if.picks_in(timeline_of(visit).steps if visit.text("id") else ()), *changes]


def _played(visit: Visit, changes: Sequence[Change]) -> Played:
    every = _with_picks(visit, changes)
    key = "played", visit.version, str(_base(visit, changes))
    return visit.site.shelves.results.get(key, lambda: what_if.play(what_if.changed(_setup(visit), changes), every))


def _base(visit: Visit, changes: Sequence[Change]) -> dict[str, str]:
    """The fields that say what is played."""
    written = json.dumps([astuple(each) for each in changes], separators=(",", ":")) if changes else ""
    return {key: visit.text(key) for key in ("model", "run", "id", "scenario")} | {"changes": written}


def _address(visit: Visit, changes: Sequence[Change], taken: int) -> str:
    return link("/what-if", **_base(visit, changes), taken=taken or None)
