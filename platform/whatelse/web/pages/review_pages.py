"""The review loop: each person's questions, their answers, and who knows what."""

from starlette.responses import Response

from whatelse.team.answers import DONT_KNOW, VERDICTS
from whatelse.team.texts import key_of
from whatelse.web.accounts import Role
from whatelse.web.rendering import link
from whatelse.web.routes import Routes
from whatelse.web.visit import Visit

routes = Routes()
_ROUND = 12


@routes.get("/review")
def inbox(visit: Visit) -> Response:
    return visit.page("review", run=visit.any_run)


@routes.get("/review/question")
def question(visit: Visit) -> Response:
    desk, run = visit.desk, visit.run
    people = desk.stakeholders(str(visit.version))
    own = next((each for each in people if key_of(each.name) == key_of(desk.author)), None)
    waiting = desk.inbox(run, own.name if own else None, top=_ROUND)
    place = (visit.whole("place") or 0) % (len(waiting) or 1)
    others = [each.name for each in people if each is not own]
    return visit.piece("question", run=run, waiting=waiting, place=place, own=own, others=others, full=_ROUND)


@routes.post("/review/answer", Role.stakeholder)
def answer(visit: Visit) -> Response:
    verdict = visit.text("verdict")
    refer_to = visit.text("refer_to") if verdict == DONT_KNOW else ""
    visit.desk.answer(visit.run, visit.text("question"), verdict, visit.text("note"), refer_to=refer_to or None)
    return visit.go(link("/review", model=visit.run.model, place=visit.whole("place") or None), "Your answer is kept.")


@routes.get("/review/answers")
def answers(visit: Visit) -> Response:
    version = str(visit.version)
    found = sorted(visit.desk.answers(version), key=lambda answer: (answer.status != "open", -answer.number))
    return visit.page("answers", answers=found, verdicts=VERDICTS, status=visit.desk.status(version))


@routes.get("/review/stakeholders")
def stakeholders(visit: Visit) -> Response:
    accounts = [each.name for each in visit.site.accounts.all() if each.role >= Role.stakeholder]
    return visit.page("stakeholders", people=visit.desk.stakeholders(str(visit.version)), accounts=accounts)


@routes.post("/review/stakeholders/add", Role.modeller)
def add_stakeholder(visit: Visit) -> Response:
    knows = [line.strip() for line in visit.text("knows").splitlines() if line.strip()]
    added = visit.desk.add_stakeholder(str(visit.version), visit.text("name"), knows)
    return visit.go(link("/review/stakeholders", model=visit.version.model), f"Saved {added.name}.")


@routes.post("/review/stakeholders/remove", Role.modeller)
def remove_stakeholder(visit: Visit) -> Response:
    removed = visit.desk.remove_stakeholder(str(visit.version), visit.text("name"))
    return visit.go(link("/review/stakeholders", model=visit.version.model), f"Removed {removed.name}.")
