"""The metrics, parameters and the scenario `any_failure` that a model with networks gets."""

from collections.abc import Mapping

from whatelse.federates.elements import dig, quiet
from whatelse.federates.members import Member
from whatelse.federates.network_elements import is_open
from whatelse.model.data import Data

PICKER = "any_failure"
_BEFORE_ALL_ELSE = 200  # a priority: every failure is chosen before any takes effect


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
    if PICKER not in dig(data, "scenarios") and PICKER not in dig(data, "elements"):
        scenario = {
            "description": "First nothing fails; then each node and each edge in turn fails at the start.",
            "until": "duration",
            "calendar": [{"prompt": f"{PICKER}.pick", "with": {"last": 0, "count": 1}}],
        }
        added |= {"scenarios": {PICKER: scenario}, "elements": {PICKER: _picker(members)}}
        added["parameters"] |= {"failures": 1, "duration": "24h"}
    sound = {key: dig(data, key) for key in added if isinstance(data.get(key), dict | None)}
    return data | {key: own | {k: v for k, v in added[key].items() if k not in own} for key, own in sound.items()}


def _picker(members: Mapping[str, Member]) -> Data:
    """Picks nothing, or one member and then only a later one, so that each set of failures comes once."""
    nothing = "nothing"
    while nothing in members:
        nothing += "_"
    outcomes: Data = {nothing: {"says": "nothing more fails"}}
    again = {"prompt": f"{PICKER}.pick", "when": "count < failures", "priority": _BEFORE_ALL_ELSE}
    for number, (name, member) in enumerate(members.items(), 1):
        fail = {"prompt": f"{name}.fail", "priority": _BEFORE_ALL_ELSE - 1}
        outcomes[name] = {
            "says": f"{member.data.get('label', name)} fails",
            "when": " and ".join([f"last < {number}", *is_open(member)]),
            "schedule": [again | {"with": {"last": number, "count": "count + 1"}}, fail],
        }
    pick = quiet("it is settled what fails", ["last", "count"]) | {"outcomes": outcomes}
    return {"label": "Any failure", "prompts": {"pick": pick}}
