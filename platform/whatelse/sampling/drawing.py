"""The world of a sampled run. A drawn delay is a choice like any other, so a timeline is still just its choices."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from whatelse.engine.faults import EVALUATION_ERRORS
from whatelse.engine.marks import mark
from whatelse.engine.program import Action, Program, Target
from whatelse.engine.world import World
from whatelse.model import expressions
from whatelse.model.definition import Expression, place_of
from whatelse.model.expressions import Compiled
from whatelse.model.scope import Scope
from whatelse.model.values import Value
from whatelse.sampling.distributions import FAMILIES, Family
from whatelse.sampling.intervals import rank
from whatelse.sampling.levels import STATE, levels_of
from whatelse.sampling.plan import Control, section

# A choice from _FIRST_DRAWN on spells a delay in milliseconds: a power of ten, then eight digits.
_FIRST_DRAWN, _DIGITS, _MOST_POWERS = 1_000, 10**8, 8
_MOST_REMEMBERED = 10_000


@dataclass(frozen=True)
class Rules:
    """What a sampled run adds to a scenario: where timelines are absorbed, and its levels of detail.

    `level` is one for all components. Without it the level controls decide, with what earlier rounds `adjusted`.
    """

    absorb: str | None = None
    level: str | None = None
    adjusted: Mapping[str, str] = field(default_factory=dict)


class Delays(Sequence[Action]):
    """The options of a prompt that stands for a distribution: its intervals, and then every exact delay."""

    def __init__(self, family: Family, arguments: Sequence[Any], actions: Sequence[Action], chances: Sequence[float]):
        self.family, self.arguments, self.actions, self.chances = family, arguments, actions, chances
        self.order = sorted(range(len(actions)), key=lambda option: rank(actions[option].name))
        self.bounds = [0.0, *accumulate(chances[option] for option in self.order)]

    def __len__(self) -> int:
        return _FIRST_DRAWN + (_MOST_POWERS + 1) * _DIGITS

    def __iter__(self) -> Iterator[Action]:
        return iter(self.actions)

    def __getitem__(self, choice: Any) -> Any:
        if choice < _FIRST_DRAWN:
            return self.actions[min(choice, len(self.actions) - 1)]
        under = self.family.chance_under(*self.arguments, _delay(choice) / 1000)
        return self.actions[self.order[min(bisect_right(self.bounds, under), len(self.order)) - 1]]

    def chance(self, choice: int) -> float:
        """Return the probability of an interval, or of just the delays that round to a drawn one."""
        if choice < _FIRST_DRAWN:
            return self.chances[min(choice, len(self.actions) - 1)]
        delay, half = _delay(choice), 10 ** ((choice - _FIRST_DRAWN) // _DIGITS) / 2
        low, high = (self.family.chance_under(*self.arguments, end / 1000) for end in (delay - half, delay + half))
        return high - low


def _delay(choice: int) -> int:
    power, digits = divmod(choice - _FIRST_DRAWN, _DIGITS)
    return int(digits * 10**power)


def _choice(milliseconds: float) -> int:
    power = 0
    while (digits := round(milliseconds / 10**power)) >= _DIGITS and power < _MOST_POWERS:
        power += 1
    return _FIRST_DRAWN + power * _DIGITS + min(int(digits), _DIGITS - 1)


class _Chances(tuple[float, ...]):
    """The chances of a delay's intervals, which also know that of any exact delay."""

    delays: Delays

    def __getitem__(self, choice: Any) -> Any:
        return self.delays.chance(choice)


class DrawingWorld(World):
    """A world that also takes exact delays, switches levels of detail, and rests in an absorbing state."""

    def __init__(self, program: Program, rules: Rules) -> None:
        model = program.setup.model
        self._rules, self._levels = rules, levels_of(model)
        self._families = {name: FAMILIES[kind] for name, kind in section(model, "delays").items()}
        self._delays: dict[Any, Delays] = {}
        self._drawn: int | None = None
        self._absorbed = None if rules.absorb is None else _compiled(program, rules.absorb, ("--absorb",))
        self._needs_fine = {
            name: _compiled(program, component.fine_when, ("levels", "components", name, "fine_when"))
            for name, component in self._levels.components.items()
        }
        self._controls = {model.numbers[outcome]: control for outcome, control in self._levels.controls.items()}
        super().__init__(program)

    def step(self, choice: int = 0) -> None:
        if self._controls and (control := self._controls.get(self.options[choice].number)) is not None:
            self._control(control)
        if choice >= _FIRST_DRAWN and isinstance(self.options, Delays):
            self._drawn = _delay(choice)
        super().step(choice)

    def schedule(self, target: Target, time: int, priority: int, attributes: tuple[Value, ...]) -> None:
        if self._drawn is not None:
            time, self._drawn = self.now + self._drawn, None
        super().schedule(target, time, priority, attributes)

    def chances(self) -> tuple[float, ...] | None:
        if not isinstance(self.options, Delays):
            return super().chances()
        chances = _Chances(self.options.chances)
        chances.delays = self.options
        return chances

    def choice_at(self, delays: Delays, option: int, chance: float) -> int:
        """Return the choice for the delay at a quantile. Those past the end are all alike, and keep their interval."""
        delay = delays.family.quantile(*delays.arguments, min(chance, 1 - 2**-53)) * 1000
        if delay > (left := self._until - self.next_time + 1):
            median = delays.actions[option].schedule[0].after
            if median and median(self.values, self._notices[self._head][1], self.next_time / 1000) * 1000 > left:
                return option
        return _choice(delay)

    def _find_options(self) -> None:
        if self._needs_fine and not self.taken:
            self._control(self._levels.start)
        if self._absorbed and self._holds(self._absorbed):
            self.options = ()
            return
        super()._find_options()
        if self._families and len(self.options) > 1 and self._notices[self._head][0].prompt in self._families:
            self.options = self._delays_of(*self._notices[self._head][:2])

    def _delays_of(self, target: Target, attributes: tuple[Value, ...]) -> Delays:
        family = self._families[target.prompt]
        arguments = attributes[: len(family.arguments)]
        if (delays := self._delays.get((target, arguments))) is None:
            if any(isinstance(value, str) for value in arguments) or not family.allows(*arguments):
                given = ", ".join(f"{name} = {value}" for name, value in zip(family.arguments, arguments, strict=False))
                raise self.error(place_of(target.prompt), f"this delay needs {family.rule}, but has {given}")
            if len(self._delays) > _MOST_REMEMBERED:
                self._delays.clear()
            delays = self._delays[target, arguments] = Delays(family, arguments, self.options, self.chances() or ())
        return delays

    def _control(self, control: Control) -> None:
        slots = {name: self.program.slots[f"{name}.{STATE}"] for name in self._needs_fine}
        if self._rules.level:
            chosen = dict.fromkeys(slots, self._rules.level)
        else:
            asked = self._levels.choose(control, self._rules.adjusted, lambda name: self._holds(self._needs_fine[name]))
            chosen = self._levels.allowed({name: self.values[slot] for name, slot in slots.items()} | asked)
        for name, slot in slots.items():
            self._overwritten.append((slot, self.values[slot], self._marks[slot]))
            self.values[slot], self._marks[slot] = chosen[name], mark(slot, chosen[name])
        self._read_gauges(self.program.gauges)

    def _holds(self, condition: Compiled) -> bool:
        try:
            return bool(condition(self.values, (), self.now / 1000))
        except EVALUATION_ERRORS as error:
            raise self._failed(condition, error) from None


def _compiled(program: Program, written: Expression, place: tuple[str, ...]) -> Compiled:
    compiled = program.build(expressions.parse(written), Scope(program.setup.model))
    program.sources[compiled] = place, written
    return compiled
