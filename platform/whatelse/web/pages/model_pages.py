"""A model, from the whole site down to one element's event graph."""

import json
from collections.abc import Sequence
from typing import Any

from starlette.responses import Response

from whatelse.errors import InputError, suggest
from whatelse.model.definition import element_of
from whatelse.store.database import Row
from whatelse.store.versions import located
from whatelse.web import diagrams
from whatelse.web.diagrams import MOST_BOXES, Diagram, Node
from whatelse.web.rendering import link
from whatelse.web.routes import Routes
from whatelse.web.visit import Visit, download

routes = Routes()
_ON_A_PAGE = 60
_MOST_LISTED = 40  # outcomes of a prompt, and edges of an outcome


@routes.get("/model")
def site(visit: Visit) -> Response:
    outline, model = visit.outline, visit.text("model")
    whole = len(outline.real) <= MOST_BOXES
    if whole:
        drawn = diagrams.of_elements(outline, model, outline.real)
    else:
        largest = sorted(outline.groups, key=lambda group: -len(outline.groups[group]))[:MOST_BOXES]
        nodes = {group: Node(group, link("/model/group", model=model, name=group)) for group in largest}
        drawn = diagrams.diagram(nodes, ((other, group) for group in nodes for other in outline.group_needs[group]))
    return visit.page(
        "model", outline=outline, drawn=drawn, whole=whole, settings=visit.settings, **_paged(visit, [*outline.groups])
    )


@routes.get("/model/group")
def group(visit: Visit) -> Response:
    outline, name = visit.outline, visit.text("name")
    if name not in outline.groups:
        raise InputError(f'the model has no {outline.grouped_by} "{name}"{suggest(name, outline.groups)}')
    return _listing(visit, name, outline.groups[name])


@routes.get("/model/search")
def search(visit: Visit) -> Response:
    return _listing(visit, f'Search for "{visit.text("q")}"', [e.name for e in visit.outline.search(visit.text("q"))])


@routes.get("/model/element")
def element(visit: Visit) -> Response:
    outline = visit.outline
    entry = outline.find(visit.text("name"))
    details = _details(visit, entry.name)
    near = diagrams.of_elements(outline, visit.text("model"), outline.around([entry.name], 24), [entry.name])
    events = _event_graph(visit, details["prompts"], entry.name)
    return visit.page("element", entry=entry, outline=outline, near=near, events=events, **details)


@routes.get("/model/suggestions")
def suggestions(visit: Visit) -> Response:
    """The choices under a field that takes the name of something in the model."""
    outline, kind = visit.outline, visit.text("kind", "subject")
    typed = visit.text("q")
    entries = outline.search(element_of(typed) if element_of(typed) in outline.entries else typed)[:20]
    elements = [entry.name for entry in entries]
    rows = visit.desk.database.query("web/names", elements=elements, **located(visit.version))
    kinds = ("element", "prompt", "outcome") if kind == "subject" else (kind,)
    found = [row for row in rows if row["kind"] in kinds and ("." not in typed or row["name"].startswith(typed))]
    return visit.piece("suggestions", found=found[:200])


@routes.get("/model/export")
def export(visit: Visit) -> Response:
    return download(visit.desk.export(str(visit.version)), f"{visit.version.model}.yaml", "application/yaml")


def _details(visit: Visit, name: str) -> Row:
    details = visit.desk.database.query("web/element", element=name, most=_MOST_LISTED, **located(visit.version))[0]
    for outcome in (outcome for prompt in details["prompts"] for outcome in prompt["outcomes"]):
        outcome["sets"] = json.loads(outcome["sets"] or "{}")
    return details


def _paged(visit: Visit, items: Sequence[str]) -> dict[str, Any]:
    first = visit.whole("from") or 0
    return {"items": items[first : first + _ON_A_PAGE], "paging": (first, _ON_A_PAGE, len(items))}


def _listing(visit: Visit, title: str, names: Sequence[str]) -> Response:
    outline, paged = visit.outline, _paged(visit, names)
    own = paged["items"][: MOST_BOXES // 4] if len(names) > MOST_BOXES // 2 else paged["items"]
    drawn = diagrams.of_elements(outline, visit.text("model"), outline.around(own, MOST_BOXES), own)
    return visit.page("elements", title=title, outline=outline, drawn=drawn, all_drawn=len(own) == len(names), **paged)


def _event_graph(visit: Visit, prompts: Sequence[Row], own: str) -> Diagram:
    """Prompts lead to their outcomes, and these to the element's own prompts, or to the elements that they reach."""
    nodes: dict[str, Node] = {}
    arrows = []
    for prompt in prompts:
        nodes[prompt["name"]] = Node(_short(prompt), f"#{prompt['name']}", "prompt")
    for prompt in prompts:
        for outcome in prompt["outcomes"][:12]:
            nodes[outcome["name"]] = Node(_short(outcome), f"#{prompt['name']}", "outcome")
            arrows.append((prompt["name"], outcome["name"]))
            for edge in outcome["edges"][:12]:
                if (other := element_of(edge["prompt"])) != own:
                    address = link("/model/element", model=visit.text("model"), name=other)
                    nodes[other] = Node(visit.outline.entries[other].label, address, "faint")
                arrows.append((outcome["name"], edge["prompt"] if other == own else other))
    return diagrams.diagram(dict(list(nodes.items())[: 2 * MOST_BOXES]), arrows)


def _short(subject: Row) -> str:
    return str(subject["name"]).rpartition(".")[2].replace("_", " ")
