"""What a run found, and what differs from another."""

import tempfile
from functools import partial
from operator import methodcaller
from pathlib import Path

from starlette.responses import Response

from whatelse.api.workspace import Workspace
from whatelse.errors import InputError, LimitError
from whatelse.explain.explanation import Explanation
from whatelse.explain.risk import Risk
from whatelse.web.pages.timeline_pages import timeline_of
from whatelse.web.routes import Routes
from whatelse.web.visit import Visit, download

routes = Routes()


@routes.get("/run")
def run(visit: Visit) -> Response:
    return visit.page("run", run=visit.run, facts=visit.opened.stored.properties)


@routes.get("/run/findings")
def findings(visit: Visit) -> Response:
    """What is known at once. The explanation takes longer, and follows."""
    run, opened = visit.run, visit.opened
    worst = visit.once("worst", lambda: run.timelines(worst=1)) if run.count else []
    expected = timeline_of(visit) if worst else None
    facts = {"model": opened.model, "metric": opened.setup.metric(None), "incidents": run.check_incidents()}
    return visit.piece("findings", run=run, expected=expected, worst=next(iter(worst), None), **facts)


@routes.get("/run/explanation")
def explanation(visit: Visit) -> Response:
    run = visit.run
    why, risk, notes = visit.aside(partial(_explained, run.id), key=("explanation", run.id, run.created))
    return visit.piece("explanation", run=run, model=visit.opened.model, why=why, risk=risk, notes=notes)


@routes.get("/run/report")
def report(visit: Visit) -> Response:
    run = visit.run
    return download(visit.aside(partial(_report, run.id)), f"{run.model}-{run.id}.html", "text/html")


@routes.get("/compare")
def compare(visit: Visit) -> Response:
    return visit.page("compare", run=visit.run, against=visit.desk.run(visit.text("against")))


@routes.get("/compare/changes")
def changes(visit: Visit) -> Response:
    before, after = visit.desk.run(visit.text("against")), visit.run
    key = "comparison", before.id, before.created, after.id, after.created
    found = visit.aside(methodcaller("compare", before.id, after.id), key=key)
    return visit.piece("comparison", found=found, model=visit.opened.model)


def _explained(run: str, workspace: Workspace) -> tuple[Explanation | None, Risk | None, list[str]]:
    """Either may be out of reach, as risk is without probabilities; then a note says why."""
    why, risk, notes = None, None, []
    try:
        why = workspace.run(run).explain(top=6)
        risk = workspace.run(run).risk()
    except (InputError, LimitError) as error:
        notes.append(str(error))
    return why, risk, notes


def _report(run: str, workspace: Workspace) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        return workspace.run(run).report(Path(folder) / "report.html").read_bytes()
