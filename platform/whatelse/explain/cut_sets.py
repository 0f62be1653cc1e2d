"""The minimal sets of deviations that lead to a condition."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from math import inf
from typing import Any

from whatelse.errors import LimitError
from whatelse.explain.graph import Node, Part
from whatelse.explain.ladder import Ladder

MOST_SETS = 50_000
MOST_COMPARED = 10_000_000

Turns = tuple[Any, ...]
"""The deviating nodes of one timeline, in nested tuples so that timelines share their tails."""

Family = dict[frozenset[str], Turns]
"""Sets of outcomes of which none holds another, each with a timeline that takes just those."""

_NO_DEVIATION: Family = {frozenset(): ()}


class CutSets:
    """Works backwards from the ends, since what is not minimal in a future is not minimal after any past.

    Where there are more than MOST_SETS, `found` has all those of up to `largest` outcomes, and no others.
    """

    def __init__(self, ladder: Ladder) -> None:
        self.largest = inf
        self._compared = 0
        onward = [_NO_DEVIATION if meets else {} for meets in ladder.meets]
        for part, endings, layer in reversed(list(zip(ladder.graph.parts, ladder.endings, ladder.moves, strict=True))):
            alike = defaultdict(set)
            leads = {ending: tuple(moves.get(ending) for moves in layer) for ending in set(endings.values())}
            for node, ending in endings.items():
                if any(rung is not None and onward[rung] for rung in leads[ending]):
                    alike[leads[ending]].add(node)
            own = [(rungs, self._towards(part, ends)) for rungs, ends in alike.items()]
            onward = [
                self._minimal(self._joined(family, onward[r]) for rungs, family in own if (r := rungs[n]) is not None)
                for n in range(len(layer))
            ]
        self.found = {outcomes: list(nodes_of(t)) for outcomes, t in onward[0].items() if len(outcomes) <= self.largest}

    def _towards(self, part: Part, ends: Collection[Node]) -> Family:
        after: dict[Node, Family] = {}
        at_branch: dict[tuple[Node, ...], Family] = {}
        for node in reversed(part):
            if (following := tuple(node.following)) not in at_branch:
                at_branch[following] = self._at_branch(following, after)
            after[node] = _NO_DEVIATION if node in ends else at_branch[following]
        return after[part[0]]

    def _at_branch(self, steps: Sequence[Node], after: Mapping[Node, Family]) -> Family:
        """The sets after the expected outcome are minimal already, and most branches add only a few to them."""
        usual = next((after[step] for step in steps if not step.choice), {})
        deviations = [step for step in steps if step.choice]
        new: Family = {}
        for step in deviations:
            for outcomes, turns in after[step].items():
                if outcomes not in usual:
                    new.setdefault(outcomes | {step.outcome}, (step, turns))
        if not new:
            return usual
        again = any(step.outcome in outcomes for step in deviations for outcomes in usual)
        if again or len(usual) + len(new) > MOST_SETS:
            return self._reduced(new | usual)
        sizes = set(map(len, usual))
        return usual | {s: turns for s, turns in self._reduced(new).items() if not _holds_one_of(s, usual, sizes)}

    def _joined(self, first: Family, second: Family) -> Family:
        if first == _NO_DEVIATION or second == _NO_DEVIATION:
            return second if first == _NO_DEVIATION else first
        by_size = defaultdict(list)
        for outcomes, turns in second.items():
            by_size[len(outcomes)].append((outcomes, turns))
        joined: Family = {}
        for size in range(max(map(len, first), default=0) + max(by_size, default=0) + 1):
            if len(joined) > MOST_SETS:
                # An outcome may be in both sets, so those that are not yet made may be one smaller.
                self.largest = min(self.largest, size - 1 - any(not a.isdisjoint(b) for a in first for b in second))
                break
            for one, before in first.items():
                for other, after in by_size[size - len(one)]:
                    if len(both := one | other) <= self.largest:
                        joined.setdefault(both, (before, after))
        return joined

    def _minimal(self, families: Iterable[Family]) -> Family:
        some = [family for family in families if family]
        if len(some) < 2:
            return some[0] if some else {}
        return self._reduced({outcomes: turns for family in reversed(some) for outcomes, turns in family.items()})

    def _reduced(self, family: Family) -> Family:
        self._compared += len(family)
        if self._compared > MOST_COMPARED:
            advice = "ask about a narrower condition, or about a run with fewer --deviations"
            raise LimitError(f"finding the cut sets takes comparing more than {MOST_COMPARED:,} sets; {advice}")
        kept: Family = {}
        sizes: set[int] = set()
        for outcomes in sorted(family, key=len):
            if len(kept) >= MOST_SETS:
                self.largest = min(self.largest, len(outcomes) - 1)
            if len(outcomes) > self.largest:
                break
            if not _holds_one_of(outcomes, kept, sizes):
                kept[outcomes] = family[outcomes]
                sizes.add(len(outcomes))
        return kept


def _holds_one_of(outcomes: frozenset[str], kept: Family, sizes: Iterable[int]) -> bool:
    """Look up a set's subsets, or go through the kept ones, whichever are fewer."""
    if len(kept) < 4 << len(outcomes):
        return any(map(outcomes.issuperset, kept))
    smaller = (map(frozenset, combinations(outcomes, size)) for size in sizes if size < len(outcomes))
    return not all(map(kept.keys().isdisjoint, smaller))


def nodes_of(turns: Turns) -> Iterator[Node]:
    """Yield the nodes in nested tuples, in order."""
    waiting: list[Any] = [turns]
    while waiting:
        if isinstance(item := waiting.pop(), Node):
            yield item
        else:
            waiting += reversed(item)
