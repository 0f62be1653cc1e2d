"""Has the details of steps again by replay, since a search keeps only which outcomes were taken."""

import re
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from whatelse.engine.program import Program
from whatelse.engine.stretches import Stretch
from whatelse.engine.world import Saved, World
from whatelse.errors import InputError
from whatelse.model.definition import prompt_of
from whatelse.model.values import Value

_DEVIATION = re.compile(r"([0-9]{1,9})\.([1-9][0-9]{0,8})")


class Replayed(NamedTuple):
    """A step: its time in seconds, its outcome, the states that it set, and each metric after it.

    `sets` has each value's type too, so that True and 1 never compare equal. `chance` is None where there was no
    other option, or the model gives no probability.
    """

    time: float
    outcome: str
    sets: tuple[tuple[str, Value, type], ...]
    metrics: tuple[float, ...]
    deviation: bool
    chance: float | None

    @property
    def states(self) -> dict[str, Value]:
        return {state: value for state, value, _ in self.sets}


def take(world: World, choice: int, before: Replayed | None = None) -> Replayed:
    """Take a step, and return all about it. The step `before` it may save measuring the metrics again."""
    action, program, same_time = world.options[choice], world.program, world.next_time == world.now
    chances = world.chances() if len(world.options) > 1 else None
    world.step(choice)
    sets = action.constant_sets
    if sets is None:
        sets = tuple([(each.state, v := world.values[each.slot], type(v)) for each in action.assignments])
    if before and same_time and not action.gauges and not program.volatile:
        metrics = before.metrics
    else:
        metrics = tuple(world.measure(world.now, len(program.setup.model.metrics)))
    return Replayed(world.now / 1000, action.name, sets, metrics, choice > 0, chances[choice] if chances else None)


def walk(
    program: Program, stretches: Sequence[Stretch], enough: Callable[[], bool]
) -> Iterator[tuple[Stretch, list[Replayed]]]:
    """Yield each stretch of a part once, with its steps. If it ends early, what it gave are still whole timelines."""
    world = World(program)
    waiting: list[tuple[Stretch, Saved]] = [(stretches[0], world.save())]
    seen: set[Stretch] = set()
    while waiting and not (seen and enough()):
        stretch, saved = waiting.pop()
        world.rewind(saved)
        while stretch not in seen:
            seen.add(stretch)
            steps = [take(world, stretch.choice)] if stretch.outcomes else []
            for _ in range(len(stretch.outcomes) - 1):
                steps.append(take(world, 0, steps[-1]))
            yield stretch, steps
            if stretch.following:
                stretch, *others = stretch.following
                saved = world.save()
                waiting += [(other, saved) for other in reversed(others)]


def along(world: World, outcomes: Iterable[str]) -> Iterator[Replayed]:
    """Yield the steps of the timeline that takes these outcomes. Those of different parts may come in any order."""
    prompts = world.program.setup.model.prompts
    queues: dict[str, deque[str]] = defaultdict(deque)
    for outcome in outcomes:
        if len(prompts[prompt_of(outcome)].outcomes) > 1:
            queues[prompt_of(outcome)].append(outcome)
    step = None
    while options := world.options:
        queue = queues.get(prompt_of(options[0].name))
        yield (step := take(world, [option.name for option in options].index(queue.popleft()) if queue else 0, step))


def by_id(world: World, timeline: str) -> Iterator[Replayed]:
    """Yield the steps of the timeline with this id."""
    matches = [] if timeline == "0" else [_DEVIATION.fullmatch(piece) for piece in timeline.split("-")]
    choices = {int(match[1]) - 1: int(match[2]) for match in matches if match}
    while world.options and (choice := choices.pop(len(world.taken), 0)) < len(world.options):
        yield take(world, choice)
    if choices or world.options or not all(matches):
        raise InputError(f'this run has no timeline "{timeline}"; `whatelse timelines` lists their ids')


def timeline_id(deviations: Iterable[tuple[int, int]]) -> str:
    """A timeline is its choices: `4.1-9.2` takes the second option at step 4 and the third at step 9."""
    return "-".join(f"{position + 1}.{choice}" for position, choice in deviations) or "0"
