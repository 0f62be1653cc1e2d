"""Lays fault trees and event trees out as chains of questions, in which paths that leave the same to decide meet."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import fsum

from whatelse.model.checks import TOLERANCE
from whatelse_loaders.open_psa.logic import FALSE, TRUE, Logic
from whatelse_loaders.open_psa.names import Definition, Definitions
from whatelse_loaders.open_psa.numbers import Numbers
from whatelse_loaders.open_psa.tags import Tag

MOST_CASES = 100_000
MOST_CASES_OF_AN_EVENT = 5_000
_ENDS = ("fork", "sequence", "branch")

Stop = tuple[Definition | None, int]
"""An event that is asked next, or None for the result, and which of its cases that is."""

Case = dict[str, tuple[float, Stop]]
"""For each answer of an event, the expected one first: its probability, and where it leads."""

_Scope = tuple[str, ...]


@dataclass
class Chains:
    """The cases of each event, and the results: the top events or sequences that have then come about."""

    definitions: Definitions
    logic: Logic
    numbers: Numbers
    cases: dict[Definition, list[Case]] = field(default_factory=lambda: defaultdict(list))
    results: list[tuple[Definition, frozenset[Definition]]] = field(default_factory=list)

    def fault_tree(self, top: Definition) -> Stop:
        """Lay out a top event, and return where its chain starts."""
        return self._ask_events(top, {top: self.logic.event(top)})

    def event_tree(self, initiator: Definition) -> Stop:
        """Lay out what follows an initiating event, and return where its chain starts."""
        walk = _Walk(self, initiator)
        start = _initial_state(self.definitions.find(initiator.tag, (), "event-tree", "event-tree"))
        walk.survey(*start)
        if len(walk.collected) > 1:
            walk.collected["collect-expression"].fail("is not supported in an event tree that also collects formulas")
        if "collect-formula" in walk.collected:
            return self._ask_events(initiator, walk.formulas(*start))
        return walk.forks(*start)

    def result(self, start: Definition, reached: frozenset[Definition]) -> Stop:
        self.results.append((start, reached))
        return None, len(self.results) - 1

    def add(self, event: Definition, case: Case) -> Stop:
        self.cases[event].append(case)
        return event, len(self.cases[event]) - 1

    def _ask_events(self, start: Definition, targets: Mapping[Definition, int]) -> Stop:
        """Every event that the targets depend on is asked in every timeline, so each counts as it should."""
        logic, count = self.logic, 0
        layer = [tuple(targets.values())]
        layers = []
        while (level := min(logic.level(function) for left in layer for function in left)) < len(logic.events):
            moves = {
                left: [tuple(logic.given(function, level, occurs) for function in left) for occurs in (False, True)]
                for left in layer
            }
            layers.append((logic.events[level], moves))
            layer = list(dict.fromkeys(each for sides in moves.values() for each in sides))
            count += len(moves)
            if count > MOST_CASES or len(moves) + len(self.cases[logic.events[level]]) > MOST_CASES_OF_AN_EVENT:
                limits = f"{MOST_CASES:,} cases in all, and {MOST_CASES_OF_AN_EVENT:,} of one event"
                start.tag.fail(f"is too large: the limit of its decision diagram is {limits}")
        stops = {
            left: self.result(start, frozenset(t for t, value in zip(targets, left, strict=True) if value == TRUE))
            for left in layer
        }
        for event, moves in reversed(layers):
            chance = self.numbers.probability(event.tag, event.scope)
            stops = {
                left: self.add(event, {"works": (1 - chance, stops[works]), "fails": (chance, stops[fails])})
                for left, (works, fails) in moves.items()
            }
        return stops[tuple(targets.values())]


def _initial_state(tree: Definition) -> tuple[Tag, _Scope]:
    found = [tag for tag in tree.tag.children if tag.kind == "initial-state"]
    return found[0] if len(found) == 1 else tree.tag.fail("must hold exactly one <initial-state>"), (tree.tag["name"],)


class _Walk:
    """Follows one initiating event through forks, named branches, sequences and the trees that those link to."""

    def __init__(self, chains: Chains, initiator: Definition) -> None:
        self.collected: dict[str, Tag] = {}
        self._chains, self._initiator = chains, initiator
        self._surveyed: dict[Tag, bool] = {}
        self._formulas: dict[Tag, dict[Definition, int]] = {}
        self._stops: dict[Tag, Stop] = {}

    def _onward(self, branch: Tag, scope: _Scope) -> Definition | list[tuple[Tag, _Scope]]:
        """Return the sequence that a branch ends in, or else the branches that come after it."""
        last, find = branch.children[-1], self._chains.definitions.find
        if last.kind == "fork":
            return [(path, scope) for path in last.children]
        named = find(last, scope)
        if last.kind == "branch":
            return [(named.tag, named.scope)]
        for instruction in named.tag.children:
            if instruction.kind != "event-tree" or len(named.tag.children) > 1:
                instruction.fail("is not supported in a sequence, which may only link to one event tree")
        return [_initial_state(find(link, ())) for link in named.tag.children] or named

    def survey(self, branch: Tag, scope: _Scope) -> None:
        """Check all that follows a branch, and note which kinds of instruction it has."""
        if branch in self._surveyed:
            if not self._surveyed[branch]:
                branch.fail("leads back to itself")
            return
        self._surveyed[branch] = False
        if not branch.children or (last := branch.children[-1]).kind not in _ENDS:
            branch.fail("must end in a <fork>, a <sequence> or a <branch>")
        if last.kind == "fork":
            states = {path["state"] for path in last.children if path.kind == "path"}
            if not states or len(states) < len(last.children):
                last.fail("must hold only paths, each with a state of its own")
        for instruction in branch.children[:-1]:
            if instruction.kind not in ("collect-formula", "collect-expression"):
                instruction.fail("is not supported in an event tree")
            self.collected.setdefault(instruction.kind, instruction)
        for following in () if isinstance(onward := self._onward(branch, scope), Definition) else onward:
            self.survey(*following)
        self._surveyed[branch] = True

    def formulas(self, branch: Tag, scope: _Scope) -> dict[Definition, int]:
        """Return, for each sequence, when a branch leads to it."""
        if branch not in self._formulas:
            logic, own = self._chains.logic, TRUE
            for instruction in branch.children[:-1]:
                own = logic.both(own, logic.formula(instruction.only_child("formula"), scope))
            onward = self._onward(branch, scope)
            found = {onward: TRUE} if isinstance(onward, Definition) else {}
            for following in () if isinstance(onward, Definition) else onward:
                for sequence, function in self.formulas(*following).items():
                    found[sequence] = logic.either(found.get(sequence, FALSE), function)
            self._formulas[branch] = {sequence: logic.both(own, function) for sequence, function in found.items()}
        return self._formulas[branch]

    def forks(self, branch: Tag, scope: _Scope) -> Stop:
        """Lay out a branch whose paths carry numbers: each fork is a case of its functional event."""
        if branch not in self._stops:
            for instruction in branch.children[:-1] if branch.kind != "path" else ():
                instruction.fail("is not supported outside a <path>; give probabilities only at forks")
            onward, last = self._onward(branch, scope), branch.children[-1]
            if isinstance(onward, Definition):
                self._stops[branch] = self._chains.result(self._initiator, frozenset([onward]))
            else:
                self._stops[branch] = self._fork(last, scope) if last.kind == "fork" else self.forks(*onward[0])
        return self._stops[branch]

    def _fork(self, fork: Tag, scope: _Scope) -> Stop:
        chains, case = self._chains, Case()
        for path in fork.children:
            chance = 1.0
            for instruction in path.children[:-1]:
                chance *= chains.numbers.probability(instruction, scope)
            case[path["state"]] = chance, self.forks(path, scope)
        if abs((together := fsum(chance for chance, _ in case.values())) - 1) > TOLERANCE:
            fork.fail(f"has paths whose probabilities add up to {together:.10g}, not 1")
        return chains.add(chains.definitions.find(fork, scope, "functional-event", "functional-event"), case)
