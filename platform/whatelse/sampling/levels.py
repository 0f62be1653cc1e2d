"""Levels of detail: which components have two models, and which of the two a level control picks."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from whatelse.errors import Place, Problem, suggest
from whatelse.model.checks import check_expression
from whatelse.model.definition import Expression, Model
from whatelse.model.scope import Scope
from whatelse.model.shapes import problem, quote
from whatelse.sampling.plan import Control, diagrams_from, section

STATE = "level"
COARSE, FINE = "coarse", "fine"


@dataclass(frozen=True)
class Component:
    """What a component knows about its own two models."""

    fails: tuple[str, ...] = ()
    time_factor: float = 10.0
    fine_when: Expression = False


@dataclass(frozen=True)
class Levels:
    """`controls` are the plan's, by the outcome at which each takes effect."""

    components: Mapping[str, Component] = field(default_factory=dict)
    start: Control = "auto"
    controls: Mapping[str, Control] = field(default_factory=dict)
    compatible: tuple[Mapping[str, str], ...] = ()
    threshold: float = 0.05

    def choose(
        self, control: Control, adjusted: Mapping[str, str], needs_fine: Callable[[str], bool]
    ) -> dict[str, str]:
        """Return levels for the components that a control speaks of, and for those that must change with them.

        A direct control is obeyed. For the other two kinds, what earlier rounds `adjusted` comes first.
        """
        if isinstance(control, Mapping):
            return dict(control)
        fine = needs_fine if isinstance(control, str) else lambda name: self.components[name].time_factor <= control
        return {name: adjusted.get(name) or (FINE if fine(name) else COARSE) for name in self.components}

    def allowed(self, wanted: Mapping[str, str]) -> dict[str, str]:
        """Return the compatible combination that gives up the least detail, and then adds the least."""

        def distance(combination: Mapping[str, str]) -> tuple[int, int]:
            changed = [level for name, level in combination.items() if level != wanted[name]]
            return changed.count(COARSE), changed.count(FINE)

        return {**wanted, **min(self.compatible, key=distance, default={})}


def levels_of(model: Model) -> Levels:
    """Return a model's levels of detail."""
    data = section(model, "levels")
    components = {
        name: Component(**given | {"fails": tuple(given.get("fails", ()))})
        for name, given in data.get("components", {}).items()
    }
    transitions = (t for diagram in diagrams_from(section(model, "plan")).values() for t in diagram.transitions)
    controls = {t.on: t.level for t in transitions if t.on and t.level is not None}
    given = {key: data[key] for key in ("start", "threshold") if key in data}
    return Levels(components, controls=controls, compatible=tuple(data.get("compatible", ())), **given)


def check(model: Model) -> Iterator[Problem]:
    """Yield what is wrong with the components, and with whatever names them."""
    levels = levels_of(model)
    for name, component in levels.components.items():
        place: Place = ("levels", "components", name)
        if name not in model.elements:
            yield problem(place, f'there is no element "{name}"{suggest(name, model.elements)}')
        elif model.elements[name].states.get(STATE) not in (COARSE, FINE):
            yield problem(place, f'{name} needs the state "{STATE}: {FINE}", which its outcomes and edges read')
        for outcome in component.fails:
            if outcome not in model.outcomes:
                near = suggest(outcome, model.outcomes)
                yield problem((*place, "fails"), f"there is no outcome {quote(outcome)}{near}")
        yield from check_expression(Scope(model), component.fine_when, (*place, "fine_when"))
    naming: list[tuple[Place, Control]] = [(("levels", "start"), levels.start)]
    naming += [(("levels", "compatible", number), each) for number, each in enumerate(levels.compatible)]
    naming += [(("plan",), control) for control in levels.controls.values()]
    for place, control in naming:
        for name in control if isinstance(control, Mapping) else ():
            if name not in levels.components:
                near = suggest(name, levels.components)
                yield problem(place, f'"{name}" is given a level, but is not among the components under "levels"{near}')
