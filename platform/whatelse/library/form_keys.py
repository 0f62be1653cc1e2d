"""The keys of the short forms: stores, derived states, crews and their jobs, and ready-made metrics."""

from dataclasses import dataclass
from typing import Any

from whatelse.errors import Place, Problem
from whatelse.model import keys as core
from whatelse.model.keys import EXPRESSION, NAME, TEXT, TIME, VALUE, one_of
from whatelse.model.shapes import INVALID, ListOf, MapOf, OneOrMap, Record, Scalar, Shape

ANY_SKILL = "any"
MOST_MEMBERS = 30
MOST_URGENT = 5
MEASURES = (
    "unserved_energy",
    "outage_time",
    "function_lost",
    "essential_function_lost",
    "outages",
    "longest_outage",
    "time_to_recover",
)
RANGE = "a duration may be a range such as 1h..3h, which becomes a fast and a slow outcome"
NAMES = ListOf(NAME, or_one=True)
_PROMPTS = ListOf(TEXT, or_one=True)


@dataclass(frozen=True)
class Abridged:
    """A record, for which the value of its first key may stand alone."""

    record: Record

    def clean(self, data: Any, place: Place, problems: list[Problem]) -> Any:
        if isinstance(data, dict):
            return self.record.clean(data, place, problems)
        key, (shape, _) = next(iter(self.record.keys.items()))
        value = shape.clean(data, place, problems)
        return value if value is INVALID else {key: value}

    def schema(self) -> dict[str, Any]:
        return {"anyOf": [next(iter(self.record.keys.values()))[0].schema(), self.record.schema()]}


def _whole(least: int, most: int) -> Scalar:
    return Scalar(
        f"a whole number from {least} to {most}",
        lambda data: type(data) is int and least <= data <= most,
        {"type": "integer", "minimum": least, "maximum": most},
    )


STORE = Record(
    {
        "capacity": (EXPRESSION, "the most that it holds"),
        "start": (EXPRESSION, "what it holds at the start; the capacity by default"),
        "in": (EXPRESSION, "the rate at which it fills; 0 by default"),
        "out": (EXPRESSION, "the rate at which it is drawn on; 0 by default"),
        "per": (TIME, "the rates' unit of time; 1h by default"),
        "thresholds": (MapOf(EXPRESSION), "levels by name; STORE_NAME is a state that holds at or below each"),
        "then": (MapOf(_PROMPTS), "the prompts to schedule when it falls to a threshold, or gets empty or full"),
    },
    required=("capacity",),
)
DERIVED = Record(
    {
        "is": (EXPRESSION, "the state's value at all times"),
        "on": (_PROMPTS, "the prompts to schedule when it becomes true"),
        "off": (_PROMPTS, "the prompts to schedule when it becomes false"),
    },
    required=("is",),
)
CREW = Record(
    {
        "size": (_whole(1, MOST_MEMBERS), "how many jobs it can do at once"),
        "skills": (OneOrMap(NAMES), "the skills of all its members, or of each member by name; any by default"),
        "travel": (VALUE, f"the time to reach a job; {RANGE}"),
    }
)
JOB = Record(
    {
        "then": (TEXT, "the prompt that is scheduled when the work is done"),
        "work": (EXPRESSION, f"how long the work takes; 0 by default; {RANGE}"),
        "skill": (NAME, "the skill that it needs; none by default"),
        "priority": (_whole(0, MOST_URGENT), "of the jobs that wait, the highest goes first; 0 by default"),
    },
    required=("then",),
)
ELEMENT_KEYS: dict[str, tuple[Shape, str]] = {
    "stores": (MapOf(STORE), "levels that rise and fall at a rate, such as a battery's charge"),
    "derived": (MapOf(Abridged(DERIVED)), "states that always have the value of an expression"),
    "crew": (Abridged(CREW), "makes the element a crew, which takes jobs at its prompt call"),
}
EDGE_KEYS: dict[str, tuple[Shape, str]] = {
    "after": (EXPRESSION, f"{core.EDGE.keys['after'][1]}; {RANGE}"),
    "job": (JOB, "on an edge to a crew's prompt call: what the crew is to do"),
}
METRIC = Record(
    {
        **core.METRIC.keys,
        "measure": (one_of(*MEASURES), "a ready-made metric, in place of value and integral"),
        "of": (NAMES, "its consumers; by default the elements with a load, or else those that feed nothing"),
        "by": (NAMES, "properties, such as building, with a term for each of their values"),
        "state": (NAME, "the state that holds while a consumer is served; works by default"),
    }
)
