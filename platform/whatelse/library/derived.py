"""The short form of a derived state: one that always has the value of an expression."""

from collections.abc import Collection
from graphlib import CycleError, TopologicalSorter

from whatelse.errors import Problem
from whatelse.library.following import DERIVED, Follower, add_to, reactions
from whatelse.library.reading import Read, Reader, label_of, operand, outcomes_in
from whatelse.model.data import Data
from whatelse.model.expressions import ExpressionError
from whatelse.model.shapes import problem, quote

Forms = dict[Read, Data]


def declare(data: Data, problems: list[Problem]) -> Forms:
    """Take the `derived` keys out of the elements, and declare their states, still without a value."""
    forms = {}
    for owner, element in data["elements"].items():
        for name, form in element.pop("derived", {}).items():
            add_to(element, "states", {name: False}, ("elements", owner, "derived", name), problems)
            forms[Read(owner, name, True)] = form
    for reader, outcome in outcomes_in(data) if forms else ():
        for name in (name for name in outcome.get("set", ()) if Read(reader.element, name, True) in forms):
            message = "an outcome sets this state, which is derived; set what it is derived from"
            problems.append(problem(("elements", reader.element, "derived", name), message))
    return forms


def expand(data: Data, forms: Forms, levels: Collection[Read], problems: list[Problem]) -> list[Follower]:
    """Give each derived state its initial value and its prompt. One that reads another is worked out after it."""
    reads = {state: Reader(data, state.element).reads(form["is"]) for state, form in forms.items()}
    try:
        order = list(TopologicalSorter({s: [r for r in reads[s] if r in forms] for s in forms}).static_order())
    except CycleError as error:
        circle = error.args[1]
        names = " and ".join(dict.fromkeys(f"{state.element}.{state.name}" for state in circle))
        place = ("elements", circle[0].element, "derived", circle[0].name)
        problems.append(problem(place, f"nothing can be derived from itself, and this circle is: {names}"))
        return []
    followers: list[Follower] = []
    for position, state in enumerate(order):
        owner, name, _ = state
        element, form, place = data["elements"][owner], forms[state], ("elements", owner, "derived", name)
        try:
            if level := next((read for read in reads[state] if read in levels), None):
                raise ExpressionError(f'reads the level "{level.name}", which changes all the time; use a threshold')
            element["states"][name] = initial = Reader(data, owner).at_start(form["is"])
        except ExpressionError as error:
            problems.append(problem(place, f"{quote(form['is'])} {error}"))
            continue
        then = {key: reactions(data, owner, form.get(key, ()), (*place, key), problems) for key in ("on", "off")}
        if isinstance(initial, bool) or any(then.values()):
            prompt = _switching(name, operand(form["is"]), then)
        else:
            prompt = _changing(name, operand(form["is"]), label_of(data, owner))
        add_to(element, "prompts", {f"{name}_changes": prompt}, place, problems)
        followers.append((reads[state], {"prompt": f"{owner}.{name}_changes", "priority": DERIVED - position}))
    return followers


def _changing(name: str, value: str, label: str) -> Data:
    says = f"{label}'s {name.replace('_', ' ')} changes"
    outcome = {"says": says, "when": f"{name} != {value}", "set": {name: value}}
    return {"quiet": True, "says": says, "outcomes": {"changes": outcome}}


def _switching(name: str, value: str, then: dict[str, list[Data]]) -> Data:
    words = name.replace("_", " ")
    on = {"says": f"is {words}", "when": f"{name} != {value} and {value}", "schedule": then["on"]}
    off = {"says": f"is no longer {words}", "when": f"{name} != {value} and not {value}", "schedule": then["off"]}
    switches = {"on": on | {"set": {name: value}}, "off": off | {"set": {name: value}}}
    return {"says": f"may start or cease to be {words}", "outcomes": switches}
