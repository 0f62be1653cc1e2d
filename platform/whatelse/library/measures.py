"""The ready-made metrics: `measure: unserved_energy` and its kin, written out for a model's consumers."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from whatelse.errors import Place, Problem, suggest
from whatelse.library.naming import name_for
from whatelse.library.reading import operand
from whatelse.library.wiring import feeders_in
from whatelse.model.data import Data
from whatelse.model.definition import Expression
from whatelse.model.shapes import problem

ESSENTIAL = re.compile(
    r"(very |mission |business )?(critical|essential|vital|high|highest|life safety|emergency)\b|(yes|y|true|1|a)$"
)
"""The criticalities that make a consumer essential."""

_BLANKS = {"criticality": "unrated"}


@dataclass(frozen=True)
class Measure:
    """`addend` is one consumer's part, in which {0} is its name and {1} the state that says that it is served."""

    addend: str
    label: str
    unit: str
    means: str
    integral: bool = True
    needs: tuple[str, ...] = ()
    worst: bool = False


_SO_FAR = "(0 if {0}.{1} else now - {0}.{1}_lost_at)"
MEASURES = {
    "unserved_energy": Measure("0 if {0}.{1} else {0}.load", "unserved energy", "kWh", "each load while it is out"),
    "outage_time": Measure("0 if {0}.{1} else 1", "outage time", "h", "the time out, added over consumers"),
    "function_lost": Measure(
        "0 if {0}.{1} else {2}", "full function lost", "h", "the share of all load that is out, over time"
    ),
    "essential_function_lost": Measure(
        "0 if {0}.{1} else {2}", "essential function lost", "h", "the same for essential consumers"
    ),
    "outages": Measure(
        "{0}.{1}_losses", "number of outages", "", "the outages, added over consumers", False, ("losses", "lost_at")
    ),
    "longest_outage": Measure(
        f"max({{0}}.{{1}}_longest, {_SO_FAR}) / 3600",
        "longest outage",
        "h",
        "the longest single outage of any consumer",
        integral=False,
        needs=("lost_at", "longest"),
        worst=True,
    ),
    "time_to_recover": Measure(
        "({0}.{1}_back_at if {0}.{1} else now) / 3600",
        "time to recover",
        "h",
        "the clock when the last consumer is back for good; the end if one never is",
        integral=False,
        needs=("lost_at", "back_at"),
        worst=True,
    ),
}
# What a consumer records when it is lost, and when it is back. An outage of no length is none.
_WHEN_LOST = {"lost_at": "now", "losses": "{0}_losses + 1"}
_WHEN_BACK = {
    "losses": "{0}_losses - (now == {0}_lost_at)",
    "longest": "max({0}_longest, now - {0}_lost_at)",
    "back_at": "(now if now > {0}_lost_at else {0}_back_at)",
}


def is_essential(properties: Mapping[str, object]) -> bool:
    """Whether an element's criticality makes it essential."""
    return bool(ESSENTIAL.match(re.sub(r"[\W_]+", " ", str(properties.get("criticality", ""))).strip().casefold()))


def expand(data: Data, problems: list[Problem]) -> None:
    """Write out every metric that names a measure."""
    for name, metric in data.get("metrics", {}).items():
        form = {key: metric.pop(key) for key in ("measure", "of", "by", "state") if key in metric}
        place = ("metrics", name)
        if not form:
            continue
        if "measure" not in form or metric.keys() & {"value", "integral", "breakdown", "per"}:
            message = '"of", "by" and "state" go with "measure", and "value", "integral", "breakdown" and "per" do not'
            problems.append(problem(place, message))
            metric.setdefault("integral" if "integral" in metric else "value", {"": [0]})
            continue
        measure, state = MEASURES[form["measure"]], form.get("state", "works")
        consumers = _consumers(data["elements"], form, state, place, problems)
        for consumer in consumers:
            _remember(data["elements"][consumer], state, measure.needs)
        metric |= _metric(data["elements"], consumers, measure, state, form.get("by", ())) | metric


def _consumers(elements: Data, form: Data, state: str, place: Place, problems: list[Problem]) -> list[str]:
    """By default the elements with a load, or else those that feed nothing. `of` names them outright."""
    if "of" in form:
        found = list(dict.fromkeys(form["of"]))
    else:
        feeders = {name for element in elements.values() for name in feeders_in(element.get("properties", {}))}
        able = [name for name, element in elements.items() if state in element.get("states", ())]
        found = [name for name in able if _has_load(elements[name])] or [n for n in able if n not in feeders]
        if form["measure"] == "essential_function_lost":
            found = [name for name in found if is_essential(elements[name].get("properties", {}))]
        if not found:
            wanted = 'the criticality "critical"' if form["measure"].startswith("essential") else f'the state "{state}"'
            problems.append(problem(place, f'no consumer has {wanted}; name the consumers under "of", and "state"'))
    sound = []
    for name in found:
        if name not in elements:
            problems.append(problem((*place, "of"), f'there is no element "{name}"{suggest(name, elements)}'))
        elif state not in (states := elements[name].get("states", ())):
            problems.append(problem(place, f'{name} has no state "{state}"; set "state"{suggest(state, states)}'))
        elif form["measure"] == "unserved_energy" and not _has_load(elements[name]):
            problems.append(problem(place, f'{name} has no parameter "load"; give it one, in kW'))
        else:
            sound.append(name)
    return sound


def _has_load(element: Data) -> bool:
    return "load" in element.get("parameters", ())


def _remember(element: Data, state: str, needs: Sequence[str]) -> None:
    """Have the outcomes that set the state keep the records too, which costs no further step."""
    records = [record for record in needs if f"{state}_{record}" not in element["states"]]
    element["states"] |= {f"{state}_{record}": 0 for record in records}
    if "losses" in records and not element["states"][state]:
        element["states"][f"{state}_losses"] = 1
    for prompt in element.get("prompts", {}).values() if records else ():
        for sets in (o["set"] for o in prompt.get("outcomes", {}).values() if state in o.get("set", ())):
            for test, values in _changes(state, sets[state]):
                for name, value in ((f"{state}_{r}", values[r].format(state)) for r in records if r in values):
                    sets[name] = f"{value} if {test} else {sets.get(name, name)}"


def _changes(state: str, new: Expression) -> list[tuple[str, dict[str, str]]]:
    """Return the ways in which setting the state can change it: each with its test, and what is then recorded."""
    if not isinstance(new, str):
        return [(f"not {state}", _WHEN_BACK) if new else (state, _WHEN_LOST)]
    return [(f"{state} and not {operand(new)}", _WHEN_LOST), (f"not {state} and {operand(new)}", _WHEN_BACK)]


def _metric(elements: Data, consumers: Sequence[str], measure: Measure, state: str, by: Sequence[str]) -> Data:
    loads = [elements[name].get("parameters", {}).get("load") for name in consumers]
    weighed = all(isinstance(load, int | float) for load in loads) and sum(loads) > 0
    weights = loads if weighed else [1] * len(consumers)
    total = sum(weights)
    addends = {c: measure.addend.format(c, state, f"{w} / {total}") for c, w in zip(consumers, weights, strict=True)}

    def term(names: Sequence[str]) -> list[str]:
        parts = [addends[name] for name in names] or ["0"]
        return [f"max({', '.join(parts)})"] if measure.worst and len(parts) > 1 else parts

    groupings = [{key: term(names) for key, names in group.items()} for group in _groups(elements, consumers, by)]
    terms = groupings.pop(0) if groupings and consumers and not measure.worst else {"": term(consumers)}
    body = {"integral": terms, "per": "1h"} if measure.integral else {"value": terms}
    breakdown = {key: addend for group in groupings for key, addend in group.items()}
    optional = {"unit": measure.unit, "breakdown": breakdown}
    return body | {"better": "lower", "label": measure.label} | {key: v for key, v in optional.items() if v}


def _groups(elements: Data, consumers: Sequence[str], by: Sequence[str]) -> list[dict[str, list[str]]]:
    """Return, for each property, the consumers by the name of the term for their value of it."""
    groupings = []
    taken: set[str] = set()
    for column in by:
        names: dict[str, str] = {}
        groups = defaultdict(list)
        for consumer in consumers:
            blank = _BLANKS.get(column, f"no {column}")
            value = str(elements[consumer].get("properties", {}).get(column, blank)).casefold()
            if value not in names:
                clashes = name_for(value, (), column) in taken
                names[value] = name_for(f"{column} {value}" if clashes else value, taken, column)
                taken.add(names[value])
            groups[names[value]].append(consumer)
        groupings.append(dict(groups))
    return groupings
