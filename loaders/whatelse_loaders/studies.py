"""The metrics and scenarios that every inventory gets."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from whatelse.model.data import Data
from whatelse_loaders.register import Listed, name_for

_BEFORE_ALL_ELSE = 200  # a priority: every failure is chosen before any takes effect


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
    """Return the element that picks what fails: first nothing, then each asset, and each set of assets only once."""
    outcomes: Data = {name_for("nothing", {each.name for each in assets}): {"says": "nothing more fails"}}
    for number, each in enumerate(assets, 1):
        more = {"prompt": f"{name}.pick", "when": "count < failures", "priority": _BEFORE_ALL_ELSE}
        outcomes[each.name] = {
            "says": f"{each.entry.id} fails",
            "when": f"last < {number}",
            "schedule": [
                more | {"with": {"last": number, "count": "count + 1"}},
                {"prompt": f"{each.name}.fail", "priority": _BEFORE_ALL_ELSE - 1},
            ],
        }
    pick = {"takes": ["last", "count"], "quiet": True, "says": "it is settled what fails", "outcomes": outcomes}
    return {"label": "Any failure", "prompts": {"pick": pick}}


def scenarios(picker: str, utilities: Sequence[str], repaired: Mapping[str, bool]) -> Data:
    """Return `utility_outage` and `any_failure`."""
    return {
        "utility_outage": {
            "description": "Every source of power that is not a generator or a battery is lost, and stays lost.",
            "until": "duration",
            "parameters": {f"{name}.repairable": False for name in utilities if repaired[name]},
            "calendar": [{"prompt": f"{name}.fail", "priority": _BEFORE_ALL_ELSE - 1} for name in utilities],
        },
        "any_failure": {
            "description": "First nothing fails; then each asset in turn fails at the start.",
            "until": "duration",
            "calendar": [{"prompt": f"{picker}.pick", "with": {"last": 0, "count": 1}}],
        },
    }
