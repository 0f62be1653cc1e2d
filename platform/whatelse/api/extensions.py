"""Joins what lies beyond the core format to the reading of a model file.

Each extension has the top-level `KEYS` that it adds, `expand`, which rewrites a file's data towards the core and
leaves an exported file as it is, and `check`, which sees the finished model.
"""

from whatelse.errors import Problem
from whatelse.explain import format as explain
from whatelse.federates import format as federates
from whatelse.library import building
from whatelse.library.catalogue import Catalogue
from whatelse.model.definition import Model
from whatelse.model.document import Document
from whatelse.networks import format as networks
from whatelse.sampling import format as sampling


def sections() -> building.Sections:
    return {**networks.KEYS, **federates.KEYS, **sampling.KEYS, **explain.KEYS}


def build(document: Document, known: Catalogue) -> tuple[Model, list[str]]:
    """Return a file's checked model, and the defaults that it relies on."""
    if isinstance(document.data, dict):
        document = sampling.expand(federates.expand(networks.expand(document)))
    model, assumed = building.from_document(document, known, sections())
    if problems := check(model):
        raise document.error(problems)
    return model, assumed


def check(model: Model) -> list[Problem]:
    """Return what is wrong with a model beyond its core."""
    return [*federates.check(model), *networks.check(model), *sampling.check(model), *explain.check(model)]
