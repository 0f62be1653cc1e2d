"""The keys of component types, and those that a model file gains with them."""

from whatelse.library import form_keys
from whatelse.library.form_keys import NAMES
from whatelse.model import keys as core
from whatelse.model.keys import EXPRESSION, NAME, TEXT, VALUE, one_of
from whatelse.model.shapes import ListOf, MapOf, OneOrMap, Record, Shape

ROLES = {
    "plain": "works while it is fed, and is a source if nothing feeds it",
    "source": "supplies what it gives",
    "intake": "is a source unless the site has one upstream",
    "carrier": "only carries, and is cut off if nothing feeds it",
    "standby": "supplies once it is asked to start",
    "store": "carries its load for a while",
    "consumer": "uses what it is fed",
    "need": "is needed by what it feeds",
    "watcher": "a person who notices faults",
    "crew": "a person who repairs",
    "service": "someone else whom an asset calls on: to approve, or to bring parts or fuel",
}
DOMAINS = ("physical", "information", "cognitive", "social")
_CONDITIONS = {
    "if": (NAMES, "kept only where one of these ports is connected, or one of these parameters is given"),
    "unless": (NAMES, "dropped where one of these is"),
}
_EDGE = Record({**core.EDGE.keys, **_CONDITIONS}, core.EDGE.required)
_OUTCOME = Record({**core.OUTCOME.keys, "schedule": (ListOf(_EDGE), "scheduling edges, in order"), **_CONDITIONS})
_PROMPT = Record(
    {
        **core.PROMPT.keys,
        "outcomes": (MapOf(_OUTCOME), core.PROMPT.keys["outcomes"][1]),
        "on": (NAMES, "signals that schedule this prompt, such as input_lost"),
        **_CONDITIONS,
    }
)
_PARAMETER = Record(
    {
        "value": (VALUE, "the default"),
        "means": (TEXT, "what it is"),
        "source": (TEXT, "where the default comes from"),
        "assumption": (TEXT, "what the default assumes, where it has no source"),
    },
    required=("value",),
)
_WORD = Record(
    {
        "is": (EXPRESSION, "what the word stands for"),
        "if": (NAMES, "only where one of these ports is connected, or one of these parameters is given"),
        "else": (EXPRESSION, "what it stands for elsewhere"),
    },
    required=("is",),
)
TYPE = Record(
    {
        "extends": (NAME, "the type whose keys this one adds to"),
        "description": (TEXT, "the type in a sentence"),
        "domain": (one_of(*DOMAINS), "the kind of thing that it is"),
        "matches": (ListOf(TEXT, or_one=True), "words in an inventory that mean this type"),
        "role": (one_of(*ROLES), "its place in the network of supply"),
        "gives": (NAMES, "the commodities that it can feed; by default whatever it is fed"),
        "takes": (NAMES, "the commodities that it would rather be fed"),
        "holds": (NAMES, "the commodities that its reserve stands in for; for a store, what it gives"),
        "works": (EXPRESSION, "when it works"),
        "ports": (MapOf(TEXT), "what an element of this type can be connected to"),
        "relays": (NAMES, "the ports at which those connected answer this element's callers directly"),
        "crew": (form_keys.CREW, "gives it a queue of jobs"),
        "words": (MapOf(form_keys.Abridged(_WORD)), "$ words of its own, for its expressions"),
        "parameters": (MapOf(_PARAMETER), "constants, each with its default"),
        "states": (MapOf(VALUE), "each state's initial value"),
        "prompts": (MapOf(_PROMPT), "what can happen to it"),
    }
)
LIBRARY = MapOf(TYPE)
TYPED_KEYS: dict[str, tuple[Shape, str]] = {
    "type": (NAME, "a component type, which gives the element its states and prompts"),
    "fed_from": (OneOrMap(NAMES), "the elements that feed it, or those for each commodity"),
    "needs": (NAMES, "elements that must all work for it to work"),
    "connect": (MapOf(NAMES), "the elements at each of its type's ports, such as its crew"),
}
_OWN_EDGE = Record({**core.EDGE.keys, **form_keys.EDGE_KEYS}, core.EDGE.required)
_OWN_OUTCOME = Record({**core.OUTCOME.keys, "schedule": (ListOf(_OWN_EDGE), core.OUTCOME.keys["schedule"][1])})
_OWN_PROMPT = Record({**core.PROMPT.keys, "outcomes": (MapOf(_OWN_OUTCOME), core.PROMPT.keys["outcomes"][1])})
ELEMENT = Record(
    {
        **core.ELEMENT.keys,
        "prompts": (MapOf(_OWN_PROMPT), core.ELEMENT.keys["prompts"][1]),
        **TYPED_KEYS,
        **form_keys.ELEMENT_KEYS,
    }
)
MODEL = Record(
    {
        **core.MODEL.keys,
        "based_on": (TEXT, "the version that this file was exported from, so that later changes can be merged"),
        "types": (LIBRARY, "component types of your own"),
        "elements": (MapOf(ELEMENT), core.MODEL.keys["elements"][1]),
        "metrics": (MapOf(form_keys.METRIC), core.MODEL.keys["metrics"][1]),
    }
)
