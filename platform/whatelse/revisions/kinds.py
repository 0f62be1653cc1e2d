"""Every kind of revision, and the details that it asks for. The commands and the forms are made from this table."""

from dataclasses import dataclass
from typing import Literal

Form = Literal["text", "name", "value", "flag", "pairs", "pick"]
"""Free text; a new name; a value or an expression; yes or no; NAME=VALUE pairs; or something that exists."""

Picks = Literal["element", "prompt", "outcome", "state", "parameter", "scenario", "type", "anything"]


@dataclass(frozen=True)
class Detail:
    """One thing that a revision asks for. It may always be given as text, and with `many` as a list of texts.

    `within` names an earlier detail: then only what belongs to that element, prompt or outcome can be picked.
    """

    name: str
    meaning: str
    form: Form = "value"
    required: bool = False
    picks: Picks | None = None
    many: bool = False
    within: str | None = None


@dataclass(frozen=True)
class Kind:
    """One way to change a model."""

    name: str
    title: str
    meaning: str
    details: tuple[Detail, ...]


def _one(name: str, picks: Picks, meaning: str, required: bool = True, within: str | None = None) -> Detail:
    return Detail(name, meaning, "pick", required, picks, within=within)


def _some(name: str, picks: Picks, meaning: str, within: str | None = None) -> Detail:
    return Detail(name, meaning, "pick", picks=picks, many=True, within=within)


_NAME = Detail("name", "its name, in letters, digits and _", "name", required=True)
_INTO = Detail("into", "the names of the two halves; one may be the old name", "name", required=True, many=True)
_LABEL = Detail("label", "what people call it", "text")
_SAYS = Detail("says", 'the words that follow the element\'s label in a story: "fails to start"', "text")
_PROBABILITY = Detail("probability", "its chance, from 0 to 1")
_SETS = Detail("sets", "the states that it changes, as STATE=VALUE", "pairs")
_NEW_STATES = Detail("states", "states that the element gains, as STATE=INITIAL VALUE", "pairs")
_PARAMETERS = Detail("parameters", "its constants, as NAME=VALUE", "pairs")
_SCHEDULES = _some("schedules", "prompt", "the prompts that the outcome leads to")
_FIRST_OUTCOME = (
    _some("scheduled_by", "outcome", "the outcomes that lead to the prompt"),
    Detail("after", "how long after those it comes: 10min, say"),
    _one("scenario", "scenario", "a scenario that starts with the prompt", required=False),
    Detail("outcome", 'the name of its first outcome; "happens" by default', "name"),
    _SAYS,
    _SETS,
    _SCHEDULES,
)
_ENDS = (_one("outcome", "outcome", "the outcome that the edge leaves"), _one("prompt", "prompt", "where it leads"))
_WHICH = Detail("number", "which edge, counting from 1, if the outcome has several to this prompt")
_EDGE = (
    Detail("after", "the delay: 10min, say"),
    Detail("when", "schedule the prompt only if this holds"),
    Detail("only_if", "checked at the prompt when its time comes"),
    Detail("priority", "at one instant the highest goes first"),
    Detail("passing", "a value for each attribute that the prompt takes, as NAME=VALUE", "pairs"),
)

_KINDS = (
    Kind(
        "add_outcome",
        "Add an outcome",
        "Something can turn out in another way.",
        (
            _one("prompt", "prompt", "what can turn out in another way"),
            _NAME,
            _SAYS,
            Detail("when", "when it is possible; by default whenever the prompt's first outcome is"),
            _PROBABILITY,
            _SETS,
            _NEW_STATES,
            _SCHEDULES,
            Detail("after", "how long after the outcome those come: 10min, say"),
        ),
    ),
    Kind(
        "divide_outcome",
        "Divide an outcome",
        "One outcome stands for two. Both halves do what it did, and share its chance.",
        (
            _one("outcome", "outcome", "the outcome to divide"),
            _INTO,
            Detail("share", "the second half's share of the chance; 0.5 by default"),
        ),
    ),
    Kind(
        "add_prompt",
        "Add a prompt",
        "Something else can happen to an element.",
        (_one("element", "element", "what it happens to"), _NAME, *_FIRST_OUTCOME, _NEW_STATES),
    ),
    Kind(
        "divide_prompt",
        "Divide a prompt",
        "One prompt stands for two: one after the other, or one for each of its causes.",
        (
            _one("prompt", "prompt", "the prompt to divide"),
            _INTO,
            _some("scheduled_by", "outcome", "to divide by cause: those that lead to the second half", "prompt"),
            _one("outcome", "outcome", "otherwise: what the second follows; the first by default", False, "prompt"),
            _some("states", "state", "the states that the second half then sets", "prompt"),
        ),
    ),
    Kind("add_edge", "Add a scheduling edge", "An outcome also leads to a prompt.", (*_ENDS, *_EDGE)),
    Kind(
        "add_element",
        "Add an element",
        "Something is missing that has no type in the library.",
        (
            _NAME,
            _LABEL,
            _NEW_STATES,
            _PARAMETERS,
            Detail("properties", "facts about it, as NAME=VALUE: building=Lab", "pairs"),
            Detail("prompt", "the name of its first prompt", "name"),
            *_FIRST_OUTCOME,
        ),
    ),
    Kind(
        "divide_element",
        "Divide an element",
        "One element stands for two. The second half takes some of its states and prompts.",
        (
            _one("element", "element", "the element to divide"),
            _INTO,
            Detail("label", "what people call the second half", "text"),
            _some("states", "state", "the second half's states; by default those only its prompts set", "element"),
            _some("prompts", "prompt", "its prompts; by default those that set only its states", "element"),
        ),
    ),
    Kind(
        "change_parameter",
        "Change a parameter",
        "A figure, or the initial value of a state, is wrong.",
        (_one("parameter", "parameter", "the parameter or the state"), Detail("value", "its new value", required=True)),
    ),
    Kind(
        "change_outcome",
        "Change an outcome",
        "An outcome does something else. What is not given stays.",
        (
            _one("outcome", "outcome", "the outcome to change"),
            _SAYS,
            Detail("when", "when it is possible; true for always"),
            _PROBABILITY,
            _SETS,
            _NEW_STATES,
            _some("leaves", "state", "states that it no longer changes", "outcome"),
        ),
    ),
    Kind(
        "change_edge",
        "Change a scheduling edge",
        "A delay or a condition is wrong. What is not given stays.",
        (*_ENDS, _WHICH, *_EDGE),
    ),
    Kind(
        "remove",
        "Remove a mistake",
        "Something does not exist. The edges and the entries of scenarios that name it go too.",
        (
            _one("subject", "anything", "an element, prompt, outcome, state, parameter, metric or scenario"),
            Detail("freeze", "let whatever reads it read its initial value instead", "flag"),
        ),
    ),
    Kind("remove_edge", "Remove a scheduling edge", "An outcome does not lead to a prompt.", (*_ENDS, _WHICH)),
    Kind(
        "attach",
        "Attach a library component",
        "Equipment or a person of a known type is missing.",
        (
            _one("type", "type", "its type in the library"),
            _NAME,
            _LABEL,
            _some("fed_from", "element", "what feeds it"),
            _some("feeds", "element", "what it feeds"),
            Detail("connect", "the elements at its ports, as PORT=ELEMENT,ELEMENT", "pairs"),
            _PARAMETERS,
        ),
    ),
)
KINDS = {kind.name: kind for kind in _KINDS}
