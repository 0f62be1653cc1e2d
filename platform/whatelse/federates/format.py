"""What this folder adds to the model format. It expands into elements, so an exported file has none of it."""

from dataclasses import replace

from whatelse.errors import Problem, suggest
from whatelse.federates import kinds
from whatelse.federates.checks import check
from whatelse.federates.elements import federate_element, overlaid
from whatelse.federates.keys import KEYS
from whatelse.model.data import Data, dig
from whatelse.model.document import Document
from whatelse.model.shapes import Record, problem

__all__ = ["KEYS", "check", "expand"]


def expand(document: Document) -> Document:
    """Return a file with its federates written out in the core format. Its networks must be so already."""
    if "federates" not in document.data:
        return document
    problems: list[Problem] = []
    data = dict(document.data)
    federates = Record(KEYS).clean({"federates": data.pop("federates")}, (), problems).get("federates", {})
    if not problems and isinstance(data.get("elements"), dict | None):
        elements = data["elements"] = dict(dig(data, "elements"))
        for name, federate in federates.items():
            facts = dig(elements, name, "properties")
            if facts.get("federate") == kinds.FLOW or {"network", "role"} <= facts.keys():
                problems.append(problem(("federates", name), f'the name "{name}" is taken in a network'))
            elements[name] = overlaid(_federate(name, federate, elements, problems), elements.get(name))
    if problems:
        raise document.error([*document.problems, *problems])
    return replace(document, data=data)


def _federate(name: str, data: Data, elements: Data, problems: list[Problem]) -> Data:
    wanted = {f"{other}.receive": "delivers" for other in data.get("delivers", ())}
    raised = {}
    for prompt, key in (wanted | dict.fromkeys(data.get("raises", ()), "raises")).items():
        owner, _, short = prompt.partition(".")
        if short not in dig(elements, owner, "prompts"):
            known = (f"{e}.{p}" for e in elements for p in dig(elements, e, "prompts"))
            problems.append(problem(("federates", name, key), f'there is no prompt "{prompt}"{suggest(prompt, known)}'))
        takes = dig(elements, owner, "prompts", short).get("takes") or []
        raised[prompt] = [str(each) for each in takes] if isinstance(takes, list) else [str(takes)]
    element = federate_element(data["kind"], data.get("outputs", ()), raised, data.get("then", ()))
    return element | {"label": data.get("label"), "parameters": data.get("settings", {})}
