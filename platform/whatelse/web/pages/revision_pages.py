"""A model's versions and parameters, and the forms that revise it."""

from operator import methodcaller

from starlette.responses import Response

from whatelse.revisions import details
from whatelse.revisions.details import detail_named, kind_named
from whatelse.revisions.kinds import KINDS
from whatelse.store.versions import located
from whatelse.web.accounts import Role
from whatelse.web.rendering import link
from whatelse.web.routes import Routes
from whatelse.web.visit import Visit

routes = Routes()
_ON_A_PAGE, _MOST_CHOICES = 100, 200


@routes.get("/model/versions")
def versions(visit: Visit) -> Response:
    return visit.page("versions", versions=visit.desk.history(visit.version.model)[::-1])


@routes.get("/model/differences")
def differences(visit: Visit) -> Response:
    old, new = (visit.desk.version(f"{visit.version.model}@{visit.text(key)}") for key in ("from", "to"))
    changes = visit.aside(methodcaller("diff", str(old), str(new)), key=("differences", old, new))
    return visit.piece("differences", changes=changes)


@routes.post("/model/undo", Role.modeller)
def undo(visit: Visit) -> Response:
    made = visit.aside(methodcaller("undo", str(visit.version)))
    return visit.go(link("/model/versions", model=made.model), f"Undone, in version {made.number}.")


@routes.get("/model/parameters")
def parameters(visit: Visit) -> Response:
    first = visit.whole("from") or 0
    found = visit.desk.database.query("web/parameters", skip=first, limit=_ON_A_PAGE, **located(visit.version))[0]
    return visit.page("parameters", rows=found["rows"], paging=(first, _ON_A_PAGE, found["size"]))


@routes.get("/model/revise", Role.modeller)
def form(visit: Visit) -> Response:
    number = visit.whole("answer")
    answers = visit.desk.answers(str(visit.version)) if number is not None else []
    answer = next((each for each in answers if each.number == number), None)
    kind = kind_named(visit.text("kind")) if visit.text("kind") else None
    # What the answer is about is filled in wherever the form picks such a thing.
    names = answer.subjects[0].split(".") if answer and answer.subjects else []
    about = {
        what: ".".join(names[:size]) for size, what in enumerate(("element", "prompt", "outcome")[: len(names)], 1)
    }
    return visit.page("revise", kinds=list(KINDS.values()), kind=kind, answer=answer, subject=about)


@routes.get("/model/revise/choices", Role.modeller)
def choices(visit: Visit) -> Response:
    kind, model = kind_named(visit.text("kind")), visit.desk.definition(visit.version)
    detail = detail_named(kind, visit.text("detail"))
    within = {detail.within: visit.text("within")} if detail.within else {}
    names = details.choices(model, detail, details.read(model, kind, within, partly=True))
    earlier, comma, typed = visit.text("q").rpartition(",") if detail.many else ("", "", visit.text("q"))
    labelled = ((name, model.label(name) if name.partition(".")[0] in model.elements else "") for name in names)
    found = [
        {"name": f"{earlier}, {name}" if comma else name, "says": label}
        for name, label in labelled
        if typed.strip().casefold() in f"{name} {label}".casefold()
    ]
    return visit.piece("suggestions", found=found[:_MOST_CHOICES])


@routes.post("/model/revise", Role.modeller)
def revise(visit: Visit) -> Response:
    kind, question = kind_named(visit.text("kind")), visit.text("question") or None
    given = {each.name: visit.text(f"detail:{each.name}") for each in kind.details}
    work = methodcaller(
        "revise", str(visit.version), kind.name, message=visit.text("message"), question=question, **given
    )
    made = visit.aside(work)
    return visit.go(link("/model/versions", model=made.model), f"Saved as version {made.number}.")
