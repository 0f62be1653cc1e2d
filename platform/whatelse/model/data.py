"""Converts between a model and the plain data of its file."""

import dataclasses
from collections.abc import Mapping
from functools import cache
from typing import Any

from whatelse.errors import Problem
from whatelse.model import keys
from whatelse.model.definition import CalendarEntry, Edge, Element, Metric, Model, Outcome, Prompt, Scenario, Term
from whatelse.model.shapes import problem

Data = dict[str, Any]

_PLAIN = frozenset((str, bool, int, float))
_KEY_OF_FIELD = {"sets": "set", "attributes": "with"}


def from_data(data: Data, problems: list[Problem]) -> Model:
    """Build a model from data that has the shape `keys.MODEL`."""
    return Model(
        name=data["name"],
        description=data.get("description"),
        parameters=data.get("parameters", {}),
        elements={name: _element(element) for name, element in data.get("elements", {}).items()},
        metrics={name: metric_from(name, metric, problems) for name, metric in data.get("metrics", {}).items()},
        scenarios={name: scenario_from(scenario) for name, scenario in data.get("scenarios", {}).items()},
        assumptions=tuple(data.get("assumptions", ())),
        sections=data.get("sections", {}),
    )


def to_data(model: Model) -> Data:
    """Return the data of a file that reads as this model. Defaults are left out."""
    return {"whatelse": keys.FORMAT, **piece_to_data(dataclasses.replace(model, sections={})), **model.sections}


def piece_to_data(piece: Any) -> Any:
    """Return the file data of any piece of a model."""
    kind: Any = piece.__class__
    if kind in _PLAIN or isinstance(piece, (str, float)):
        return piece
    if kind is tuple:
        return [piece_to_data(item) for item in piece]
    if kind is Metric:
        return _metric_to_data(piece)
    if not hasattr(kind, "__dataclass_fields__"):
        return {key: item if item.__class__ in _PLAIN else piece_to_data(item) for key, item in piece.items()}
    data = {}
    for name, key, default in _fields(kind):
        if (value := getattr(piece, name)) != default:
            data[key] = value if value.__class__ in _PLAIN else piece_to_data(value)
    return data


@cache
def _fields(kind: type) -> list[tuple[str, str, Any]]:
    return [
        (f.name, _KEY_OF_FIELD.get(f.name, f.name), f.default_factory() if callable(f.default_factory) else f.default)
        for f in dataclasses.fields(kind)
    ]


def _metric_to_data(metric: Metric) -> Data:
    def written(terms: Mapping[str, Term]) -> Data:
        return {name: term[0] if len(term) == 1 else list(term) for name, term in terms.items()}

    terms = written(metric.terms)
    data = {
        "label": metric.label,
        "unit": metric.unit,
        "better": metric.better,
        "per": metric.per if metric.integral else None,
        "integral" if metric.integral else "value": terms.get("", terms),
        "breakdown": written(metric.breakdown) or None,
    }
    return {key: value for key, value in data.items() if value is not None}


def _element(data: Data) -> Element:
    built: Data = {"prompts": {name: _prompt(prompt) for name, prompt in data.get("prompts", {}).items()}}
    return Element(**data | built)


def _prompt(data: Data) -> Prompt:
    outcomes = {name: _outcome(outcome) for name, outcome in data.get("outcomes", {}).items()}
    return Prompt(outcomes, tuple(data.get("takes", ())), data.get("says"), data.get("quiet", False))


def _outcome(data: Data) -> Outcome:
    schedule = tuple(Edge(**_attributes_renamed(edge)) for edge in data.get("schedule", ()))
    return Outcome(data.get("when"), data.get("probability"), data.get("set", {}), schedule, data.get("says"))


def _attributes_renamed(data: Data) -> Data:
    return {"attributes" if key == "with" else key: value for key, value in data.items()} if "with" in data else data


def metric_from(name: str, data: Data, problems: list[Problem]) -> Metric:
    """Build a metric from data that has the shape `keys.METRIC`."""
    if ("value" in data) == ("integral" in data):
        problems.append(problem(("metrics", name), 'give it exactly one of the keys "value" and "integral"'))
    elif "value" in data and "per" in data:
        problems.append(problem(("metrics", name, "per"), 'only an integral has "per"; remove it'))
    return Metric(
        terms={key: tuple(term) for key, term in (data.get("integral") or data.get("value", {})).items()},
        integral="integral" in data,
        breakdown={key: tuple(term) for key, term in data.get("breakdown", {}).items()},
        **{key: data[key] for key in ("per", "better", "label", "unit") if key in data},
    )


def scenario_from(data: Data) -> Scenario:
    """Build a scenario from data that has the shape `keys.SCENARIO`."""
    lists: Data = {key: tuple(data.get(key, ())) for key in ("stop_on", "disable")}
    lists["calendar"] = tuple(CalendarEntry(**_attributes_renamed(entry)) for entry in data.get("calendar", ()))
    return Scenario(**data | lists)


def dig(data: Any, *keys: str) -> Data:
    """Return the mapping at a place in data that is not checked yet, or else an empty one."""
    for key in keys:
        data = data.get(key) if isinstance(data, dict) else None
    return data if isinstance(data, dict) else {}
