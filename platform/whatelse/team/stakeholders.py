"""The people who know the site, each with the elements that they know."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase

from whatelse.errors import InputError, suggest
from whatelse.model.definition import Model
from whatelse.store.database import Row
from whatelse.team.edition import Edition
from whatelse.team.texts import checked, key_of, named

_FIELDS = {"name": (), "type": ("type", "component"), "building": ("building",)}


@dataclass(frozen=True)
class Stakeholder:
    """`knows` is as it was written, and `elements` is what that means in one version of the model."""

    name: str
    knows: tuple[str, ...]
    elements: tuple[str, ...]


def add(edition: Edition, name: str, knows: Sequence[str]) -> Stakeholder:
    """Store a stakeholder, in place of any with that name."""
    name, model = checked(name, "a stakeholder's name"), edition.model
    knows = list(dict.fromkeys(checked(text, "what a stakeholder knows") for text in knows))
    if not knows:
        raise InputError(f"say what {name} knows: an element, a type, a building, or a pattern such as 'lab_*'")
    if unknown := [text for text in knows if not _meant(model, text)]:
        words = dict.fromkeys(word for element in model.elements for word in _words(model, element, tuple(_FIELDS)))
        what = f"matches no element, type or building of {model.name}"
        raise InputError(*(f'"{text}" {what}{suggest(text, words)}' for text in unknown))
    elements = sorted({element for text in knows for element in _meant(model, text)})
    row = {"name": name, "knows": knows, "version": edition.number, "_elements": elements, "_key": key_of(name)}
    edition.query("team/write_stakeholder", properties=row)
    return _stakeholder(edition, row)


def listed(edition: Edition) -> list[Stakeholder]:
    """Return a model's stakeholders, by name."""
    return [_stakeholder(edition, row["stakeholder"]) for row in edition.query("team/stakeholders")]


def find(edition: Edition, name: str) -> Stakeholder:
    """Return the stakeholder with this name."""
    rows = {row["stakeholder"]["name"]: row["stakeholder"] for row in edition.query("team/stakeholders")}
    return _stakeholder(edition, named(rows, name, edition.model.name, "stakeholder"))


def remove(edition: Edition, name: str) -> Stakeholder:
    """Remove a stakeholder. Their answers stay."""
    found = find(edition, name)
    edition.query("team/delete_stakeholder", key=key_of(found.name))
    return found


def _stakeholder(edition: Edition, row: Row) -> Stakeholder:
    """They know what their words mean today, and the halves of whatever they knew that was divided."""
    known = {element for text in row["knows"] for element in _meant(edition.model, text)}
    for element in row["_elements"]:
        if (halves := edition.follow(element, row["version"])) != [element]:
            known.update(halves)
    return Stakeholder(row["name"], tuple(row["knows"]), tuple(e for e in edition.model.elements if e in known))


def _meant(model: Model, text: str) -> list[str]:
    head, colon, rest = text.partition(":")
    fields, wanted = ((key_of(head),), rest) if colon and key_of(head) in _FIELDS else (tuple(_FIELDS), text)
    pattern = key_of(wanted)

    def matches(word: str) -> bool:
        return key_of(word) == pattern or fnmatchcase(key_of(word), pattern.replace("[", "[[]"))

    return [name for name in model.elements if any(map(matches, _words(model, name, fields)))]


def _words(model: Model, name: str, fields: Sequence[str]) -> Iterator[str]:
    if "name" in fields:
        yield from (name, model.label(name))
    properties = model.elements[name].properties
    yield from (str(properties[key]) for field in fields for key in _FIELDS[field] if key in properties)
