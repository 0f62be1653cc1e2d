"""Plays a timeline with a person's changes. The changes are all there is to keep: the rest is had by replay."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Literal

from whatelse.api.options import Changes, setup_of
from whatelse.engine import replay
from whatelse.engine.limits import check_length
from whatelse.engine.program import Program
from whatelse.engine.search import StoppedError
from whatelse.engine.setup import Setup
from whatelse.engine.world import World
from whatelse.errors import InputError, LimitError
from whatelse.model import keys
from whatelse.model.checks import all_names, check_scenario
from whatelse.model.definition import CalendarEntry, Model, Outcome, Prompt, element_of, prompt_of
from whatelse.model.lookup import find
from whatelse.model.spelling import fitted
from whatelse.model.timeline import Step, Timeline
from whatelse.model.values import Value, plain
from whatelse.review.timelines import replayed
from whatelse.views.sentences import duration, happening
from whatelse.web.rendering import shown

Kind = Literal["pick", "state", "parameter", "event"]
_AFTER_ALL_ELSE = -1_000_000  # a priority


@dataclass(frozen=True)
class Change:
    """A `pick` takes the outcome `name` at its prompt's turn number `value`. A `state` or an `event` comes `at` a time.

    A `parameter` holds for the whole timeline, since the format has no way to change one along it.
    """

    kind: Kind
    name: str
    value: Value = 0
    at: Value = 0

    def words(self, model: Model) -> str:
        if self.kind == "pick":
            return happening(model, self.name)
        if self.kind == "parameter":
            return f"{self.name} is {shown(self.value)}"
        what = happening(model, self.name) if self.kind == "event" else f"{self.name} becomes {shown(self.value)}"
        return f"at {duration(float(plain(self.at)))}, {what}"


@dataclass(frozen=True)
class Played:
    """`forks` gives, for a number of steps taken, its prompt's turn and the outcomes that are possible next."""

    setup: Setup
    timeline: Timeline
    forks: dict[int, tuple[int, list[str]]]
    met: set[Change]


def checked(setup: Setup, change: Change) -> Change:
    """Return a change with its full name, or say what is wrong with it."""
    model = setup.model
    what = {"pick": "outcome", "event": "prompt"}.get(change.kind, change.kind)
    names = getattr(model, f"{what}s") if what != change.kind else dict.fromkeys(all_names(model, f"{what}s"))
    change = replace(change, name=find(model, change.name, names, what))
    if isinstance(at := plain(change.at), str | bool) or not 0 <= at < 1e12:
        raise InputError(f'"{shown(change.at)}" is not a time; write one such as 90min or 2h')
    if change.kind in ("state", "event") and setup.until is not None and at * 1000 > setup.until:
        raise InputError(f"{duration(at)} is after the scenario's end, at {duration(setup.until / 1000)}")
    if not keys.VALUE.accepts(change.value):
        raise InputError(f'{change.name} takes {keys.VALUE.wanted}, not "{change.value}"')
    if change.kind == "event" and (takes := model.prompts[change.name].takes):
        raise InputError(f"{change.name} needs to be told {', '.join(takes)}; choose the event that leads to it")
    if change.kind in ("state", "parameter"):
        return replace(change, value=fitted(model, change.name, change.value))
    return change


def changed(setup: Setup, changes: Sequence[Change]) -> Setup:
    """Return the setup with every change but the picks. A state is set by a new prompt of its element."""
    model, name = setup.model, setup.scenario_name
    calendar = list(setup.scenario.calendar)
    for change in (each for each in changes if each.kind in ("state", "event")):
        model, prompt = _with_setter(model, change) if change.kind == "state" else (model, change.name)
        calendar.append(CalendarEntry(prompt, change.at, _AFTER_ALL_ELSE))
    scenario = replace(setup.scenario, calendar=tuple(calendar))
    if problems := list(check_scenario(model, name, scenario)):
        raise InputError(*problems)
    parameters = {change.name: change.value for change in changes if change.kind == "parameter"}
    if not parameters:
        return Setup(model, scenario, name)
    return setup_of(replace(model, scenarios={**model.scenarios, name: scenario}), name, Changes(parameters))


def play(setup: Setup, changes: Sequence[Change]) -> Played:
    """Follow the expected outcomes, except for the picks among the changes."""
    world, forks, met = World(Program(setup, setup.whole)), {}, set()
    picks = {(prompt_of(change.name), change.value): change for change in changes if change.kind == "pick"}

    def steps() -> Iterator[replay.Replayed]:
        turns, step = Counter[str](), None
        while options := world.options:
            names, choice = [option.name for option in options], 0
            turns[prompt := prompt_of(names[0])] += 1
            if len(names) > 1:
                forks[len(world.taken)] = turns[prompt], names
            if (pick := picks.get((prompt, turns[prompt]))) and pick.name in names:
                choice = names.index(pick.name)
                met.add(pick)
            yield (step := replay.take(world, choice, step))
            check_length(world)

    try:
        return Played(setup, replayed(world, steps()), forks, met)
    except StoppedError as error:
        raise LimitError(f"It cannot be played, since {error}") from None


def picks_in(steps: Sequence[Step]) -> Iterator[Change]:
    """Yield the picks that make a timeline."""
    turns = Counter[str]()
    for step in steps:
        turns[prompt_of(step.outcome)] += 1
        if step.deviation:
            yield Change("pick", step.outcome, turns[prompt_of(step.outcome)])


def as_scenario(played: Played, changes: Sequence[Change]) -> tuple[Setup, Timeline]:
    """Return a setup that holds what was played, and that timeline in it.

    A pick is made certain by ruling out the other outcomes, unless that would change another turn of its prompt.
    """
    setup, taken = played.setup, {step.outcome for step in played.timeline.steps}
    steps = played.timeline.steps
    passed_over = (name for at, (_, names) in played.forks.items() if steps[at].deviation for name in names)
    disable = tuple(dict.fromkeys([*setup.scenario.disable, *(name for name in passed_over if name not in taken)]))
    kept = replace(setup, scenario=replace(setup.scenario, disable=disable))
    return kept, play(kept, changes).timeline


def _with_setter(model: Model, change: Change) -> tuple[Model, str]:
    owner, state = element_of(change.name), change.name.partition(".")[2]
    element = model.elements[owner]
    name = next(name for n in count(1) if (name := f"what_if_{n}") not in element.prompts)
    says = f"has {state.replace('_', ' ')} set to {shown(change.value)}"
    value = repr(change.value) if isinstance(plain(change.value), str) else change.value
    prompt = Prompt({"set": Outcome(sets={state: value}, says=says)}, says="is changed from outside")
    elements = {**model.elements, owner: replace(element, prompts={**element.prompts, name: prompt})}
    return replace(model, elements=elements), f"{owner}.{name}"
