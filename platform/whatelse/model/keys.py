"""Every key of the core format, with its shape and meaning. The checks and the JSON Schema both come from here."""

from typing import Any

from whatelse.model.shapes import ListOf, MapOf, OneOrMap, Record, Scalar, is_name
from whatelse.model.values import fault_in, plain

FORMAT = 1
HIGHEST_PRIORITY = 1_000_000_000


def _is_value(data: Any) -> bool:
    return isinstance(data, bool | int | float | str) and not fault_in(data)


def _is_time(data: Any) -> bool:
    return _is_value(data) and type(plain(data)) in (int, float)


_ANY_VALUE = {"type": ["boolean", "number", "string"]}
TEXT = Scalar("text (put it in quotes)", lambda data: isinstance(data, str), {"type": "string"})
NAME = Scalar("a name", lambda data: isinstance(data, str) and is_name(data), {"type": "string"})
BOOLEAN = Scalar("true or false", lambda data: isinstance(data, bool), {"type": "boolean"})
VALUE = Scalar("a boolean, a number of at most 18 digits or a text of at most 1,000 characters", _is_value, _ANY_VALUE)
EXPRESSION = Scalar("an expression", lambda data: isinstance(data, str) or _is_value(data), _ANY_VALUE)
TIME = Scalar("seconds, or a duration such as 10s, 5min, 1.5h or 2d", _is_time, {"type": ["number", "string"]})
END = Scalar(
    f"{TIME.wanted}, or a parameter's name", lambda data: _is_time(data) or NAME.accepts(data), TIME.json_schema
)
PRIORITY = Scalar(
    f"a whole number within ±{HIGHEST_PRIORITY:,}",
    lambda data: type(data) is int and abs(data) <= HIGHEST_PRIORITY,
    {"type": "integer"},
)
VERSION = Scalar(
    f"{FORMAT}, the only format that this release reads",
    lambda data: type(data) is int and data == FORMAT,
    {"const": FORMAT},
)
TERM = ListOf(EXPRESSION, or_one=True)


def one_of(*words: str) -> Scalar:
    """Return the shape of one word out of a few."""
    return Scalar(" or ".join(words), lambda data: data in words, {"enum": list(words)})


EDGE = Record(
    {
        "prompt": (TEXT, "the prompt to schedule, as element.prompt"),
        "when": (EXPRESSION, "schedule only if this holds, on the states after the outcome"),
        "after": (EXPRESSION, "the delay; 0 by default"),
        "priority": (PRIORITY, "at one instant the highest goes first; 0 by default"),
        "only_if": (EXPRESSION, "checked at the target when the notice comes due"),
        "with": (MapOf(EXPRESSION), "a value for each attribute that the prompt takes"),
    },
    required=("prompt",),
)
OUTCOME = Record(
    {
        "when": (EXPRESSION, "the outcome is possible only if this holds"),
        "probability": (EXPRESSION, "its chance among the possible outcomes; one of them may take the rest"),
        "set": (MapOf(EXPRESSION, any_key=True), "new values for the element's own states"),
        "schedule": (ListOf(EDGE), "scheduling edges, in order"),
        "says": (TEXT, 'the words that follow the element\'s label in a story: "fails to start"'),
    }
)
PROMPT = Record(
    {
        "takes": (ListOf(NAME, or_one=True), "the attributes that the prompt is passed"),
        "outcomes": (MapOf(OUTCOME), "the ways it can turn out; the first possible one is expected"),
        "says": (TEXT, 'the words that follow the element\'s label in a question: "is asked to start"'),
        "quiet": (BOOLEAN, "bookkeeping: left out of stories, asked about last, and `says` is a whole clause"),
    }
)
ELEMENT = Record(
    {
        "label": (TEXT, "what people call it; commands accept it for the name"),
        "parameters": (MapOf(VALUE), "constants of this element"),
        "states": (MapOf(VALUE), "each state's initial value"),
        "prompts": (MapOf(PROMPT), "what can happen to it"),
        "properties": (MapOf(VALUE, any_key=True), "facts kept on its node for Cypher, such as its building"),
    }
)
METRIC = Record(
    {
        "value": (OneOrMap(TERM), "an expression, a list that adds up, or named terms that add up"),
        "integral": (OneOrMap(TERM), "the same, integrated over time"),
        "per": (TIME, "an integral's unit of time; 1s by default"),
        "better": (one_of("higher", "lower"), "which way is good; higher by default"),
        "breakdown": (MapOf(TERM), "further terms that are reported alone, but not added"),
        "label": (TEXT, 'what people call it: "unserved energy"'),
        "unit": (TEXT, 'shown after its values: "kWh"'),
    }
)
CALENDAR_ENTRY = Record(
    {
        "prompt": (TEXT, "the prompt, as element.prompt"),
        "at": (TIME, "when, on the clock; the start by default"),
        "priority": (PRIORITY, "at one instant the highest goes first; 0 by default"),
        "with": (MapOf(VALUE), "a value for each attribute that the prompt takes"),
    },
    required=("prompt",),
)
SCENARIO = Record(
    {
        "description": (TEXT, "the scenario in a sentence"),
        "start": (TIME, "the clock at the start; 0 by default"),
        "until": (END, "the clock at the end, or the name of a model's parameter that holds it"),
        "states": (MapOf(VALUE, any_key=True), "other initial values, by element.state"),
        "parameters": (MapOf(VALUE, any_key=True), "other parameter values, by name or element.name"),
        "calendar": (ListOf(CALENDAR_ENTRY), "the first notices, in order"),
        "stop_when": (EXPRESSION, "a timeline ends after the step that makes this hold"),
        "stop_on": (ListOf(TEXT, or_one=True), "a timeline ends after any of these outcomes"),
        "disable": (ListOf(TEXT, or_one=True), "outcomes that are never possible"),
    }
)
MODEL = Record(
    {
        "whatelse": (VERSION, f"the format: whatelse: {FORMAT}"),
        "name": (TEXT, "the model's name; the file's by default"),
        "description": (TEXT, "the model in a few sentences"),
        "assumptions": (ListOf(TEXT), "what was assumed; the report lists these"),
        "parameters": (MapOf(VALUE), "constants that every element can read"),
        "elements": (MapOf(ELEMENT), "the things and people, by name"),
        "metrics": (MapOf(METRIC), "the measures of a timeline; the first is the default"),
        "scenarios": (MapOf(SCENARIO), "what to simulate; the first is the default"),
    }
)
