"""The timelines of a run: as a tree, as a filtered list with curves, and one at a time as a story."""

import json
from collections.abc import Sequence
from functools import partial

from starlette.responses import Response

from whatelse.api.run import opened
from whatelse.model.definition import element_of
from whatelse.model.timeline import Step, Timeline
from whatelse.model.values import plain
from whatelse.views import curves
from whatelse.web import branches, diagrams, health
from whatelse.web.diagrams import MOST_BOXES, Diagram
from whatelse.web.routes import Routes
from whatelse.web.visit import Visit

routes = Routes()
_LISTED, _CHARTED, _CAUSES = 12, 3, 6


@routes.get("/timelines")
def timelines(visit: Visit) -> Response:
    run = visit.any_run
    if not run:
        return visit.page("timelines", run=None)
    metrics = visit.desk.database.query("web/settings", model=run.model, version=run.version)[0]["metrics"]
    labels = {metric["name"]: metric["label"] for metric in metrics}
    return visit.page("timelines", run=run, labels=labels, facts=opened(run).stored.properties)


@routes.get("/timelines/list")
def filtered(visit: Visit) -> Response:
    run, opened = visit.run, visit.opened
    metric, best = opened.setup.metric(visit.text("metric") or None), visit.text("order") == "best"
    wanted, avoided = (tuple(map(opened.subject, visit.texts(key))) for key in ("with", "without"))

    def select() -> Sequence[Timeline]:
        worst_or_best = (None, _LISTED) if best else (_LISTED, None)
        return run.timelines(
            including=wanted, excluding=avoided, metric=metric, worst=worst_or_best[0], best=worst_or_best[1]
        )

    found = visit.once(("timelines", metric, best, wanted, avoided), select) if run.count else []
    tallied = metric in opened.stored.tallied
    costly = partial(opened.query, "review/costly", metric=metric, sign=opened.model.worse(metric), limit=_CAUSES)
    unlike = list({round(t.metrics[metric], 6): t for t in reversed(found)}.values())[::-1] if metric else []
    return visit.piece(
        "timeline_list",
        run=run,
        model=opened.model,
        metric=metric,
        best=best,
        found=found,
        causes=visit.once(("causes", metric), costly) if tallied else [],
        subsets=[run.subset(name) for name in (*wanted, *avoided)] if tallied else [],
        curves=_curves(visit, metric, unlike[:_CHARTED]),
    )


@routes.get("/timelines/branches")
def tree(visit: Visit) -> Response:
    opened, identity, skip = visit.opened, visit.text("id", "0"), visit.whole("skip") or 0
    metric = opened.setup.metric(visit.text("metric") or None)
    rows, more = visit.once(("tree", identity, metric, skip), lambda: branches.branches(opened, identity, metric, skip))
    onward = skip + branches.AT_A_TIME if more else None
    return visit.piece("branches", run=visit.run, model=opened.model, metric=metric, rows=rows, onward=onward)


@routes.get("/timeline")
def story(visit: Visit) -> Response:
    return visit.page("timeline", run=visit.run)


@routes.get("/timeline/story")
def story_itself(visit: Visit) -> Response:
    opened, timeline = visit.opened, timeline_of(visit)
    metric = opened.setup.metric(visit.text("metric") or None)
    return visit.piece(
        "story",
        run=visit.run,
        model=opened.model,
        timeline=timeline,
        metric=metric,
        curves=_curves(visit, metric, [timeline]),
        drawn=visit.once(("stage", timeline.id), lambda: stage(visit, timeline.steps)),
    )


@routes.get("/timeline/frames")
def frames(visit: Visit) -> Response:
    timeline = timeline_of(visit)
    text = visit.once(("frames", timeline.id), lambda: json.dumps(health.frames(visit.opened.setup, timeline.steps)))
    return Response(text, media_type="application/json")


def timeline_of(visit: Visit) -> Timeline:
    """Return the timeline whose `id` is asked for; by default the expected one."""
    identity = visit.text("id", "0")
    return visit.once(("timeline", identity), lambda: visit.run.timeline(identity))


def stage(visit: Visit, steps: Sequence[Step]) -> Diagram:
    """Draw all of a small model, and of a large one what is nearest to the deviations among these steps."""
    outline = visit.outline
    names = outline.real
    if len(names) > MOST_BOXES:
        steps = [step for step in steps if not outline.entries[element_of(step.outcome)].bookkeeping]
        centres = [step for step in steps if step.deviation] or steps[:1]
        names = outline.around([element_of(step.outcome) for step in centres][:3] or names[:1], MOST_BOXES // 2, 12)
    return diagrams.of_elements(outline, visit.version, names)


def _curves(visit: Visit, metric: str | None, timelines: Sequence[Timeline]) -> list[curves.Curve]:
    opened = visit.opened
    start = float(plain(opened.setup.scenario.start))
    if not metric or not timelines:
        return []
    key = "curves", metric, *(timeline.id for timeline in timelines)
    return visit.once(key, lambda: curves.curves(opened.model, element_of(metric), timelines, start))
