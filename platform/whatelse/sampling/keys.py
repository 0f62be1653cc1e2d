"""The keys of a plan and of levels of detail, each with its shape and meaning."""

from typing import Any

from whatelse.model.keys import EXPRESSION, NAME, TEXT, TIME, one_of
from whatelse.model.shapes import ListOf, MapOf, Record, Scalar, Shape
from whatelse.sampling.distributions import FAMILIES


def _is_positive(data: Any) -> bool:
    return type(data) in (int, float) and 0 < data <= 1e12


def _is_control(data: Any) -> bool:
    levels = isinstance(data, dict) and all(level in ("coarse", "fine") for level in data.values())
    return levels or data == "auto" or _is_positive(data)


_POSITIVE = Scalar("a number above 0", _is_positive, {"type": "number", "exclusiveMinimum": 0})
_LEVELS = MapOf(one_of("coarse", "fine"))
_CONTROL = Scalar(
    "auto, a time factor such as 5, or levels such as {chiller: fine}",
    _is_control,
    {"anyOf": [{"const": "auto"}, _POSITIVE.schema(), _LEVELS.schema()]},
)
_TRANSITION = Record(
    {
        "from": (NAME, "the state that it leaves"),
        "to": (NAME, "the state that it enters"),
        "on": (TEXT, "the outcome that causes it, as element.prompt.outcome"),
        "goals": (MapOf(NAME), "or else the states of its parts that cause it, in order"),
        "importance": (_POSITIVE, "how much it matters; 1 by default"),
        "duration": (TIME, "how long it takes"),
        "landmark": (NAME, "a landmark that it sets"),
        "earliest": (TIME, "only once the scenario's durations add up to this"),
        "latest": (TIME, "only while the scenario's durations add up to no more than this"),
        "after": (ListOf(NAME, or_one=True), "only after these landmarks"),
        "while": (MapOf(NAME), "only while other diagrams are in these states"),
        "level": (_CONTROL, "the levels of detail from its outcome on"),
    },
    required=("from", "to"),
)
_DIAGRAM = Record(
    {
        "parts": (ListOf(NAME, or_one=True), "the diagrams below it in the structure tree"),
        "start": (NAME, "its first state; by default the one that its first transition leaves"),
        "transitions": (ListOf(_TRANSITION), "how its state changes"),
    }
)
_COMPONENT = Record(
    {
        "fails": (ListOf(TEXT, or_one=True), "the outcomes, at either level, that mean it has failed"),
        "time_factor": (_POSITIVE, "how many times slower its fine model is; 10 by default"),
        "fine_when": (EXPRESSION, "when it needs its fine model, if left to itself; never by default"),
    }
)
_DETAIL = Record(
    {
        "components": (MapOf(_COMPONENT), 'the elements whose state "level" picks a coarse or a fine model'),
        "start": (_CONTROL, "the levels at the start; auto by default"),
        "compatible": (ListOf(_LEVELS), "the only combinations allowed; any by default"),
        "threshold": (_POSITIVE, "the measure above which a component is simulated finely; 0.05 by default"),
    },
    required=("components",),
)
KEYS: dict[str, tuple[Shape, str]] = {
    "plan": (MapOf(_DIAGRAM), "state diagrams that guide sampling; the first is the whole system's"),
    "levels": (_DETAIL, "components that sampling may simulate coarsely"),
    "delays": (MapOf(one_of(*FAMILIES), any_key=True), "written by export: the prompts that stand for distributions"),
}
