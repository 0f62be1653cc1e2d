"""A condition to search for: on a timeline's final metrics, or on states at any moment."""

from dataclasses import replace

from whatelse.engine import faults
from whatelse.engine.program import Program
from whatelse.engine.setup import Setup
from whatelse.engine.world import World
from whatelse.errors import InputError, suggest
from whatelse.model import expressions
from whatelse.model.checks import all_names
from whatelse.model.expressions import Binding, ExpressionError
from whatelse.model.scope import Scope


class Condition:
    """With a metric in it, it is checked at the end of each timeline; without, after every step."""

    def __init__(self, setup: Setup, text: str) -> None:
        try:
            parsed = expressions.parse(text)
        except ExpressionError as error:
            raise InputError(f'--find "{text}" {error}') from None
        self._text = text
        columns, scope = {column.name: n for n, column in enumerate(setup.columns)}, Scope(setup.model)
        for name in parsed.names:
            if name not in columns and not scope.resolve(name):
                near = suggest(name, [*columns, *all_names(setup.model, "states")])
                raise InputError(f'--find "{text}" reads "{name}", which is no metric and no state{near}')
        if columns.keys().isdisjoint(parsed.names):
            # Stopping where it holds brings the moment to the end of a timeline, which is where searches look.
            stop = setup.scenario.stop_when
            setup = replace(setup, scenario=replace(setup.scenario, stop_when=f"({text}) or ({stop or False})"))
        self.program = program = Program(setup, setup.whole)

        def bind(name: str) -> Binding:
            if name not in columns:
                return program.bind(name, scope)
            held = columns[name] in program.column_slots
            return ("attribute", program.columns.index(columns[name])) if held else ("constant", 0.0)

        self._holds = expressions.build(parsed, bind)

    def holds(self, world: World) -> bool:
        """Whether a timeline that has ended meets the condition."""
        try:
            return bool(self._holds(world.values, world.measure(world.end_time), world.end_time / 1000))
        except faults.EVALUATION_ERRORS as error:
            raise InputError(f'--find "{self._text}" {faults.cause(error)}') from None
