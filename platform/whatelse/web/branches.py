"""The tree of a run's timelines, a few branches at a time. It is had by replay, so its size does not matter."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from whatelse.engine import replay
from whatelse.engine.limits import check_length
from whatelse.engine.search import StoppedError
from whatelse.engine.world import World
from whatelse.errors import LimitError
from whatelse.model.definition import prompt_of
from whatelse.review.open_run import OpenRun
from whatelse.views.sentences import duration, happening

AT_A_TIME = 25
_MOST_UNFOLDED = 40
_STEPS_TO_LOOK_AHEAD = 60_000  # for all the branches of one page


@dataclass(frozen=True)
class Fold:
    """Steps that follow one another with no branch. `steps` are the first few, as (time, sentence)."""

    size: int
    steps: list[tuple[str, str]]


@dataclass(frozen=True)
class Branch:
    """A deviation. `final` is how it ends if all goes as expected after it, where there was time to find out."""

    id: str
    time: str
    says: str
    instead: str
    final: float | None


def branches(run: OpenRun, timeline: str, metric: str | None, skip: int) -> tuple[list[Fold | Branch], bool]:
    """Return what follows a timeline's last deviation, from its branch number `skip` on, and whether there is more."""
    world = run.new_world()
    if timeline != "0":
        steps = replay.by_id(world, timeline)
        while len(world.deviations) <= timeline.count("-") and next(steps, None):
            pass
    try:
        return _onward(run, world, metric, skip)
    except StoppedError as error:
        raise LimitError(f"The tree cannot be shown, since {error}") from None


def _onward(run: OpenRun, world: World, metric: str | None, skip: int) -> tuple[list[Fold | Branch], bool]:
    model, bound = run.model, run.stored.properties.get("deviations")
    may_deviate = bound is None or len(world.deviations) < bound
    rows: list[Fold | Branch] = []
    folded, met, budget = len(world.taken), 0, _STEPS_TO_LOOK_AHEAD
    while options := world.options:
        for choice in range(1, sum(1 for _ in options) if may_deviate else 1):
            if (met := met + 1) > skip + AT_A_TIME:
                return rows, True
            if met > skip:
                rows += _fold(run, world, folded)
                identity = replay.timeline_id([*world.deviations, (len(world.taken), choice)])
                says, instead = (happening(model, options[each].name) for each in (choice, 0))
                final, cost = _look_ahead(world, choice, metric, budget)
                rows.append(Branch(identity, duration(world.next_time / 1000), says, instead, final))
                budget -= cost
            folded = len(world.taken)
        world.step()
        check_length(world)
    return [*rows, *_fold(run, world, folded)], False


def _look_ahead(world: World, choice: int, metric: str | None, budget: int) -> tuple[float | None, int]:
    if metric is None or budget <= 0:
        return None, 0
    saved, before, final = world.save(), len(world.taken), None
    world.step(choice)
    while world.options and len(world.taken) - before < budget:
        world.step()
    if not world.options:
        final = world.finals()[metric]
    cost = len(world.taken) - before
    world.rewind(saved)
    return final, cost


def _fold(run: OpenRun, world: World, first: int) -> Iterator[Fold]:
    model = run.model
    steps = zip(world.times[first:], world.names(world.taken[first:]), strict=True)
    if told := [(time, name) for time, name in steps if not model.prompts[prompt_of(name)].quiet]:
        yield Fold(
            len(told), [(duration(t / 1000), happening(model, name)) for t, name in islice(told, _MOST_UNFOLDED)]
        )
