"""What this folder adds to the model format."""

from whatelse.errors import Problem
from whatelse.model.definition import Model
from whatelse.model.document import Document
from whatelse.model.shapes import Shape

KEYS: dict[str, tuple[Shape, str]] = {}


def expand(document: Document) -> Document:
    return document


def check(model: Model) -> list[Problem]:
    return []
