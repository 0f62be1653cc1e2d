"""A condition on the final metrics of a timeline, such as `unserved_kwh > 0`."""

import ast
from collections.abc import Hashable, Sequence

from whatelse.engine import faults
from whatelse.errors import InputError, suggest
from whatelse.explain.ranges import Range, range_of, truth
from whatelse.model import expressions
from whatelse.model.definition import Model, terms_of
from whatelse.model.expressions import ExpressionError
from whatelse.model.shapes import quote

_CONSTANTS: dict[str, Range] = {"true": (1, 1), "false": (0, 0)}
_MOST_NODES = 400  # of a condition that is judged on ranges, which takes a level of recursion for each operator


def fault_of(model: Model, text: str, others: Sequence[str] = ()) -> str | None:
    """Return the end of a sentence on why text is no condition, or None if it is one."""
    try:
        names = expressions.parse(text).names
    except ExpressionError as error:
        example = f'; a condition compares metrics, as "{next(iter(model.metrics))} > 0" does' if model.metrics else ""
        return f"{error}{example}"
    terms = (term for name, metric in model.metrics.items() for term, _, _ in terms_of(name, metric))
    known = dict.fromkeys([*model.metrics, *terms])
    unknown = next((name for name in names if name not in known), None)
    return unknown and f'reads "{unknown}", which is no metric of {model.name}{suggest(unknown, [*others, *known])}'


class Condition:
    """A checked condition. Its methods take one value, or one range, for each of its `columns`.

    `figures` are the numbers in it, with either sign.
    """

    def __init__(self, text: str) -> None:
        parsed = expressions.parse(text)
        self.text, self.columns = text, parsed.names
        numbers = (each for each in parsed.operands if isinstance(each, int | float))
        self.figures = [sign * number for number in numbers for sign in (1, -1)]
        self._holds = expressions.build(parsed, lambda name: ("state", self.columns.index(name)))
        self._tree = ast.parse(text.strip().replace("\n", " ") if self.columns else "0", mode="eval").body
        self._judged = bool(self.columns) and len(list(ast.walk(self._tree))) <= _MOST_NODES
        clauses = _clauses(self._tree) if self._judged else []
        self._clauses = [(clause, expressions.parse(ast.unparse(clause)).names) for clause in clauses]

    def holds(self, values: Sequence[float]) -> bool:
        try:
            return bool(self._holds(values, (), 0.0))
        except faults.EVALUATION_ERRORS as error:
            raise InputError(f"the condition {quote(self.text)} {faults.cause(error)}") from None

    def holds_so_far(self, values: Sequence[float]) -> bool:
        """The same in the middle of a timeline, where a metric that it divides by may still be 0."""
        try:
            return self.holds(values)
        except InputError:
            return False

    def verdict(self, ranges: Sequence[Range]) -> bool | None:
        """Return whether it holds throughout the ranges, or nowhere in them; None if that cannot be told."""
        if all(low == high for low, high in ranges):
            return self.holds([low for low, _ in ranges])
        return truth(range_of(self._tree, self._named(ranges))) if self._judged else None

    def what_matters(self, values: Sequence[Hashable], ranges: Sequence[Range]) -> Hashable:
        """Return a key that is equal for partial sums that can no longer differ in the end.

        In `a > 0 and b > 0`, how large `a` is stops mattering once it is sure to be above 0.
        """
        if (verdict := self.verdict(ranges)) is not None:
            return verdict
        if len(self._clauses) < 2:
            return tuple(values)
        names = self._named(ranges)
        verdicts = tuple(truth(range_of(clause, names)) for clause, _ in self._clauses)
        read = set().union(*(own for (_, own), each in zip(self._clauses, verdicts, strict=True) if each is None))
        return verdicts, tuple(value for column, value in zip(self.columns, values, strict=True) if column in read)

    def _named(self, ranges: Sequence[Range]) -> dict[str, Range]:
        return dict(zip(self.columns, ranges, strict=True), **_CONSTANTS)


def _clauses(node: ast.expr) -> list[ast.expr]:
    """Return the pieces that `and`, `or` and `not` join."""
    match node:
        case ast.BoolOp(values=operands):
            return [clause for operand in operands for clause in _clauses(operand)]
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return _clauses(operand)
    return [node]
