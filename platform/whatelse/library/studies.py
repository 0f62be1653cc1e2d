"""The two standard studies, `utility_outage` and `any_failure`, and how a further component joins them."""

from collections.abc import Mapping, Sequence

from whatelse.library.catalogue import ComponentType
from whatelse.library.commodities import POWER
from whatelse.library.measures import MEASURES
from whatelse.library.naming import name_for
from whatelse.library.network import Network
from whatelse.model.data import Data

_BEFORE_ALL_ELSE = 200  # a priority: every failure is chosen before any takes effect
_TAKES = ["last", "count"]
ANY_FAILURE = "any_failure"
PARAMETERS = {"duration": "24h", "failures": 1}


def selector(name: str, labels: Mapping[str, str], conditions: Mapping[str, Sequence[str]] | None = None) -> Data:
    """Return the element that picks what fails: first nothing, then each asset, and each set of assets only once.

    An asset with `conditions` is picked only while they hold.
    """
    outcomes: Data = {name_for("nothing", labels): {"says": "nothing more fails"}}
    for number, (asset, label) in enumerate(labels.items(), 1):
        outcomes[asset] = _pick(name, asset, label, number, (conditions or {}).get(asset, ()))
    pick = {"takes": _TAKES, "quiet": True, "says": "it is settled what fails", "outcomes": outcomes}
    return {"label": "Any failure", "prompts": {"pick": pick}}


def any_failure(selector: str) -> Data:
    """Return the scenario in which a selector picks what fails."""
    return {
        "description": "First nothing fails; then each asset in turn fails at the start.",
        "until": "duration",
        "calendar": [{"prompt": f"{selector}.pick", "with": {"last": 0, "count": 1}}],
    }


def utility_outage(utilities: Sequence[str], repaired: Mapping[str, bool]) -> Data:
    """Return the scenario in which the utilities are lost for good."""
    return {
        "description": "Every source of power that is not a generator or a battery is lost, and stays lost.",
        "until": "duration",
        "parameters": {f"{name}.repairable": False for name in utilities if repaired[name]},
        "calendar": [_failure(name) for name in utilities],
    }


def join(data: Data, name: str, kind: ComponentType, network: Network) -> None:
    """Let a new asset fail in the standard studies, where the model has them."""
    elements, studies = data["elements"], data.get("scenarios", {})
    if not kind.is_asset or name not in elements:
        return
    for entry in studies.get(ANY_FAILURE, {}).get("calendar", ()):
        selector, _, prompt = entry["prompt"].partition(".")
        if (pick := elements[selector]["prompts"][prompt]).get("takes") == _TAKES:
            numbers = (
                edge.get("with", {}).get("last") for o in pick["outcomes"].values() for edge in o.get("schedule", ())
            )
            number = max((n for n in numbers if isinstance(n, int)), default=0) + 1
            pick["outcomes"][name] = _pick(selector, name, elements[name].get("label", name), number)
    if "load" in elements[name].get("parameters", ()):
        _count(data.get("metrics", {}), name)
    supplies = name in network.sources and POWER in network.gives.get(name, kind.gives)
    if supplies and kind.role in ("source", "intake") and (outage := studies.get("utility_outage")):
        outage.setdefault("calendar", []).append(_failure(name))
        if "repairable" in elements[name].get("parameters", ()):
            outage.setdefault("parameters", {})[f"{name}.repairable"] = False


def _count(metrics: Data, consumer: str) -> None:
    """Add a consumer, with no criticality and no building, to the two metrics that every inventory has."""
    for name, measure in (("unserved_kwh", "unserved_energy"), ("outage_hours", "outage_time")):
        if (metric := metrics.get(name)) and "integral" in metric:
            addend = MEASURES[measure].addend.format(consumer, "works")
            by_terms = isinstance(metric["integral"], dict)
            holder, key = (metric["integral"], "unrated") if by_terms else (metric, "integral")
            term = holder.get(key, [])
            holder[key] = [*term, addend] if isinstance(term, list) else [term, addend]


def _pick(selector: str, asset: str, label: str, number: int, conditions: Sequence[str] = ()) -> Data:
    more = {"prompt": f"{selector}.pick", "when": "count < failures", "priority": _BEFORE_ALL_ELSE}
    return {
        "says": f"{label} fails",
        "when": " and ".join([f"last < {number}", *conditions]),
        "schedule": [more | {"with": {"last": number, "count": "count + 1"}}, _failure(asset)],
    }


def _failure(asset: str) -> Data:
    return {"prompt": f"{asset}.fail", "priority": _BEFORE_ALL_ELSE - 1}
