"""What this folder adds to the model format. It expands into elements, so an exported file has none of it."""

from dataclasses import replace

from whatelse.errors import Problem
from whatelse.model.data import dig
from whatelse.model.document import Document
from whatelse.model.shapes import Record
from whatelse.networks.checks import check
from whatelse.networks.elements import Writer
from whatelse.networks.keys import KEYS
from whatelse.networks.members import members_of
from whatelse.networks.strikes import with_strikes
from whatelse.networks.studies import with_studies

__all__ = ["KEYS", "check", "expand"]


def expand(document: Document) -> Document:
    """Return a file with its networks and strikes written out in the core format."""
    if document.data.keys().isdisjoint(KEYS):
        return document
    problems: list[Problem] = []
    own = Record(KEYS).clean({key: value for key, value in document.data.items() if key in KEYS}, (), problems)
    data = {key: value for key, value in document.data.items() if key not in KEYS}
    if not all(isinstance(data.get(key), dict | None) for key in ("elements", "scenarios")):
        return replace(document, data=data, problems=(*document.problems, *problems))
    networks, elements = own.get("networks", {}), dig(data, "elements")
    members = {} if problems else members_of(networks, elements, problems)
    if not problems:
        data["elements"] = Writer(networks, members).elements(elements)
        if networks:
            data = with_studies(data, networks, members)
        if "strikes" in own:
            data = with_strikes(data, own["strikes"], members, problems)
    if problems:
        raise document.error([*document.problems, *problems])
    return replace(document, data=data)
