"""The metrics, parameters and the scenario `any_failure` that a model with networks gets."""

from collections.abc import Mapping

from whatelse.library.studies import ANY_FAILURE, PARAMETERS, any_failure, selector
from whatelse.model.data import Data, dig
from whatelse.networks.elements import is_open
from whatelse.networks.members import Member


def with_studies(data: Data, networks: Data, members: Mapping[str, Member]) -> Data:
    """Return a file's data with what it does not define itself. Its own come first, and so stay the defaults."""
    added: dict[str, Data] = {
        "parameters": {f"open_{n}": m.data.get("open", False) for n, m in members.items() if "inside" in m.data},
        "metrics": {
            f"{name}_served": {"value": f"{name}.served", "label": f"{own.get('label', name)} demand served"}
            | ({"unit": own["unit"]} if "unit" in own else {})
            for name, own in networks.items()
        },
    }
    if ANY_FAILURE not in dig(data, "scenarios") and ANY_FAILURE not in dig(data, "elements"):
        labels = {name: member.data.get("label", name) for name, member in members.items()}
        conditions = {name: is_open(member) for name, member in members.items()}
        added["scenarios"] = {ANY_FAILURE: any_failure(ANY_FAILURE)}
        added["elements"] = {ANY_FAILURE: selector(ANY_FAILURE, labels, conditions)}
        added["parameters"] |= PARAMETERS
    sound = {key: dig(data, key) for key in added if isinstance(data.get(key), dict | None)}
    return data | {key: own | {k: v for k, v in added[key].items() if k not in own} for key, own in sound.items()}
