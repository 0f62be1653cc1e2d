"""The small graph that risk and explanations are worked out on: each part's stretches, with odds and ends."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from math import fsum, prod

from whatelse.collector import no_garbage_collection
from whatelse.engine.explore import Exploration, Plan, explore
from whatelse.engine.replay import walk
from whatelse.engine.search import Bounds
from whatelse.engine.setup import Setup
from whatelse.engine.weights import WeighedPart
from whatelse.errors import InputError, LimitError
from whatelse.review.open_run import OpenRun
from whatelse.store.database import Row


@dataclass(slots=True, eq=False)
class Node:
    """A stretch. `outcome`, `time` and `chance` are those of its first step.

    `passed` are the later branches in it, at which a bound left only the expected outcome. `used` counts the
    deviations up to here, where a bound spans several parts; elsewhere it is 0.
    """

    id: str
    length: int
    choice: int
    outcome: str
    time: float
    chance: float | None
    passed: Sequence[tuple[str, float]]
    finals: tuple[float, ...] | None
    following: list["Node"] = field(default_factory=list)
    used: int = 0

    @property
    def weight(self) -> float:
        return prod((chance for _, chance in self.passed), start=1.0 if self.chance is None else self.chance)


Part = list[Node]
"""Each node comes before those that follow it, and the first is where all timelines begin."""


@dataclass(frozen=True)
class RunGraph:
    """A timeline is one path from each part, with at most `bound` deviations in all. `whole`: none was left out."""

    parts: list[Part]
    columns: tuple[str, ...]
    bound: int | None
    whole: bool
    has_probabilities: bool

    def __post_init__(self) -> None:
        for part in self.parts if self.bound is not None else ():
            for node in part:
                for following in node.following:
                    following.used = node.used + bool(following.choice)

    @cached_property
    def masses(self) -> list[dict[Node, float]]:
        """For each part, the probability of reaching each of its last nodes."""
        found = []
        for part in self.parts:
            mass = defaultdict(float, {part[0]: 1.0})
            for node in part:
                for following in node.following:
                    mass[following] += mass[node] * following.weight
            found.append({node: mass[node] for node in part if node.finals is not None})
        return found

    @cached_property
    def left_out(self) -> float:
        """The probability of the timelines that the run does not hold."""
        if self.whole:
            return 0.0
        held = [1.0] + [0.0] * min(self.bound or 0, sum(max(node.used for node in part) for part in self.parts))
        for masses in self.masses:
            own = [fsum(mass for node, mass in masses.items() if node.used == used) for used in range(len(held))]
            held = [fsum(own[used] * held[total - used] for used in range(total + 1)) for total in range(len(held))]
        return max(round(1 - fsum(held), 15), 0.0)

    def values(self, node: Node, columns: Iterable[str]) -> tuple[float, ...]:
        """Return what a last node adds to some of the columns."""
        assert node.finals is not None
        return tuple([node.finals[self.columns.index(column)] for column in columns])

    def expected(self, column: str) -> float:
        """Return a column's final value in the expected timeline, or in the nearest that the run holds."""
        return fsum(self.values(path(part)[-1], [column])[0] for part in self.parts)


def path(part: Part, turns: Iterable[Node] = ()) -> list[Node]:
    """Return the path that takes these nodes, and elsewhere the expected outcome."""
    wanted, nodes = set(turns), [part[0]]
    while following := nodes[-1].following:
        nodes.append(next((node for node in following if node in wanted), following[0]))
    return nodes


def read_graph(run: OpenRun, columns: Iterable[str]) -> RunGraph:
    """Read a stored run, with the final values of some metrics or terms."""
    facts, names = run.stored.properties, tuple(dict.fromkeys(columns))
    if facts.get("sampled"):
        advice = "`whatelse sample` gives its estimates, and `whatelse simulate` makes a run that can be explained"
        raise InputError(f"{run.stored.id} is a sample, from which nothing exact follows; {advice}")
    bound = facts.get("deviations")
    with no_garbage_collection():
        rows = run.query("explain/stretches", columns=list(names), bounded=bound is not None)
        parts = [_stored_part(list(own)) for _, own in groupby(rows, lambda row: row["part"])]
    if not parts or not run.stored.count:
        raise InputError(f"{run.stored.id} holds no timeline, so there is nothing to explain")
    whole = facts["complete"] and bound is None and not facts.get("cutoff") and not facts.get("find")
    return RunGraph(
        parts, names, bound if len(parts) > 1 else None, whole, bool(run.stored.properties.get("_has_probabilities"))
    )


def explored_graph(setup: Setup, plan: Plan, columns: Iterable[str]) -> RunGraph:
    """Explore a scenario without storing it. Raises LimitError if the plan's limits cut that short."""
    with exploring(setup, plan) as found, no_garbage_collection():
        names, numbers = tuple(dict.fromkeys(columns)), {column.name: n for n, column in enumerate(setup.columns)}
        parts = [list(_explored_part(part, [numbers[name] for name in names])) for part in found.timelines.parts]
    bound, whole = plan.bounds.deviations, plan.bounds == Bounds()
    return RunGraph(parts, names, bound if len(parts) > 1 else None, whole, found.has_probabilities)


@contextmanager
def exploring(setup: Setup, plan: Plan) -> Iterator[Exploration]:
    """Give all the timelines of a plan, and then end the federates that they needed."""
    try:
        if (found := explore(setup, plan)).stopped:
            raise LimitError(f"a run could not be finished, since {found.stopped}; try fewer --deviations")
        yield found
    finally:
        setup.close()


def _stored_part(rows: Sequence[Row]) -> Part:
    nodes = {}
    for row in rows:
        finals = None if row["finals"] is None else tuple(row["finals"])
        first = row["outcome"] or "", row["time"] or 0.0, row["chance"]
        nodes[row["number"]] = Node(row["id"], row["length"], row["choice"], *first, row["passed"], finals)
    for row in rows:
        nodes[row["number"]].following = sorted(map(nodes.__getitem__, row["following"]), key=lambda n: n.choice)
    return list(nodes.values())


def _explored_part(part: WeighedPart, columns: Sequence[int]) -> Iterator[Node]:
    nodes = {}
    for stretch, steps in walk(part.program, part.stretches, lambda: False):
        own = dict(zip(part.program.columns, stretch.end.finals, strict=True)) if stretch.end else None
        finals = None if own is None else tuple(own.get(column, 0.0) for column in columns)
        first = (steps[0].outcome, steps[0].time, steps[0].chance) if steps else ("", 0.0, None)
        passed = [(step.outcome, step.chance) for step in steps[1:] if step.chance is not None]
        nodes[stretch] = Node("", len(steps), stretch.choice, *first, passed, finals)
    for stretch in part.stretches:
        nodes[stretch].following = [nodes[each] for each in stretch.following]
        yield nodes[stretch]
