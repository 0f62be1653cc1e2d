"""Finds what a person means by a name, a label or a pattern."""

from collections.abc import Collection, Iterator
from fnmatch import fnmatchcase

from whatelse.errors import InputError, suggest
from whatelse.model.definition import Model, element_of, prompt_of


def splits(text: str) -> Iterator[tuple[str, str]]:
    """Yield each way to read text as an element and a rest, since a label may itself hold dots."""
    pieces = text.split(".")
    for cut in range(len(pieces), max(len(pieces) - 3, 0), -1):
        yield ".".join(pieces[:cut]), "".join(f".{piece}" for piece in pieces[cut:])


def find(model: Model, text: str, names: Collection[str], what: str) -> str:
    """Return the one of `names` that text means, where an element's label may stand for its name."""
    if text in names:
        return text
    found = _by_label(model, text, names)
    if len(found) > 1:
        raise InputError(f'"{text}" could mean {" or ".join(found)}; use one of these names')
    if not found:
        raise InputError(f'{model.name} has no {what} "{text}"{suggest(text, names)}')
    return found[0]


def matching_outcomes(model: Model, pattern: str) -> list[str]:
    """Return the outcomes that a pattern means: of an outcome, a prompt or an element, with * and ? as wildcards."""
    exact = {pattern} if pattern in model.numbers else set(_by_label(model, pattern, model.numbers))

    def matches(subject: str) -> bool:
        if exact:
            return subject in exact
        labelled = model.label(subject) + subject[len(element_of(subject)) :]
        return fnmatchcase(subject, pattern) or fnmatchcase(labelled, pattern)

    found = [name for name in model.outcomes if any(map(matches, (name, prompt_of(name), element_of(name))))]
    if not found:
        raise InputError(f'"{pattern}" matches no outcome of {model.name}{suggest(pattern, model.subjects)}')
    return found


def _by_label(model: Model, text: str, names: Collection[str]) -> list[str]:
    for fold in (str, str.casefold):
        rests = {fold(head): rest for head, rest in splits(text)}
        labels = ((name, fold(element.label or name)) for name, element in model.elements.items())
        if found := [name + rests[label] for name, label in labels if label in rests and name + rests[label] in names]:
            return found
    return []
