"""Keeps on each expanded element how it was connected, so that its model can be expanded again with more in it."""

import textwrap
from collections.abc import Collection, Mapping, Sequence

from whatelse.library.assets import NEED
from whatelse.model.data import Data
from whatelse.model.definition import Element
from whatelse.model.values import LONGEST_TEXT

COMPONENT = "component"
WIRING = "component_wiring"


def wiring(
    feeders: Mapping[str, Sequence[str]], ports: Mapping[str, Sequence[str]], given: Collection[str]
) -> dict[str, str]:
    """Return properties such as `power from grid gen_1; crew is rota; repair_time given`, in pieces that fit."""
    clauses = [f"{commodity} from {' '.join(others)}" for commodity, others in feeders.items()]
    clauses += [f"{port} is {' '.join(others)}" for port, others in ports.items() if others]
    text = "; ".join([*clauses, *(f"{parameter} given" for parameter in given)])
    pieces = textwrap.wrap(text, LONGEST_TEXT) if len(text) > LONGEST_TEXT else filter(None, [text])
    return {f"{WIRING}_{number + 1}" if number else WIRING: piece for number, piece in enumerate(pieces)}


def as_typed(element: Element, conditions: Collection[str]) -> Data:
    """Return an expanded element as a model file would give it. `conditions` are its type's `if` and `unless`."""
    feeders, ports, given = (_clauses(element.properties, word) for word in ("from", "is", "given"))
    return {
        "type": element.properties[COMPONENT],
        "needs": feeders.pop(NEED, []),
        "fed_from": feeders,
        "connect": ports,
        "parameters": {k: v for k, v in _with_ranges(element.parameters).items() if k in given or k not in conditions},
    }


def feeders_in(properties: Mapping[str, object]) -> list[str]:
    """Return the elements that feed the one with these properties, or that it needs."""
    return [name for names in _clauses(properties, "from").values() for name in names]


def _clauses(properties: Mapping[str, object], word: str) -> dict[str, list[str]]:
    pieces = sorted((key for key in properties if key.startswith(WIRING)), key=lambda key: (len(key), key))
    clauses = (clause.split() for clause in " ".join(str(properties[key]) for key in pieces).split(";"))
    return {clause[0]: clause[2:] for clause in clauses if clause[1:2] == [word]}


def _with_ranges(parameters: Mapping[str, object]) -> Data:
    ranged = [key[:-5] for key in parameters if key.endswith("_fast") and f"{key[:-5]}_slow" in parameters]
    ranges = {key: f"{parameters[f'{key}_fast']}..{parameters[f'{key}_slow']}" for key in ranged}
    return {key: value for key, value in parameters.items() if key[:-5] not in ranges} | ranges
