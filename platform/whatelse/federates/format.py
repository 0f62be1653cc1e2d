"""What this folder adds to the model format. All of it expands into elements, so an exported file has none of it."""

from dataclasses import replace

from whatelse.errors import Problem, suggest
from whatelse.federates.checks import check
from whatelse.federates.elements import dig, federate_element, overlaid
from whatelse.federates.keys import KEYS
from whatelse.federates.members import members_of
from whatelse.federates.network_elements import Writer
from whatelse.federates.strikes import with_strikes
from whatelse.federates.studies import with_studies
from whatelse.model.data import Data
from whatelse.model.document import Document
from whatelse.model.shapes import Record, problem

__all__ = ["KEYS", "check", "expand"]


def expand(document: Document) -> Document:
    """Return a file with its networks, federates and strikes written out in the core format."""
    if document.data.keys().isdisjoint(KEYS):
        return document
    problems: list[Problem] = []
    own = Record(KEYS).clean({key: value for key, value in document.data.items() if key in KEYS}, (), problems)
    data = {key: value for key, value in document.data.items() if key not in KEYS}
    if not all(isinstance(data.get(key), dict | None) for key in ("elements", "scenarios")):
        return replace(document, data=data, problems=(*document.problems, *problems))
    networks, elements = own.get("networks", {}), dict(dig(data, "elements"))
    members = {} if problems else members_of(networks, elements, problems)
    if not problems:
        elements = Writer(networks, members).elements(elements)
        for name, federate in own.get("federates", {}).items():
            if name in networks or name in members:
                problems.append(problem(("federates", name), f'the name "{name}" is taken in a network'))
            elements[name] = overlaid(_federate(name, federate, elements, problems), elements.get(name))
        data["elements"] = elements
        if networks:
            data = with_studies(data, networks, members)
        if "strikes" in own:
            data = with_strikes(data, own["strikes"], members, problems)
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
