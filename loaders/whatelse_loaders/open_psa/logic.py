"""Turns the gates of Open-PSA files into a binary decision diagram over their basic events."""

from collections.abc import Sequence
from functools import reduce

from dd.bdd import BDD

from whatelse_loaders.open_psa.names import EVENTS, Definition, Definitions
from whatelse_loaders.open_psa.numbers import number
from whatelse_loaders.open_psa.tags import Tag

MOST_NODES = 500_000
TRUE, FALSE = 1, -1
_OPERANDS = {"not": 1, "imply": 2}
_CONNECTIVES = ("and", "or", "nand", "nor", "xor", "iff", "atleast", "cardinality", *_OPERANDS)


class _Diagram(BDD):  # type: ignore[misc]
    def __del__(self) -> None:
        """The library's own looks for leaks, which is slow, and fails on a diagram that was cut short."""


class Logic:
    """A function is a node's number, negative for its negation. `events` are in the order in which they were met."""

    def __init__(self, definitions: Definitions) -> None:
        self.events: list[Definition] = []
        self._definitions = definitions
        self._diagram = _Diagram()
        self._diagram.max_nodes = MOST_NODES
        self._known: dict[Definition, int | None] = {}

    def both(self, one: int, other: int) -> int:
        return int(self._diagram.ite(one, other, FALSE))

    def either(self, one: int, other: int) -> int:
        return int(self._diagram.ite(one, TRUE, other))

    def level(self, function: int) -> int:
        """Return the place of the first event that a function depends on; past the last, for a constant."""
        return int(self._diagram.succ(function)[0])

    def given(self, function: int, level: int, occurs: bool) -> int:
        """Return what is left of a function once the event at `level`, its first or an earlier one, is known."""
        own, *sides = self._diagram.succ(function)
        return function if own != level else int(sides[occurs]) * (1 if function > 0 else -1)

    def event(self, definition: Definition) -> int:
        """Return the function of a gate, a basic event or a house event."""
        if definition not in self._known:
            self._known[definition] = None
            if definition.kind == "basic-event":
                self.events.append(definition)
                self._diagram.add_var(variable := f"e{len(self.events)}")
                self._known[definition] = self._diagram.var(variable)
            elif definition.kind == "house-event" and not definition.tag.children:
                self._known[definition] = FALSE
            else:
                self._known[definition] = self.formula(definition.tag.only_child("formula"), definition.scope)
        return self._known[definition] or definition.tag.fail("depends on itself")

    def formula(self, tag: Tag, scope: Sequence[str]) -> int:
        """Return the function of a formula."""
        if tag.kind in (*EVENTS, "event"):
            return self.event(self._definitions.find(tag, scope, tag.attributes.get("type")))
        if tag.kind == "constant":
            return {"true": TRUE, "false": FALSE}.get(tag["value"].lower()) or tag.fail("must be true or false")
        if tag.kind not in _CONNECTIVES:
            tag.fail("is not supported in a formula")
        if not tag.children or len(tag.children) != _OPERANDS.get(tag.kind, len(tag.children)):
            tag.fail(f"has {len(tag.children)} arguments, but takes {_OPERANDS.get(tag.kind, 'at least 1')}")
        # Later operands hold later events, so joining from the right adds each on top and copies nothing.
        return self._connect(tag, [self.formula(child, scope) for child in tag.children][::-1])

    def _connect(self, tag: Tag, operands: list[int]) -> int:
        sign = -1 if tag.kind in ("not", "nand", "nor") else 1
        match tag.kind:
            case "and" | "nand" | "not":
                return sign * reduce(self.both, operands)
            case "or" | "nor":
                return sign * reduce(self.either, operands)
            case "imply":
                return self.either(operands[0], -operands[1])
            case "xor":
                return reduce(lambda one, other: int(self._diagram.ite(one, -other, other)), operands)
            case "iff":
                return reduce(lambda one, other: int(self._diagram.ite(one, other, -other)), operands)
        enough = self._at_least(_count(tag, "min"), operands)
        return enough if tag.kind == "atleast" else self.both(enough, -self._at_least(_count(tag, "max") + 1, operands))

    def _at_least(self, count: int, operands: list[int]) -> int:
        reached = [TRUE] + [FALSE] * count
        for operand in operands:
            reached[1:] = [self._diagram.ite(operand, reached[n], reached[n + 1]) for n in range(count)]
        return reached[count]


def _count(tag: Tag, attribute: str) -> int:
    value = number(tag, attribute)
    if value not in range(len(tag.children) + 1):
        tag.fail(f'has {attribute}="{value:g}", but needs a whole number up to its {len(tag.children)} arguments')
    return int(value)
