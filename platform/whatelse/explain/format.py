"""What this folder adds to the model format: named end states."""

from dataclasses import dataclass
from typing import Any

from whatelse.errors import Place, Problem, suggest
from whatelse.explain.condition import fault_of
from whatelse.model import keys
from whatelse.model.definition import Model
from whatelse.model.shapes import ListOf, MapOf, Record, Shape, problem, quote

_IN_FULL = Record(
    {
        "when": (keys.EXPRESSION, "a condition on the final metrics"),
        "label": (keys.TEXT, 'what people call it: "the freezers thaw"'),
        "scenarios": (ListOf(keys.TEXT, or_one=True), "where it has a meaning; in all by default"),
    },
    required=("when",),
)


class _EndStateShape:
    """A condition alone, or a mapping that has one."""

    def clean(self, data: Any, place: Place, problems: list[Problem]) -> Any:
        return (_IN_FULL if isinstance(data, dict) else keys.EXPRESSION).clean(data, place, problems)

    def schema(self) -> dict[str, Any]:
        return {"anyOf": [keys.EXPRESSION.schema(), _IN_FULL.schema()]}


KEYS: dict[str, tuple[Shape, str]] = {
    "end_states": (MapOf(_EndStateShape()), "named conditions on the final metrics, whose probabilities are wanted")
}


@dataclass(frozen=True)
class EndState:
    """A way for timelines to end. It applies in every scenario if `scenarios` is empty."""

    name: str
    when: str
    label: str | None = None
    scenarios: tuple[str, ...] = ()


def end_states(model: Model, scenario: str | None = None) -> dict[str, EndState]:
    """Return a model's end states, or those that apply in one scenario."""
    found = {}
    for name, data in KEYS["end_states"][0].clean(model.sections.get("end_states") or {}, (), []).items():
        full = data if isinstance(data, dict) else {"when": data}
        state = EndState(name, str(full["when"]), full.get("label"), tuple(full.get("scenarios", ())))
        if scenario is None or scenario in state.scenarios or not state.scenarios:
            found[name] = state
    return found


def check(model: Model) -> list[Problem]:
    """Return what is wrong with a model's end states."""
    found = []
    for name, state in end_states(model).items():
        place = ("end_states", name)
        if fault := fault_of(model, state.when):
            found.append(problem(place, f"{quote(state.when)} {fault}"))
        for unknown in (scenario for scenario in state.scenarios if scenario not in model.scenarios):
            found.append(problem(place, f"there is no scenario {quote(unknown)}{suggest(unknown, model.scenarios)}"))
    return found
