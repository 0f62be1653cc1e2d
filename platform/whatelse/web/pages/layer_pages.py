"""Each infrastructure as a plane, coloured by how things stand at one moment of a timeline."""

import json

from starlette.responses import Response

from whatelse.model.definition import element_of
from whatelse.store.versions import located
from whatelse.views.sentences import told
from whatelse.web import health, planes
from whatelse.web.pages.timeline_pages import timeline_of
from whatelse.web.routes import Routes
from whatelse.web.visit import Visit

routes = Routes()


@routes.get("/layers")
def layers(visit: Visit) -> Response:
    run = visit.any_run
    return visit.page("layers", run=run, drawn=f"{run.model}@{run.version}" if run else str(visit.version))


@routes.get("/layers/scene")
def scene(visit: Visit) -> Response:
    text = visit.site.shelves.results.get(("scene", visit.version), lambda: json.dumps(planes.scene(visit.outline)))
    return Response(text, media_type="application/json")


@routes.get("/layers/choices")
def choices(visit: Visit) -> Response:
    """The timelines that are worth a look: the expected one, the one asked for, and the worst."""
    run = visit.run
    worst = visit.once("worst few", lambda: run.timelines(worst=8)) if run.count else []
    found = {timeline.id: timeline for timeline in (timeline_of(visit), *worst)}
    return visit.piece("timeline_choices", model=visit.opened.model, found=[t for t in found.values() if t.id != "0"])


@routes.get("/layers/status")
def status(visit: Visit) -> Response:
    """How an element stands after `taken` steps of a timeline, or without a run at the start."""
    entry = visit.outline.find(visit.text("name"))
    if not visit.text("run"):
        states = dict(
            visit.desk.database.query("web/element", element=entry.name, most=1, **located(visit.version))[0]["states"]
        )
        return visit.piece(
            "status", entry=entry, states=states, word=health.health(states, states), last=[], model=None
        )
    setup, steps = visit.opened.setup, timeline_of(visit).steps[: visit.whole("taken") or 0]
    states = health.states_after(setup, entry.name, steps)
    word = health.health(states, health.initial_states(setup, entry.name))
    last = told(setup.model, [step for step in steps if element_of(step.outcome) == entry.name])[-4:]
    return visit.piece("status", entry=entry, states=states, word=word, last=last, model=setup.model)
