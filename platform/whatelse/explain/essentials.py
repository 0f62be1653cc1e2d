"""The least set of assets that keeps the critical loads served, with every other asset out from the start."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from whatelse.engine.explore import Plan
from whatelse.engine.setup import Setup
from whatelse.errors import InputError
from whatelse.explain import asking
from whatelse.explain.condition import Condition
from whatelse.explain.format import EndState
from whatelse.explain.graph import explored_graph, exploring
from whatelse.explain.ladder import Ladder
from whatelse.library.measures import is_essential
from whatelse.model.definition import CalendarEntry
from whatelse.model.keys import HIGHEST_PRIORITY
from whatelse.progress import Progress
from whatelse.views.sentences import listing, several

MOST_RUNS = 2_000


@dataclass(frozen=True)
class Essentials:
    """`assets` are enough to avoid the condition `when`, without any of the `spare` ones.

    Those in `indispensable` are in every such set. No smaller set will do if this one is `certain`.
    """

    when: str
    assets: tuple[str, ...]
    indispensable: tuple[str, ...]
    spare: tuple[str, ...]
    certain: bool
    runs: int
    findings: tuple[str, ...]
    notes: tuple[str, ...]


def essentials(setup: Setup, plan: Plan, when: str | None, progress: Progress) -> Essentials:
    """Find the fewest assets with which no timeline meets a condition, taking it that losing one never helps.

    Each set that is not enough shows assets of which one at least is needed. The smallest set that has one of each
    is tried next, and so the first that is enough is the least.
    """
    model = setup.model
    if not (assets := model.assets):
        raise InputError(f'{model.name} has no asset to take out; an asset is an element with a prompt named "fail"')
    state = _usual(setup, plan) if when is None else asking.asked(setup, when)
    trials, words = _Trials(setup, plan, Condition(state.when), progress), asking.in_words(model, state)
    progress.stage("Taking assets out")
    if not trials.can_spare(()):
        raise InputError(f"even with every asset there is a timeline in which {words}; allow fewer --deviations")
    indispensable = [asset for asset in assets if not trials.can_spare([asset])]
    others = [asset for asset in assets if asset not in indispensable]
    needs: list[list[str]] = []
    while not (certain := trials.can_spare(spare := _without(others, _one_of_each(needs)))):
        if len(trials.known) > MOST_RUNS:
            spare = trials.most_to_spare([], others)
            break
        needs.append(trials.needed([], spare))
    kept = _without(assets, spare)

    def named(names: Sequence[str]) -> str:
        return listing(map(model.label, names), 30) or "none"

    needs_of_all = f"It takes {len(kept):,} of {several(len(assets), 'asset')}"
    findings = [f"{needs_of_all} to rule out every timeline in which {words}."]
    findings += [f"Needed in any case: {named(indispensable)}."]
    if chosen := _without(kept, indispensable):
        findings.append(f"Needed too, unless others stand in: {named(chosen)}.")
    findings.append(f"Not needed: {named(spare)}.")
    notes = [f"This holds for the timelines with at most {several(plan.bounds.deviations or 0, 'deviation')}."]
    if not kept:
        notes.append("Losing every asset does not meet the condition. Allow fewer --deviations, or give a --when.")
    if not certain:
        notes.append(
            f"The search stopped after {MOST_RUNS:,} runs: no asset of this set can go, but a smaller may exist."
        )
    lists = tuple(kept), tuple(indispensable), tuple(spare)
    return Essentials(state.when, *lists, certain, len(trials.known), tuple(findings), tuple(notes))


def _usual(setup: Setup, plan: Plan) -> EndState:
    """The first metric, or its term for the critical loads, ends worse than it can with every asset."""
    metric = asking.chosen_metric(setup, None)
    with exploring(setup, plan) as found:
        summaries = found.timelines.metrics
    terms = (name for name in summaries if name.startswith(f"{metric}."))
    metric = next((name for name in terms if is_essential({"criticality": name.partition(".")[2]})), metric)
    worst = summaries[metric].max if setup.model.worse(metric) > 0 else summaries[metric].min
    # Without an asset the run may fall into other parts, whose sum differs in its last digits.
    slack = abs(worst) * 1e-9 * setup.model.worse(metric)
    return asking.worse_than(setup, metric, float(f"{worst + slack:.10g}"))


def _without(assets: Sequence[str], others: Collection[str]) -> list[str]:
    return [asset for asset in assets if asset not in others]


def _one_of_each(needs: Sequence[Sequence[str]]) -> set[str]:
    """Return a smallest set that holds one asset of each list."""
    if not needs:
        return set()
    from scipy.optimize import Bounds, LinearConstraint, milp

    assets = list(dict.fromkeys(asset for need in needs for asset in need))
    covers = LinearConstraint([[asset in need for asset in assets] for need in needs], lb=1)
    found = milp([1] * len(assets), integrality=1, bounds=Bounds(0, 1), constraints=covers, options={"mip_rel_gap": 0})
    return {asset for asset, taken in zip(assets, found.x, strict=True) if taken > 0.5}


class _Trials:
    def __init__(self, setup: Setup, plan: Plan, condition: Condition, progress: Progress) -> None:
        self.known: dict[frozenset[str], bool] = {}
        self._setup, self._plan, self._condition, self._progress = setup, plan, condition, progress

    def can_spare(self, assets: Sequence[str]) -> bool:
        """Whether no timeline meets the condition when these assets fail at the start, for good."""
        if (key := frozenset(assets)) not in self.known:
            model, scenario = self._setup.model, self._setup.scenario
            out = sorted(key, key=model.numbers.__getitem__)
            repairs = [(asset, model.elements[asset].prompts.get("repair")) for asset in out]
            off = [f"{asset}.repair.{outcome}" for asset, prompt in repairs if prompt for outcome in prompt.outcomes]
            beyond = {f"{asset}.repairable": False for asset in out if "repairable" in model.elements[asset].parameters}
            scenario = replace(
                scenario,
                calendar=(*(CalendarEntry(f"{a}.fail", priority=HIGHEST_PRIORITY) for a in out), *scenario.calendar),
                parameters={**scenario.parameters, **beyond},
                disable=(*scenario.disable, *off),
            )
            graph = explored_graph(replace(self._setup, scenario=scenario), self._plan, self._condition.columns)
            self.known[key] = not any(Ladder(graph, self._condition).meets)
            self._progress.advance(1)
        return self.known[key]

    def needed(self, out: list[str], among: list[str]) -> list[str]:
        """Return a minimal list of assets that cannot all go with those that are `out`, found by halving."""
        if out and not self.can_spare(out):
            return []
        if len(among) == 1:
            return among
        first, second = among[: len(among) // 2], among[len(among) // 2 :]
        later = self.needed(out + first, second)
        return self.needed(out + later, first) + later

    def most_to_spare(self, out: list[str], among: list[str]) -> list[str]:
        """Return `out` and as many of the others as can go with them, taken in order."""
        if self.can_spare(out + among):
            return out + among
        if len(among) == 1:
            return out
        return self.most_to_spare(self.most_to_spare(out, among[: len(among) // 2]), among[len(among) // 2 :])
