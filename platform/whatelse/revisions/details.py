"""Reads the details of a revision, as a program gives them or as a person types them."""

import re
from collections.abc import Mapping
from typing import Any

from whatelse.errors import InputError, Problem, suggest
from whatelse.library.catalogue import catalogue
from whatelse.model import keys, lookup
from whatelse.model.checks import all_names
from whatelse.model.definition import Model, element_of, prompt_of
from whatelse.model.document import scalar
from whatelse.model.shapes import Shape, is_name, quote
from whatelse.revisions.kinds import KINDS, Detail, Kind


def kind_named(name: str) -> Kind:
    """Return a kind of revision. `add-outcome` is as good as `add_outcome`."""
    if (kind := KINDS.get(re.sub("[- ]", "_", name))) is None:
        raise InputError(f"there is no kind of revision {quote(name)}{suggest(name, KINDS)}")
    return kind


def detail_named(kind: Kind, name: str) -> Detail:
    """Return one of the details that a kind asks for."""
    details = {detail.name: detail for detail in kind.details}
    if name not in details:
        raise InputError(f"{kind.name} takes no detail {quote(name)}{suggest(name, details)}")
    return details[name]


def read(model: Model, kind: Kind, given: Mapping[str, Any], partly: bool = False) -> dict[str, Any]:
    """Return the details that were given, with full names for whatever they pick. A blank one counts as left out."""
    for name in given:
        detail_named(kind, name)
    found: dict[str, Any] = {}
    problems: list[Problem | str] = []
    for detail in kind.details:
        value = given.get(detail.name)
        if value is None or value in ([], (), {}) or (isinstance(value, str) and not value.strip()):
            if detail.required and not partly:
                problems.append(f'{kind.name} needs "{detail.name}": {detail.meaning}')
        elif detail.within is None or detail.within in found:
            try:
                found[detail.name] = _read(model, detail, value, found)
            except InputError as error:
                problems += error.problems
    if problems:
        raise InputError(*problems)
    return found


def choices(model: Model, detail: Detail, found: Mapping[str, Any]) -> list[str]:
    """Return the names that a detail can pick, given the details before it."""
    owner = found.get(detail.within, "") if detail.within else None
    if owner is not None and detail.name == "scheduled_by":
        return list(dict.fromkeys(name for name, edge in model.edges() if edge.prompt == owner))
    if owner is not None and detail.picks == "outcome":
        return [name for name in model.outcomes if prompt_of(name) == owner]
    return [name for name in _all(model, detail) if owner is None or element_of(name) == element_of(owner)]


def clean(shape: Shape, value: Any, name: str) -> Any:
    """Return a value that has the shape, as a model file's would."""
    problems: list[Problem] = []
    cleaned = shape.clean(value, (name,), problems)
    if problems:
        raise InputError(*problems)
    return cleaned


def _all(model: Model, detail: Detail) -> list[str]:
    match detail.picks:
        case None:
            return []
        case "type":
            return list(catalogue().types)
        case "state":
            return all_names(model, "states")
        case "parameter":
            return [*all_names(model, "parameters"), *all_names(model, "states")]
        case "anything":
            values = [*all_names(model, "parameters"), *all_names(model, "states")]
            names = [*model.elements, *model.prompts, *model.outcomes]
            others = {"": values, "metric": model.metrics, "scenario": model.scenarios}
            taken = set(names)
            for word, group in others.items():
                names += [f"{word or 'value'} {name}" if name in taken else name for name in group]
                taken.update(group)
            return names
    return list(getattr(model, f"{detail.picks}s"))


def _read(model: Model, detail: Detail, value: Any, found: Mapping[str, Any]) -> Any:
    match detail.form:
        case "text":
            return clean(keys.TEXT, value, detail.name)
        case "value":
            return clean(keys.EXPRESSION, _typed(value), detail.name)
        case "flag":
            return clean(keys.BOOLEAN, _typed(value), detail.name)
        case "pairs":
            return _pairs(detail, value)
    names = dict.fromkeys(choices(model, detail, found))

    def one(text: Any) -> str:
        text = clean(keys.TEXT, text, detail.name).strip()
        return _new_name(text) if detail.form == "name" else _picked(model, detail, text, names, found)

    if not detail.many:
        return one(value)
    picked = []
    for text in value if isinstance(value, list | tuple) else [value]:
        try:
            picked.append(one(text))
        except InputError:  # a label may hold a comma, so the whole text is tried first
            if not isinstance(text, str):
                raise
            picked += [one(piece) for piece in re.split("[,\n]", text) if piece.strip()]
    return list(dict.fromkeys(picked))


def _new_name(text: str) -> str:
    if not is_name(text):
        raise InputError(f"{quote(text)} is not a name; use letters, digits and _, and start with a letter")
    return text


def _picked(model: Model, detail: Detail, text: str, names: Mapping[str, None], found: Mapping[str, Any]) -> str:
    what = "element, prompt, outcome or other part" if detail.picks == "anything" else str(detail.picks)
    if detail.picks == "type":
        return text  # attaching reads it as an inventory would, and knows the model's own types too
    if detail.within:
        owner = found[detail.within]
        text = next((name for name in (f"{owner}.{text}", f"{element_of(owner)}.{text}") if name in names), text)
        what = f"{what} {'that schedules' if detail.name == 'scheduled_by' else 'of'} {owner} named"
    return lookup.find(model, text, names, what)


def _pairs(detail: Detail, given: Any) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        lines = given if isinstance(given, list | tuple) else str(given).splitlines()
        parts = [str(line).partition("=") for line in lines if str(line).strip()]
        if odd := [name for name, equals, _ in parts if not equals]:
            raise InputError(f"{detail.name} takes NAME=VALUE, not {quote(odd[0])}")
        given = {name.strip(): _typed(value) for name, _, value in parts}
    return {str(name): value for name, value in given.items()}


def _typed(value: Any) -> Any:
    """Read text as a model file would: 5 is a number, and true a boolean."""
    if not isinstance(value, str):
        return value
    typed = scalar(value.strip())
    return value.strip() if typed is None else typed
