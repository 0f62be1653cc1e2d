"""A model together with one scenario, and what follows from the two before any step is taken."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from whatelse.engine.exchange import Coupling, couplings_of
from whatelse.errors import InputError, Place, suggest
from whatelse.model import expressions
from whatelse.model.checks import end_of
from whatelse.model.definition import Edge, Expression, Model, Scenario, element_of, terms_of
from whatelse.model.expressions import Parsed
from whatelse.model.scope import Reference
from whatelse.model.values import Value, milliseconds, plain

MOST_TALLIED_COLUMNS = 20
MOST_TALLIED_ELEMENTS = 2_000


@dataclass(frozen=True, slots=True)
class Column:
    """A metric, or one of its terms. `per` is an integral's unit in milliseconds, and None for a value."""

    name: str
    per: Fraction | None


@dataclass(frozen=True, slots=True)
class Addend:
    """The smallest piece of a metric that can be evaluated alone, and the columns that it adds to."""

    parsed: Parsed
    columns: tuple[int, ...]
    integral: bool
    place: Place
    written: Expression


@dataclass(frozen=True, slots=True)
class Part:
    """Elements that can be explored without the rest.

    Those in `borrowed` have no choice and are never influenced: they act here too, but count in another part.
    """

    elements: tuple[str, ...]
    addends: tuple[int, ...]
    borrowed: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Setup:
    """What a run simulates."""

    model: Model
    scenario: Scenario
    scenario_name: str = ""

    @cached_property
    def start(self) -> int:
        return milliseconds(self.scenario.start)

    @cached_property
    def until(self) -> int | None:
        end = end_of(self.model, self.scenario)
        return None if end is None else milliseconds(end)

    @cached_property
    def disabled(self) -> frozenset[str]:
        return frozenset(self.scenario.disable)

    @cached_property
    def columns(self) -> list[Column]:
        """The metrics in order, and then all their terms."""
        metrics = self.model.metrics
        per = {name: Fraction(plain(m.per)) * 1000 if m.integral else None for name, m in metrics.items()}
        terms = ((term, name) for name, metric in metrics.items() for term, _, _ in terms_of(name, metric))
        return [Column(column, per[name]) for column, name in ({name: name for name in metrics} | dict(terms)).items()]

    @cached_property
    def tallied(self) -> int:
        """How many of the columns have means over subsets: all of them, or in a large model only the metrics."""
        small = len(self.columns) <= MOST_TALLIED_COLUMNS and len(self.model.elements) <= MOST_TALLIED_ELEMENTS
        return len(self.columns if small else self.model.metrics)

    @cached_property
    def addends(self) -> list[Addend]:
        numbers = {column.name: number for number, column in enumerate(self.columns)}
        found = []
        for name, metric in self.model.metrics.items():
            for column, term, place in terms_of(name, metric):
                added = column != name and "breakdown" not in place[2:3]
                columns = (numbers[name], numbers[column]) if added else (numbers[column],)
                for written in term:
                    found += [Addend(p, columns, metric.integral, place, written) for p in expressions.addends(written)]
        return found

    @cached_property
    def whole(self) -> Part:
        """The whole model as one part."""
        return Part(tuple(self.model.elements), tuple(range(len(self.addends))))

    @cached_property
    def couplings(self) -> dict[str, Coupling]:
        """The federates, by element. All programs of this setup share them, and what they have worked out."""
        return couplings_of(self)

    def close(self) -> None:
        """End the federates' processes. They start again when they are next needed."""
        for federate in self.couplings.values():
            federate.close()

    def metric(self, name: str | None) -> str | None:
        """Return a metric or a term after checking its name: by default the first, and None if there is none."""
        names = [column.name for column in self.columns]
        if name is not None and name not in names:
            raise InputError(f'{self.model.name} has no metric "{name}"{suggest(name, names)}')
        return name or next(iter(names), None)

    def initial(self, reference: Reference) -> Value:
        """Return a parameter's value, or a state's at the start."""
        holder = self.model.elements[reference.element] if reference.element else self.model
        key = f"{reference.kind}s"
        return plain(getattr(self.scenario, key).get(reference.full_name, getattr(holder, key)[reference.name]))

    def edges_into(self, outcome: str, elements: frozenset[str]) -> Iterator[tuple[int, Edge]]:
        """Yield, in order and with their positions, the edges of an outcome that lead to these elements."""
        schedule = self.model.outcomes[outcome].schedule
        if len(schedule) <= len(elements):
            return ((n, edge) for n, edge in enumerate(schedule) if element_of(edge.prompt) in elements)
        # A utility may have an edge for each of thousands of parts, and each part must find its own at once.
        if outcome not in self._edges_by_target:
            by_target = self._edges_by_target[outcome] = {}
            for n, edge in enumerate(schedule):
                by_target.setdefault(element_of(edge.prompt), []).append(n)
        positions = sorted(n for element in elements for n in self._edges_by_target[outcome].get(element, ()))
        return ((n, schedule[n]) for n in positions)

    @cached_property
    def _edges_by_target(self) -> dict[str, dict[str, list[int]]]:
        return {}
