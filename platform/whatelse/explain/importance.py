"""How much each element matters to the probability of a condition."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import fsum, inf
from typing import Any

from whatelse.explain.graph import Node, Part
from whatelse.explain.ladder import Ladder
from whatelse.model.definition import Model, element_of

_NOISE = 1e-13  # of a difference between two probabilities, relative to them


@dataclass(frozen=True)
class Importance:
    """The measures of one element, from the condition's probability P as it is, `if_sound` and `if_failed`.

    A sound element always takes the expected outcome, and a failed one deviates whenever it can. A measure is
    None where the run holds no timeline to take it from.
    """

    element: str
    label: str
    if_sound: float | None
    if_failed: float | None
    birnbaum: float | None
    fussell_vesely: float | None
    risk_achievement: float | None
    risk_reduction: float | None


def importance(ladder: Ladder, model: Model) -> list[Importance]:
    """Return the measures of each element that can deviate, the largest Fussell-Vesely first."""
    meeting, held = ladder.given([float(each) for each in ladder.meets]), ladder.given([1.0] * len(ladder.meets))
    found = []
    for part, endings, meets, holds in zip(ladder.graph.parts, ladder.endings, meeting, held, strict=True):
        elements = list(dict.fromkeys(element_of(node.outcome) for node in part if node.choice))
        worth = {node: (meets[ending], holds[ending]) for node, ending in endings.items()}
        plain, *forced = (bad / whole if whole else None for bad, whole in _forced(part, elements, worth))
        for element, sound, failed in zip(elements, forced[::2], forced[1::2], strict=True):
            found.append(_measures(element, model.label(element), plain, sound, failed))
    return sorted(found, key=lambda each: (-round(each.fussell_vesely or 0, 12), -round(each.birnbaum or 0, 15)))


def _forced(part: Part, elements: list[str], worth: Mapping[Node, tuple[float, float]]) -> list[list[float]]:
    """Return the expected worth of a part's end: as it is, and then with each element sound and failed in turn."""
    import numpy

    rows = {element: 1 + 2 * number for number, element in enumerate(elements)}
    arriving: dict[Node, Any] = {part[0]: numpy.ones(1 + 2 * len(elements))}
    sums = numpy.zeros((2, 1 + 2 * len(elements)))

    def take(mass: Any, outcome: str, chance: float, share_of_deviations: float | None) -> Any:
        after = mass * chance
        if row := rows.get(element_of(outcome)):
            sound, failed = (1.0, 0.0) if share_of_deviations is None else (0.0, share_of_deviations)
            after[row], after[row + 1] = mass[row] * sound, mass[row + 1] * failed
        return after

    for node in part:
        mass = arriving.pop(node)
        for outcome, chance in node.passed:
            mass = take(mass, outcome, chance, None)
        if node in worth:
            sums += numpy.outer(worth[node], mass)
        deviations = [step.chance or 0.0 for step in node.following if step.choice]
        together = fsum(deviations)
        for step in node.following:
            share = None if not step.choice else (step.chance or 0.0) / together if together else 1 / len(deviations)
            after = mass if step.chance is None else take(mass, step.outcome, step.chance, share)
            arriving[step] = arriving[step] + after if step in arriving else after
    return list(sums.T.tolist())


def _measures(element: str, label: str, plain: float | None, sound: float | None, failed: float | None) -> Importance:
    birnbaum = None if sound is None or failed is None else _less(failed, sound)
    fussell_vesely = _less(plain, sound) / plain if plain and sound is not None else None
    achievement = failed / plain if plain and failed is not None else None
    reduction = (plain / sound if sound else inf) if plain and sound is not None else None
    return Importance(element, label, sound, failed, birnbaum, fussell_vesely, achievement, reduction)


def _less(one: float, other: float) -> float:
    return 0.0 if abs(one - other) <= _NOISE * max(one, other) else one - other
