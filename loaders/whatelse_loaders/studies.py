"""The metrics and scenarios that every inventory gets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from whatelse.library import studies as standard
from whatelse.model.data import Data
from whatelse_loaders.register import Listed, name_for


def metrics(consumers: Sequence[Listed]) -> Data:
    """Return `unserved_kwh` where there are loads, and `outage_hours`."""
    found = {}
    if any("load" in each.entry.parameters for each in consumers):
        found["unserved_kwh"] = _metric(consumers, "0 if {0}.works else {0}.load", "unserved energy", "kWh")
    return found | {"outage_hours": _metric(consumers, "0 if {0}.works else 1", "outage time", "h")}


def _metric(consumers: Sequence[Listed], addend: str, label: str, unit: str) -> Data:
    groupings: list[dict[str, list[str]]] = []
    taken: set[str] = set()
    for column, blank in (("criticality", "unrated"), ("building", "no building")):
        if any(column in each.entry.properties for each in consumers):
            names: dict[str, str] = {}
            terms = defaultdict(list)
            for each in consumers:
                value = str(each.entry.properties.get(column, blank)).casefold()
                if value not in names:
                    clashes = name_for(value, (), column) in taken
                    names[value] = name_for(f"{column} {value}" if clashes else value, taken, column)
                    taken.add(names[value])
                terms[names[value]].append(addend.format(each.name))
            groupings.append(dict(terms))
    terms_by, *breakdown = groupings or [{"": [addend.format(each.name) for each in consumers] or ["0"]}]
    metric = {"integral": terms_by, "per": "1h", "better": "lower", "label": label, "unit": unit}
    return metric | ({"breakdown": breakdown[0]} if breakdown else {})


def selector(name: str, assets: Sequence[Listed]) -> Data:
    """Return the element that picks what fails in `any_failure`."""
    labels = {each.name: each.entry.id for each in assets}
    return standard.selector(name, name_for("nothing", labels), labels)


def scenarios(picker: str, utilities: Sequence[str], repaired: Mapping[str, bool]) -> Data:
    """Return `utility_outage` and `any_failure`."""
    return standard.scenarios(picker, utilities, repaired)
