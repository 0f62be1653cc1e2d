"""What expressions read, in a model that is still plain data: for the short forms, which rewrite that data."""

import ast
from collections.abc import Callable, Collection, Iterator
from typing import NamedTuple

from whatelse.errors import suggest
from whatelse.model import expressions
from whatelse.model.data import Data
from whatelse.model.definition import Expression
from whatelse.model.expressions import ExpressionError
from whatelse.model.values import Value, plain


class Read(NamedTuple):
    """A state or a parameter. `element` is "" for a parameter of the model."""

    element: str
    name: str
    is_state: bool


class Reader(NamedTuple):
    """The place that an expression is read from: an element, or "" for the whole model, and a prompt's attributes."""

    data: Data
    element: str = ""
    takes: Collection[str] = ()

    def resolve(self, text: str) -> Read | None:
        """Return the state or parameter that a name refers to, if it is either."""
        owner, dot, name = text.rpartition(".")
        if not dot and name in self.takes:
            return None
        owner = owner if dot else self.element
        element = self.data["elements"].get(owner, {})
        if name in element.get("states", ()) or name in element.get("parameters", ()):
            return Read(owner, name, name in element.get("states", ()))
        return Read("", name, False) if not dot and name in self.data.get("parameters", ()) else None

    def reads(self, expression: Expression) -> list[Read]:
        """Return what an expression reads. One that is faulty reads nothing, and the model's check reports it."""
        return list(filter(None, map(self.resolve, names_in(expression))))

    def at_start(self, expression: Expression) -> Value:
        """Return an expression's value on the initial states. Raises ExpressionError where it has none."""

        def bind(name: str) -> expressions.Binding:
            if (read := self.resolve(name)) is None:
                raise ExpressionError(self._unknown(name))
            holder = self.data["elements"][read.element] if read.element else self.data
            return "constant", plain(holder["states" if read.is_state else "parameters"][read.name])

        compiled = expressions.build(expressions.parse(expression), bind)
        try:
            value: Value = compiled((), (), 0)
        except (ArithmeticError, TypeError, ValueError) as error:
            raise ExpressionError(f"has no value at the start ({error})") from None
        return value

    def rewritten(self, expression: Expression, change: Callable[[Read], str | None]) -> Expression:
        """Return the expression with each name for which `change` gives text replaced by that text."""
        found = ((name, self.resolve(name)) for name in names_in(expression))
        if not (changes := {name: text for name, read in found if read and (text := change(read))}):
            return expression
        return ast.unparse(_Replacing(changes).visit(_tree(str(expression))))

    def _unknown(self, name: str) -> str:
        if name == "now":
            return 'reads "now", but is worked out only when a state changes; use a state'
        elements = self.data["elements"].items()
        known = [f"{o}.{k}" for o, e in elements for key in ("states", "parameters") for k in e.get(key, ())]
        own = [full.partition(".")[2] for full in known if full.startswith(f"{self.element}.")]
        near = suggest(name, known if "." in name else [*own, *self.data.get("parameters", ())])
        return f'reads "{name}", which is no state and no parameter{near}'


class _Replacing(ast.NodeTransformer):
    def __init__(self, changes: dict[str, str]) -> None:
        self._changes = changes

    def visit(self, node: ast.AST) -> ast.AST:
        if not isinstance(node, ast.Name | ast.Attribute):
            return self.generic_visit(node)
        return _tree(self._changes[name]) if (name := ast.unparse(node)) in self._changes else node


def _tree(text: str) -> ast.expr:
    return ast.parse(text.strip().replace("\n", " "), mode="eval").body


def names_in(expression: Expression) -> tuple[str, ...]:
    """Return the names in an expression, and none for one that cannot be read."""
    try:
        return expressions.parse(expression).names
    except ExpressionError:
        return ()


def operand(expression: Expression) -> str:
    """Return an expression as it can stand inside another, where a duration is its seconds."""
    value = plain(expression)
    return str(value) if not isinstance(value, str) or value.replace(".", "_").isidentifier() else f"({value})"


def label_of(data: Data, element: str) -> str:
    """Return what people call an element."""
    return str(data["elements"][element].get("label", element))


def outcomes_in(data: Data) -> Iterator[tuple[Reader, Data]]:
    """Yield every outcome of a model, with the place that its expressions are read from."""
    for name, element in data["elements"].items():
        for prompt in element.get("prompts", {}).values():
            reader = Reader(data, name, prompt.get("takes", ()))
            yield from ((reader, outcome) for outcome in prompt.get("outcomes", {}).values())


def effects_of(outcome: Data) -> Iterator[tuple[Data, str]]:
    """Yield the mapping and the key of each expression that gives a value: in `set`, `after` and `with`."""
    yield from ((outcome["set"], state) for state in outcome.get("set", ()))
    for edge in outcome.get("schedule", ()):
        if "after" in edge:
            yield edge, "after"
        yield from ((edge["with"], attribute) for attribute in edge.get("with", ()))
