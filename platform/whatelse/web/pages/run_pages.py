"""Making runs, following their progress, and what a run found."""

from functools import partial
from operator import methodcaller
from typing import Any

from starlette.responses import JSONResponse, Response

from whatelse.api.workspace import Workspace
from whatelse.errors import InputError
from whatelse.web.accounts import Role
from whatelse.web.rendering import link
from whatelse.web.routes import Routes
from whatelse.web.visit import Visit

routes = Routes()


@routes.get("/runs")
def runs(visit: Visit) -> Response:
    model = visit.version.model
    jobs = [job for job in visit.site.jobs.all() if job.model == model and job.active]
    return visit.page("runs", runs=visit.desk.runs(model), jobs=jobs, settings=visit.settings)


@routes.get("/runs/forecast", Role.modeller)
def forecast(visit: Visit) -> Response:
    version, asked = visit.version, _asked(visit)
    work = methodcaller("forecast", str(version), **asked)
    return visit.piece("forecast", forecast=visit.aside(work, key=("forecast", version, str(asked))))


@routes.post("/runs/start", Role.modeller)
def start(visit: Visit) -> Response:
    asked, version = _asked(visit), visit.version
    title = f"Running {asked['scenario'] or version.model}".replace("_", " ")
    against = visit.desk.run(visit.text("against")).id if visit.text("against") else None

    def onward(run: str) -> str:
        return link("/compare", run=run, against=against) if against else link("/run", run=run)

    return visit.begin(title, version.model, partial(_simulate, str(version), asked), onward, stoppable=True)


@routes.post("/runs/resume", Role.modeller)
def resume(visit: Visit) -> Response:
    run = visit.run
    return visit.begin(
        f"Going on with {run.id}", run.model, partial(_resume, run.id), lambda id: link("/run", run=id), stoppable=True
    )


@routes.post("/runs/delete", Role.modeller)
def delete(visit: Visit) -> Response:
    run = visit.run
    onward = link("/runs", model=run.model)
    return visit.begin(f"Deleting {run.id}", run.model, methodcaller("delete_run", run.id), lambda _: onward)


@routes.get("/job")
def job(visit: Visit) -> Response:
    found = visit.site.jobs.find(visit.text("id"))
    if found.state == "done":
        return visit.go(found.onward(found.result))
    return visit.piece("job_progress", job=found) if visit.by_script else visit.page("job", job=found)


@routes.post("/job/cancel", Role.modeller)
def cancel(visit: Visit) -> Response:
    found = visit.site.jobs.find(visit.text("id"))
    if not found.active or not found.stoppable:
        raise InputError("That can no longer be cancelled.")
    found.cancels += 1
    found.cancelled_by = visit.desk.author
    return visit.go(link("/job", id=found.id, model=found.model))


@routes.get("/pulse")
def pulse(visit: Visit) -> Response:
    """What open pages compare with what they show."""
    model = visit.version.model
    jobs = [job.id for job in visit.site.jobs.all() if job.model == model and job.active]
    return JSONResponse(visit.pulse | {"jobs": jobs})


def _simulate(model: str, asked: dict[str, Any], workspace: Workspace) -> str:
    return workspace.simulate(model, **asked).id


def _resume(run: str, workspace: Workspace) -> str:
    return workspace.resume(run).id


def _asked(visit: Visit) -> dict[str, Any]:
    return {"scenario": visit.text("scenario") or None, "deviations": visit.whole("deviations")}
