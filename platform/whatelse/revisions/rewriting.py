"""Rewrites the names in expressions, scenarios and sections, and leaves the rest as it was written."""

import ast
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from whatelse.model import expressions
from whatelse.model.definition import Edge, Expression, Model, Outcome, Scenario, Term
from whatelse.model.values import plain
from whatelse.revisions.editing import Renamed

Rewrite = Callable[[Any, str], Any]
"""Takes an expression or None, and the prompt that reads it ("" for a metric or `stop_when`); returns the new one."""

_DOTTED = re.compile(r"""'[^']*'|"[^"]*"|\w+(?:\.\w+)+""")


def names_in(expression: Expression | None) -> tuple[str, ...]:
    """Return the names that an expression reads."""
    if not isinstance(expression, str):
        return ()
    return tuple(dict.fromkeys(name for addend in expressions.addends(expression) for name in addend.names))


def substituted(expression: Any, texts: Mapping[str, str]) -> Any:
    """Return an expression with text in the place of some of its names."""
    if not any(texts.get(name, name) != name for name in names_in(expression)):
        return expression
    source = expression.strip().replace("\n", " ").encode()  # the parser counts bytes
    nodes = list(ast.walk(ast.parse(source, mode="eval")))
    inner = {id(n.value) for n in nodes if isinstance(n, ast.Attribute)}
    inner |= {id(n.func) for n in nodes if isinstance(n, ast.Call)}
    reads = [n for n in nodes if isinstance(n, ast.Name | ast.Attribute) and id(n) not in inner]
    for node in sorted(reads, key=lambda n: -n.col_offset):
        if (name := ast.unparse(node)) in texts:
            source = source[: node.col_offset] + texts[name].encode() + source[node.end_col_offset :]
    return source.decode()


def operand(expression: Expression) -> str:
    """Return an expression as text that can stand inside another."""
    value = plain(expression)
    text = str(value).lower() if isinstance(value, bool) else str(value).strip()
    return text if re.fullmatch(r"[\w.]+", text) else f"({text})"


def rewritten_edge(edge: Edge, prompt: str, rewrite: Rewrite) -> Edge:
    attributes = {name: rewrite(value, prompt) for name, value in edge.attributes.items()}
    when, after = rewrite(edge.when, prompt), rewrite(edge.after, prompt)
    return replace(edge, when=when, after=after, only_if=rewrite(edge.only_if, edge.prompt), attributes=attributes)


def rewritten(outcome: Outcome, prompt: str, rewrite: Rewrite) -> Outcome:
    """Rewrite every expression in an outcome of this prompt."""
    return replace(
        outcome,
        when=rewrite(outcome.when, prompt),
        probability=rewrite(outcome.probability, prompt),
        sets={state: rewrite(value, prompt) for state, value in outcome.sets.items()},
        schedule=tuple(rewritten_edge(edge, prompt, rewrite) for edge in outcome.schedule),
    )


def reads_of(outcome: Outcome, prompt: str) -> Iterator[tuple[str, str]]:
    """Yield each name that an outcome of this prompt reads, with the prompt from which it is seen."""
    own = [outcome.when, outcome.probability, *outcome.sets.values()]
    for edge in outcome.schedule:
        own += [edge.when, edge.after, *edge.attributes.values()]
        yield from ((name, edge.prompt) for name in names_in(edge.only_if))
    yield from ((name, prompt) for expression in own for name in names_in(expression))


def each_term(model: Model, change: Callable[[Term], Term]) -> Model:
    """Replace every term of every metric. One that is left empty goes."""

    def changed(terms: Mapping[str, Term]) -> dict[str, Term]:
        return {name: new for name, term in terms.items() if (new := change(term))}

    metrics = {
        name: replace(metric, terms=changed(metric.terms) or {"": (0,)}, breakdown=changed(metric.breakdown))
        for name, metric in model.metrics.items()
    }
    return replace(model, metrics=metrics)


def each_scenario(model: Model, change: Callable[[Scenario], Scenario]) -> Model:
    return replace(model, scenarios={name: change(scenario) for name, scenario in model.scenarios.items()})


def rewritten_measures(model: Model, rewrite: Rewrite) -> Model:
    """Rewrite the expressions that see the whole model: metrics and `stop_when`."""
    model = each_term(model, lambda term: tuple(rewrite(expression, "") for expression in term))
    return each_scenario(model, lambda scenario: replace(scenario, stop_when=rewrite(scenario.stop_when, "")))


def following(model: Model, renamed: Renamed, values: Mapping[str, str] | None = None) -> Model:
    """Make scenarios and sections follow prompts and outcomes, and the states and parameters in `values`."""
    moved = values or {}

    def every(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(new for name in names for new in renamed.get(name, [name]))

    def followed(scenario: Scenario) -> Scenario:
        return replace(
            scenario,
            states={moved.get(name, name): value for name, value in scenario.states.items()},
            parameters={moved.get(name, name): value for name, value in scenario.parameters.items()},
            calendar=tuple(replace(entry, prompt=every((entry.prompt,))[0]) for entry in scenario.calendar),
            stop_on=every(scenario.stop_on),
            disable=every(scenario.disable),
        )

    dotted = {old: [new] for old, new in moved.items()} | {old: new for old, new in renamed.items() if "." in old}
    return replace(each_scenario(model, followed), sections=_followed(model.sections, dotted))


def _followed(data: Any, renamed: Renamed) -> Any:
    """Sections mean nothing here, but a full name is the same wherever it stands. A list gets every half."""
    if isinstance(data, str):
        return _DOTTED.sub(lambda match: renamed.get(match[0], [match[0]])[0], data)
    if isinstance(data, Mapping):
        return {_followed(key, renamed): _followed(value, renamed) for key, value in data.items()}
    if isinstance(data, list):
        groups = (renamed[x] if isinstance(x, str) and x in renamed else [_followed(x, renamed)] for x in data)
        return [item for group in groups for item in group]
    return data
