"""Returns a model with one piece replaced. Models are frozen, so the rest is shared."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, count
from typing import Any, TypeVar

from whatelse.errors import InputError
from whatelse.model.definition import Element, Model, Outcome, Prompt, element_of, prompt_of

_Piece = TypeVar("_Piece")

Renamed = Mapping[str, list[str]]
"""The full names that now stand for each old one."""


@dataclass(frozen=True)
class Revised:
    """A model after a revision."""

    model: Model
    renamed: Renamed = field(default_factory=dict)


def short(subject: str) -> str:
    """Return the last part of a full name."""
    return subject.rpartition(".")[2]


def with_element(model: Model, name: str, **changes: Any) -> Model:
    """Change the fields of an element, which is added if it is new."""
    return replace(model, elements={**model.elements, name: replace(model.elements.get(name, Element()), **changes)})


def with_prompt(model: Model, name: str, prompt: Prompt) -> Model:
    owner = element_of(name)
    return with_element(model, owner, prompts={**model.elements[owner].prompts, short(name): prompt})


def with_outcomes(model: Model, prompt: str, outcomes: Mapping[str, Outcome]) -> Model:
    return with_prompt(model, prompt, replace(model.prompts[prompt], outcomes=outcomes))


def with_outcome(model: Model, name: str, outcome: Outcome) -> Model:
    return with_outcomes(model, prompt_of(name), {**model.prompts[prompt_of(name)].outcomes, short(name): outcome})


def each_outcome(model: Model, change: Callable[[str, Outcome], Outcome]) -> Model:
    """Replace every outcome by what `change` makes of its full name and itself."""

    def changed(name: str, prompt: Prompt) -> Prompt:
        return replace(prompt, outcomes={key: change(f"{name}.{key}", o) for key, o in prompt.outcomes.items()})

    elements = {
        name: replace(element, prompts={key: changed(f"{name}.{key}", p) for key, p in element.prompts.items()})
        for name, element in model.elements.items()
    }
    return replace(model, elements=elements)


def spliced(pieces: Mapping[str, _Piece], old: str, new: Mapping[str, _Piece]) -> dict[str, _Piece]:
    """Put new pieces in the place of an old one."""
    return {key: piece for name in pieces for key, piece in (new if name == old else {name: pieces[name]}).items()}


def without(pieces: Mapping[str, _Piece], names: Collection[str]) -> dict[str, _Piece]:
    return {name: piece for name, piece in pieces.items() if name not in names}


def require_new(names: Iterable[str], taken: Collection[str], owner: str, what: str) -> None:
    for name in names:
        if name in taken:
            raise InputError(f'{owner} already has {what} "{name}"; choose another name')


def unused(name: str, taken: Collection[str]) -> str:
    """Return the name, with a number after it if it is taken."""
    return next(each for each in chain([name], (f"{name}_{n}" for n in count(2))) if each not in taken)
