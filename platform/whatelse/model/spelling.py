"""Reads the value that a person gives a parameter or a state, in the light of the one that it has."""

import re
from decimal import Decimal

from whatelse.errors import InputError
from whatelse.model.definition import Element, Model, element_of
from whatelse.model.values import SECONDS_IN, Value, plain

_NUMBER = r"([0-9]{1,15}(?:\.[0-9]{1,15}|,[0-9]{1,2}|(?<=\b0),[0-9]{1,15})?)"  # 1,200 could be either, and is not read
_UNITS = {"ms": "ms", "s": "s|secs?|seconds?", "min": "mins?|minutes?", "h": "h|hrs?|hours?", "d": "d|days?"}
_PIECE = re.compile(rf"{_NUMBER} ?({'|'.join(_UNITS.values())})\b ?")
_FIGURE = re.compile(rf"{_NUMBER} ?(%|kw|)")


def fitted(model: Model, name: str, new: Value) -> Value:
    """Return `new` as a model file would write it: 0.05 for 5%, and 10min for 10 minutes. Refuse what cannot fit."""
    if isinstance(plain(old := model.written(name)), str):
        return new
    if isinstance(new, str) and isinstance(plain(new), str):
        if (read := _respelt(new.strip().lower(), name, old)) is None:
            wanted = "true or false" if isinstance(old, bool) else "a number, or a duration such as 90s or 1.5h"
            raise InputError(f'{name} is {old}, and takes {wanted}, not "{new}"')
        new = read
    if not 0 <= float(plain(new)) <= 1 and _is_a_chance(model, name):
        raise InputError(f'{name} is a probability, from 0 to 1 or from 0% to 100%, not "{new}"')
    return new


def doubt(model: Model, name: str, new: Value) -> str | None:
    """Return a warning where a duration is given as a bare number, which is seldom meant as seconds."""
    if (old := model.written(name)) != plain(old) and type(new) in (int, float) and new:
        return f"{name} is a duration, so {new} is taken as seconds. Write {new}min or {new}h if you mean those."
    return None


def _respelt(text: str, name: str, old: Value) -> Value | None:
    if isinstance(old, bool):
        return {"yes": True, "true": True, "no": False, "false": False}.get(text)
    if figure := _FIGURE.fullmatch(text):
        if figure[2] == "kw" and name.rpartition(".")[2] != "load":
            return None
        number = _decimal(figure[1]) / (100 if figure[2] == "%" else 1)
        return int(number) if number == int(number) else float(number)
    if not text or _PIECE.sub("", text):
        return None
    pieces = [(_decimal(amount), _unit(word)) for amount, word in _PIECE.findall(text)]
    unit = pieces[-1][1]
    return f"{sum(amount * SECONDS_IN[each] for amount, each in pieces) / Decimal(SECONDS_IN[unit]):f}{unit}"


def _decimal(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))


def _unit(word: str) -> str:
    return next(unit for unit, words in _UNITS.items() if re.fullmatch(words, word))


def _is_a_chance(model: Model, name: str) -> bool:
    """Whether some outcome has just this as its probability."""
    short = name.rpartition(".")[2]
    readers = [element_of(name)] if "." in name else (n for n, e in model.elements.items() if not _owns(e, short))
    prompts = (prompt for reader in readers for prompt in model.elements[reader].prompts.values())
    return any(o.probability == short for p in prompts if short not in p.takes for o in p.outcomes.values())


def _owns(element: Element, name: str) -> bool:
    return name in element.parameters or name in element.states
