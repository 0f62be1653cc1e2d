"""Gathers from a stored run what its report shows."""

from whatelse.engine.replay import timeline_id
from whatelse.model.timeline import Timeline
from whatelse.report.page import Findings
from whatelse.report.reasons import reasons
from whatelse.review import timelines
from whatelse.review.open_run import OpenRun
from whatelse.team.rounds import Round

_WORST = 8
_EACH = 3  # questions of a kind
_CAUSES = 8
_DEEPEST = 4  # deviations of a timeline that get a row of their own in the tree
_MOST_STEPS_REPLAYED = 400_000


def gather(run: OpenRun, metric: str | None) -> Findings:
    """Return the findings of a run, by one metric."""
    metric = run.setup.metric(metric)
    asked = [(question.question, question.text) for question in Round(run, metric).review(_EACH)]
    facts = run.stored.properties | {
        "model": run.stored.model,
        "version": run.stored.version,
        "count": run.stored.count,
    }
    sign = run.model.worse(metric)
    worst, best = timelines.select(run, metric, sign, _WORST), timelines.select(run, metric, -sign, 1)
    known = {timeline.id: timeline for timeline in (*best, *worst)}
    if worst:
        _add_forerunners(run, known)
    causes = run.query("review/costly", metric=metric, sign=sign, limit=_CAUSES) if metric else []
    why = reasons(run, metric)
    ids = dict.fromkeys(["0", worst[0].id, *why.timelines] if worst else [])
    linked = [known.get(identity) or timelines.by_id(run, identity) for identity in ids]
    scenario, summaries = run.setup.scenario, run.stored.metrics
    return Findings(run.model, scenario, facts, summaries, metric, worst, best, known, causes, asked, why, linked)


def _add_forerunners(run: OpenRun, known: dict[str, Timeline]) -> None:
    """Add the expected timeline, and those that the known ones branch from."""
    budget = _MOST_STEPS_REPLAYED
    wanted = [timeline_id(())]
    for identity in known:
        pieces = identity.split("-")
        wanted += ["-".join(pieces[:size]) for size in range(1, min(len(pieces), _DEEPEST))]
    for identity in wanted:
        if identity not in known and budget > 0:
            known[identity] = timelines.by_id(run, identity)
            budget -= len(known[identity].steps)
