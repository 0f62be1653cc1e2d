"""Rewrites each edge whose delay is a distribution: it leads to a quiet prompt, whose outcomes are the intervals."""

import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from typing import Any

from whatelse.errors import Place, Problem
from whatelse.model import expressions
from whatelse.model.data import Data, dig
from whatelse.model.definition import Model
from whatelse.model.document import Document
from whatelse.model.keys import HIGHEST_PRIORITY, TIME
from whatelse.model.shapes import problem, quote
from whatelse.model.values import plain
from whatelse.sampling import intervals
from whatelse.sampling.distributions import FAMILIES
from whatelse.sampling.intervals import BEYOND, Delay, DelayError, Interval
from whatelse.views.sentences import duration, listing

_KEPT_FOR_THE_TARGET = ("priority", "only_if")


def expand(document: Document) -> Document:
    """Return the file with its distributions written out, listed under `delays` and stated among its assumptions."""
    if next(_edges(document.data), None) is None:
        return document
    data = json.loads(json.dumps(document.data))  # a copy in which no YAML alias shares an edge
    problems: list[Problem] = []
    stated: dict[tuple[str, float, int], list[str]] = {}
    for place, edge in list(_edges(data)):
        written = edge["after"]
        try:
            target, cuts = _rewrite(data, place, edge)
        except DelayError as error:
            problems.append(problem((*place, "after"), f"{quote(written)} {error}"))
            edge["after"] = 0
        else:
            stated.setdefault((written, intervals.error_of(cuts), len(cuts)), []).append(target)
    if isinstance(assumptions := data.get("assumptions") or [], list):
        data["assumptions"] = [*assumptions, *(_statement(*key, targets) for key, targets in stated.items())]
    return replace(document, data=data, problems=(*document.problems, *problems))


def _edges(data: Data) -> Iterator[tuple[Place, Data]]:
    for e, element in dig(data, "elements").items():
        for p, prompt in dig(element, "prompts").items():
            for o, outcome in dig(prompt, "outcomes").items():
                schedule = outcome.get("schedule") if isinstance(outcome, dict) else None
                for n, edge in enumerate(schedule if isinstance(schedule, list) else ()):
                    after = edge.get("after") if isinstance(edge, dict) else None
                    if isinstance(after, str) and "(" in after and intervals.CALL.search(after):
                        yield ("elements", e, "prompts", p, "outcomes", o, "schedule", n), edge


def _rewrite(data: Data, place: Place, edge: Data) -> tuple[str, list[Interval]]:
    """The new prompt belongs to the edge's target, so the dependency network stays as it was."""
    if edge["after"].count("(") > edge["after"].count(")"):
        raise DelayError("lacks a closing bracket; between { and } a comma cuts it off, so put it in quotes")
    delay = intervals.read(edge["after"])
    target = str(edge.get("prompt")).replace("$self.", f"{place[1]}.")
    owner, _, prompt = target.partition(".")
    element, passed = data["elements"].get(owner), edge.get("with") or {}
    if not _can_take(element, prompt, passed):
        raise DelayError(f"must lead to a prompt of one element and pass what that takes, which {quote(target)} is not")
    prompts = element["prompts"] = dig(element, "prompts")
    name = next(n for number in count(1) if (n := f"delay_{number}_to_{prompt}") not in prompts)
    values = _values(data, str(place[1]), delay)
    cuts = intervals.cut(delay, values, _horizon(data))
    onward = {"prompt": target} | {key: edge.pop(key) for key in _KEPT_FOR_THE_TARGET if key in edge}
    onward |= {"with": {key: f"for_{key}" for key in passed}} if passed else {}
    subject = f"the delay before {prompt.replace('_', ' ')} at {element.get('label') or owner}"
    usual = cuts[-1] if cuts[-1].name == BEYOND and float(cuts[-1].probability) >= 0.5 else cuts[(len(cuts) - 1) // 2]
    outcomes = {
        each.name: {
            "says": f"{subject} {_length(delay, each, cuts)}",
            "probability": each.probability,
            "schedule": [onward | {"after": each.median}],
        }
        for each in dict.fromkeys([usual, *cuts])
    }
    edge["with"] = delay.arguments | {f"for_{key}": value for key, value in passed.items()}
    prompts[name] = {"takes": list(edge["with"]), "quiet": True, "says": f"{subject} is settled", "outcomes": outcomes}
    edge.update(prompt=f"{owner}.{name}", after=0, priority=HIGHEST_PRIORITY)
    data["delays"] = dig(data, "delays") | {edge["prompt"]: delay.kind}
    return target, cuts


def _can_take(element: Any, prompt: str, passed: Any) -> bool:
    if not isinstance(element, dict) or not isinstance(passed, dict) or not prompt.isidentifier():
        return False
    return "type" in element or prompt in dig(element, "prompts")


def _values(data: Data, source: str, delay: Delay) -> list[float] | None:
    """Return the arguments as the file's own parameters make them, or None if they depend on more than that."""
    parameters = dig(data, "parameters") | dig(data["elements"][source], "parameters")
    try:
        values = [
            float(
                expressions.build(expressions.parse(each), lambda name: ("constant", plain(parameters[name])))(
                    (), (), 0
                )
            )
            for each in delay.arguments.values()
        ]
    except (KeyError, ArithmeticError, TypeError, ValueError):
        return None
    if not delay.family.allows(*values):
        raise DelayError(f"needs {delay.family.rule}")
    return values


def _horizon(data: Data) -> float | None:
    """Return the length of the longest scenario, if every one has an end."""
    lengths = []
    for scenario in dig(data, "scenarios").values():
        until, start = (scenario.get("until"), scenario.get("start") or 0) if isinstance(scenario, dict) else (None, 0)
        if isinstance(until, str):
            until = (dig(data, "parameters") | dig(scenario, "parameters")).get(until, until)
        if until is None or not (TIME.accepts(until) and TIME.accepts(start)):
            return None
        lengths.append(float(plain(until)) - float(plain(start)))
    return max(max(lengths, default=0.0), 0.0) or None


def _length(delay: Delay, interval: Interval, cuts: list[Interval]) -> str:
    values = [plain(value) for value in delay.arguments.values()]
    if interval.middle is None or any(isinstance(value, str) for value in values):
        return f"is in interval {cuts.index(interval) + 1} of {len(cuts)}, from short to long"
    half = float(interval.probability) / 2
    low = duration(float(f"{delay.family.quantile(*values, max(interval.middle - half, 0)):.4g}"))
    if interval == cuts[-1]:
        return f"is over {low}"
    return f"is between {low} and {duration(float(f'{delay.family.quantile(*values, interval.middle + half):.4g}'))}"


def _statement(written: str, error: float, size: int, targets: list[str]) -> str:
    return (
        f"The delay before {listing(dict.fromkeys(targets))} is {written}. A sampled run draws it. An exhaustive run "
        f"cuts it into {size} intervals and takes the median of each, so the chance that it is over by a given moment "
        f"of the scenario may be off by up to {error:.2g}."
    )


def check(model: Model) -> Iterator[Problem]:
    """Yield each entry of `delays` that no longer describes its prompt."""
    for name, kind in dig(model.sections, "delays").items():
        prompt, family = model.prompts.get(name), FAMILIES.get(str(kind))
        if not prompt or not family:
            continue
        plain_outcomes = all(
            len(o.schedule) == 1 and o.when is None and o.probability for o in prompt.outcomes.values()
        )
        if prompt.takes[: len(family.arguments)] != family.arguments or not plain_outcomes:
            advice = "remove this entry, or write the distribution on its edge again"
            yield problem(("delays", name), f"{name} is not the intervals of a {kind} delay; {advice}")
