"""Draws timelines. Each follows one of a round's proposals, and is weighed against all of them together."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from math import exp, inf, log
from random import Random
from typing import Any, NamedTuple

from whatelse.engine.faults import EVALUATION_ERRORS, cause
from whatelse.engine.limits import LONGEST_OPEN_TIMELINE
from whatelse.engine.program import Program
from whatelse.engine.setup import Setup
from whatelse.errors import LimitError
from whatelse.explain.format import end_states
from whatelse.model import expressions
from whatelse.model.definition import place_of, prompt_of
from whatelse.model.expressions import Binding
from whatelse.model.scope import Scope
from whatelse.model.shapes import quote
from whatelse.sampling.drawing import Delays, DrawingWorld, Rules
from whatelse.sampling.intervals import BEYOND
from whatelse.sampling.levels import levels_of
from whatelse.sampling.proposals import LATER, Branch, Natural, Proposal
from whatelse.sampling.updating import Sighting, Tracker

Choices = tuple[tuple[int, int], ...]
"""A timeline: the position and the choice of each step that is not the expected one."""

SURVIVAL = 0.1  # of a timeline that falls under the cut-off
_MOST_TILTED_VISITS = 500  # a tilt could keep alive a loop that the model's own chances would end
_MOST_STEPS = 8 * LONGEST_OPEN_TIMELINE
_MOST_MENUS = 50_000
# The shortest and the longest interval of a delay are cut again, so that a proposal can reach far into the tails.
_SHORT_TAIL, _LONG_TAIL = (0, 0.01, 0.1, 1), (0, 0.7, *(1 - 0.1**power for power in range(1, 9)), 1)


@dataclass(frozen=True)
class Round:
    """How a round's runs are drawn. `shares` add up to 1; a round that is `learning` reports every pick."""

    name: str
    rules: Rules
    proposals: tuple[Proposal, ...] = (Natural(),)
    shares: tuple[float, ...] = (1.0,)
    cutoff: float | None = None
    learning: bool = False


class Drawn(NamedTuple):
    """One run. `values` are the final metrics and terms, and then 1 or 0 for each end state.

    Its `weight` is its probability in the model over its probability in the round, and 0 if it was cut off.
    """

    weight: float
    values: list[float]
    proposal: int
    choices: Choices
    steps: int
    picks: list[tuple[Branch, int]]
    failed: frozenset[str]


@dataclass
class Batch:
    """Some runs, and how often each transition was seen in them."""

    runs: list[Drawn] = field(default_factory=list)
    sightings: Counter[Sighting] = field(default_factory=Counter)


class _Item(NamedTuple):
    """An option: the world's choice, the quantiles that it spans, and the logarithms of its chance and its tilts."""

    choice: int
    low: float
    width: float
    log_chance: float
    log_tilts: list[tuple[int, float]]
    pick: tuple[Branch, int]


class _Menu(NamedTuple):
    """A branch, with the running sums of its chances under each proposal."""

    items: list[_Item]
    sums: list[list[float]]


def end_conditions(setup: Setup) -> dict[str, str]:
    """Return the named end states that apply in a scenario, each with its condition."""
    return {name: state.when for name, state in end_states(setup.model, setup.scenario_name).items()}


class Sampler:
    """Draws the runs of any round of one setup."""

    def __init__(self, setup: Setup) -> None:
        self._program = Program(setup, setup.whole)
        numbers = setup.model.numbers
        components = levels_of(setup.model).components
        self._failures = {name: {numbers[o] for o in component.fails} for name, component in components.items()}
        self._end_states = {
            name: (expressions.build(expressions.parse(written), self._bind), written)
            for name, written in end_conditions(setup).items()
        }
        self._tracker = Tracker(setup.model)
        self._round = Round("", Rules())
        self._open(self._round.rules)
        self._menus: dict[Any, _Menu] = {}

    def _open(self, rules: Rules) -> None:
        self._world = DrawingWorld(self._program, rules)
        self._start = self._world.save()

    def _bind(self, name: str) -> Binding:
        columns = [column.name for column in self._program.setup.columns]
        if name not in columns:
            return self._program.bind(name, Scope(self._program.setup.model))
        return "attribute", columns.index(name)

    def draw(self, round: Round, number: int, size: int) -> Batch:
        """Return a round's batch with this number, which is the same in any process."""
        if round.name != self._round.name:
            self._menus.clear()
        if round.rules != self._round.rules:
            self._open(round.rules)
        self._round = round
        random, sums, batch = Random(f"{round.name}/{number}"), list(accumulate(round.shares))[:-1], Batch()
        for _ in range(size):
            batch.runs.append(run := self._run(random, bisect_right(sums, random.random())))
            if run.weight and self._tracker.diagrams:
                ended = [name for name, met in zip(reversed(self._end_states), run.values[::-1], strict=False) if met]
                batch.sightings.update(self._tracker.sightings(self._world.taken, ended))
        return batch

    def _run(self, random: Random, proposal: int) -> Drawn:
        world, round, uniform = self._world, self._round, random.random
        world.rewind(self._start)
        step, taken = world.step, world.taken
        log_tilts, visits, picks = [0.0] * len(round.shares), dict[str, int](), []
        weight, log_chance, least = 1.0, 0.0, log(round.cutoff) if round.cutoff else -inf
        while options := world.options:
            if len(taken) > _MOST_STEPS:
                raise self._endless()
            if len(options) == 1:
                step(0)
                continue
            prompt = prompt_of(options[0].name)
            visits[prompt] = (visit := visits.get(prompt, 0)) + 1
            items, sums = self._menu(prompt, min(visit, LATER) if visit < _MOST_TILTED_VISITS else -1)
            item = items[bisect_right(sums[proposal], uniform())]
            for other, log_tilt in item.log_tilts:
                log_tilts[other] += log_tilt
            picks.append(item.pick)
            if (log_chance := log_chance + item.log_chance) < least:
                if uniform() >= SURVIVAL:
                    weight = 0.0
                    break
                weight, least = 1 / SURVIVAL, -inf
            if isinstance(options, Delays):
                step(world.choice_at(options, item.choice, item.low + item.width * uniform()))
            else:
                step(item.choice)
        most = max(log_tilts)
        weight *= exp(-most) / sum(s * exp(tilt - most) for s, tilt in zip(round.shares, log_tilts, strict=True))
        values = self._finals() if not options else [0.0] * (len(self._program.columns) + len(self._end_states))
        failed = frozenset(name for name, outcomes in self._failures.items() if not outcomes.isdisjoint(taken))
        choices = () if options else tuple(world.deviations)
        return Drawn(weight, values, proposal, choices, len(taken), picks if round.learning else [], failed)

    def _finals(self) -> list[float]:
        world, time = self._world, self._world.end_time
        values = world.measure(time)
        for name, (holds, written) in self._end_states.items():
            try:
                values.append(float(bool(holds(world.values, values, time / 1000))))
            except EVALUATION_ERRORS as error:
                raise world.error(("end_states", name), f"{quote(written)} {cause(error)}") from None
        return values

    def _menu(self, prompt: str, visit: int) -> _Menu:
        world, options = self._world, self._world.options
        actions, chances = (
            (options.actions, options.chances) if isinstance(options, Delays) else (options, world.chances())
        )
        if (menu := self._menus.get(key := (tuple(actions), visit, chances))) is not None:
            return menu
        if not chances:
            advice = 'give all its outcomes but one a "probability", and disable none in the scenario'
            raise world.error(place_of(prompt), f"sampling needs probabilities, and here there are none; {advice}")
        spans = _spans(options) if isinstance(options, Delays) else [(n, 0, 0.0, p) for n, p in enumerate(chances)]
        spans = [span for span in spans if span[3] > 0]
        names = tuple((options[choice].name, piece) for choice, piece, _, _ in spans)
        branch = Branch((prompt, visit), names, tuple(span[3] for span in spans))
        tilted = [proposal.chances(branch) if visit >= 0 else None for proposal in self._round.proposals]
        items = [
            _Item(choice, low, p, log(p), [(k, log(q[n]) - log(p)) for k, q in enumerate(tilted) if q], (branch, n))
            for n, (choice, _, low, p) in enumerate(spans)
        ]
        if len(self._menus) > _MOST_MENUS:
            self._menus.clear()
        menu = self._menus[key] = _Menu(items, [list(accumulate(q or branch.chances))[:-1] for q in tilted])
        return menu

    def _endless(self) -> LimitError:
        repeated = ", ".join(list(dict.fromkeys(self._world.names(self._world.taken[-50:])))[:5])
        advice = 'give the scenario an earlier "until", or use --absorb'
        return LimitError(f"A timeline passed {_MOST_STEPS:,} steps and may never end ({repeated}); {advice}.")


def _spans(delays: Delays) -> Sequence[tuple[int, int, float, float]]:
    """Return each piece of each interval: the interval's choice, the piece's number, its first quantile, its chance."""
    spans = []
    for place, choice in enumerate(delays.order):
        longest = place == len(delays.order) - 1 and not delays.actions[choice].name.endswith(BEYOND)
        low, chance = delays.bounds[place], delays.chances[choice]
        cuts = _LONG_TAIL if longest else (0, 1) if place else _SHORT_TAIL
        spans += [(choice, n, low + a * chance, (b - a) * chance) for n, (a, b) in enumerate(pairwise(cuts))]
    return spans
