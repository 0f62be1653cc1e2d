"""A model in the core format, as frozen data. Values and expressions stay as they were written."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from whatelse.errors import Place
from whatelse.model.values import Value

Expression = Value
"""A constant, or text in the expression language."""

Term = tuple[Expression, ...]
"""Expressions that add up."""


@dataclass(frozen=True, slots=True)
class Edge:
    """A scheduling edge: an outcome puts a notice for `prompt` on the calendar."""

    prompt: str
    when: Expression | None = None
    after: Expression = 0
    priority: int = 0
    only_if: Expression | None = None
    attributes: Mapping[str, Expression] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Outcome:
    """One way that a prompt can turn out."""

    when: Expression | None = None
    probability: Expression | None = None
    sets: Mapping[str, Expression] = field(default_factory=dict)
    schedule: tuple[Edge, ...] = ()
    says: str | None = None


@dataclass(frozen=True, slots=True)
class Prompt:
    """Something that happens to an element."""

    outcomes: Mapping[str, Outcome] = field(default_factory=dict)
    takes: tuple[str, ...] = ()
    says: str | None = None
    quiet: bool = False


@dataclass(frozen=True, slots=True)
class Element:
    """A thing or a person, with its own states and prompts."""

    label: str | None = None
    parameters: Mapping[str, Value] = field(default_factory=dict)
    states: Mapping[str, Value] = field(default_factory=dict)
    prompts: Mapping[str, Prompt] = field(default_factory=dict)
    properties: Mapping[str, Value] = field(default_factory=dict)

    @property
    def quiet(self) -> bool:
        """Whether it only keeps the books, and stands for nothing on the site."""
        return bool(self.prompts) and all(prompt.quiet for prompt in self.prompts.values())


@dataclass(frozen=True, slots=True)
class Metric:
    """A measure of a timeline. Its `terms` add up to it; the only term of a plain metric is named ""."""

    terms: Mapping[str, Term]
    integral: bool = False
    per: Value = 1
    better: str = "higher"
    breakdown: Mapping[str, Term] = field(default_factory=dict)
    label: str | None = None
    unit: str | None = None


@dataclass(frozen=True, slots=True)
class CalendarEntry:
    """A notice that is on the calendar when a scenario starts."""

    prompt: str
    at: Value | None = None
    priority: int = 0
    attributes: Mapping[str, Value] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Scenario:
    """Where timelines start, and when they end."""

    description: str | None = None
    start: Value = 0
    until: Value | None = None
    states: Mapping[str, Value] = field(default_factory=dict)
    parameters: Mapping[str, Value] = field(default_factory=dict)
    calendar: tuple[CalendarEntry, ...] = ()
    stop_when: Expression | None = None
    stop_on: tuple[str, ...] = ()
    disable: tuple[str, ...] = ()


@dataclass(frozen=True)
class Model:
    """A counterfactual event graph with its metrics and scenarios."""

    name: str
    description: str | None = None
    parameters: Mapping[str, Value] = field(default_factory=dict)
    elements: Mapping[str, Element] = field(default_factory=dict)
    metrics: Mapping[str, Metric] = field(default_factory=dict)
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    assumptions: tuple[str, ...] = ()
    sections: Mapping[str, Any] = field(default_factory=dict)
    """The top-level keys beyond the core format, as plain data. Each belongs to the folder that gives it meaning."""

    @cached_property
    def prompts(self) -> dict[str, Prompt]:
        """Every prompt, by its full name."""
        return {f"{e}.{p}": prompt for e, element in self.elements.items() for p, prompt in element.prompts.items()}

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        """Every outcome, by its full name."""
        return {f"{p}.{o}": outcome for p, prompt in self.prompts.items() for o, outcome in prompt.outcomes.items()}

    @cached_property
    def subjects(self) -> list[str]:
        """The full names of all outcomes, then prompts, then elements. A subject's number is its place here."""
        return [*self.outcomes, *self.prompts, *self.elements]

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Each subject's number."""
        return {name: number for number, name in enumerate(self.subjects)}

    @cached_property
    def dependencies(self) -> dict[tuple[str, str], None]:
        """The dependency network, as ordered (dependent, element that it depends on) pairs without self-loops."""
        pairs = ((element_of(edge.prompt), element_of(name)) for name, edge in self.edges())
        return dict.fromkeys(pair for pair in pairs if pair[0] != pair[1])

    @cached_property
    def assets(self) -> list[str]:
        """The elements that can be made to fail: those with a prompt `fail` that takes nothing."""
        return [name for name, e in self.elements.items() if "fail" in e.prompts and not e.prompts["fail"].takes]

    def edges(self) -> Iterator[tuple[str, Edge]]:
        """Yield every scheduling edge, with the full name of its outcome."""
        return ((name, edge) for name, outcome in self.outcomes.items() for edge in outcome.schedule)

    def written(self, name: str) -> Value:
        """Return a parameter, or a state's initial value, as the file has it."""
        owner, _, short = name.rpartition(".")
        if not owner:
            return self.parameters[short]
        element = self.elements[owner]
        return element.parameters[short] if short in element.parameters else element.states[short]

    def worse(self, metric: str | None) -> int:
        """Return 1 if more of a metric or of one of its terms is worse, and -1 if less is."""
        return -1 if metric and self.metrics[element_of(metric)].better == "higher" else 1

    def label(self, subject: str) -> str:
        """Return what people call the element that a subject belongs to."""
        name = element_of(subject)
        return self.elements[name].label or name


def element_of(subject: str) -> str:
    """Return the element in a full name: `ups` for `ups.run_flat.drops_load`."""
    return subject.partition(".")[0]


def prompt_of(outcome: str) -> str:
    """Return the prompt in an outcome's full name."""
    return outcome.rpartition(".")[0]


def place_of(subject: str) -> Place:
    """Return where an element, a prompt or an outcome stands in a model file."""
    pairs = zip(("elements", "prompts", "outcomes"), subject.split("."), strict=False)
    return tuple(key for pair in pairs for key in pair)


def terms_of(name: str, metric: Metric) -> Iterator[tuple[str, Term, Place]]:
    """Yield a metric's terms and its breakdown, each with the name that it is reported under and its place."""
    body: Place = ("metrics", name, "integral" if metric.integral else "value")
    for key, term in metric.terms.items():
        yield (f"{name}.{key}", term, (*body, key)) if key else (name, term, body)
    for key, term in metric.breakdown.items():
        yield f"{name}.{key}", term, ("metrics", name, "breakdown", key)
