"""Conditions and hypotheses: expressions over a sample, and how far a sample is from making one true."""

import ast
from collections.abc import Mapping
from itertools import pairwise

from whatelse.engine import faults
from whatelse.errors import InputError, suggest
from whatelse.model import expressions
from whatelse.model.expressions import ExpressionError
from whatelse.model.values import Value

Sample = Mapping[str, Value]
"""The value of each factor in one try, and of everything that was measured."""


class Claim:
    """An expression in the model's own language, whose names are those of a sample."""

    def __init__(self, text: str, what: str) -> None:
        self.text, self._what = text.strip().replace("\n", " "), what
        try:
            self.names = expressions.parse(self.text).names
            self._tree = ast.parse(self.text, mode="eval").body
        except (ExpressionError, SyntaxError) as error:
            raise InputError(f'the {what} "{text}" {error}') from None

    def holds(self, sample: Sample) -> bool:
        return bool(self._value(self._tree, sample))

    def distance(self, sample: Sample) -> float:
        """Return 0 where it holds, and otherwise more the further off it is. True or false alone gives no slope."""
        return self._distance(self._tree, sample, True)

    def _distance(self, node: ast.expr, sample: Sample, wanted: bool) -> float:
        if bool(self._value(node, sample)) == wanted:
            return 0.0
        match node:
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return self._distance(operand, sample, not wanted)
            case ast.BoolOp(op=junction, values=operands):
                distances = [self._guarded(operand, sample, wanted) for operand in operands]
                return sum(distances) if isinstance(junction, ast.And) == wanted else min(distances)
            case ast.Compare(left=left, comparators=[right]):
                one, other = self._value(left, sample), self._value(right, sample)
                if not isinstance(one, str) and not isinstance(other, str):
                    # Relative, so that conditions in different units add up; the rest keeps a slope towards 0.
                    return abs(one - other) * (1 / (abs(one) + abs(other) or 1) + 1e-9) + 1e-12
            case ast.Compare(left=left, ops=ops, comparators=others):
                links = zip(pairwise((left, *others)), ops, strict=True)
                chain = ast.BoolOp(ast.And(), [ast.Compare(one, [op], [other]) for (one, other), op in links])
                return self._distance(chain, sample, wanted)
        return 1.0

    def _guarded(self, node: ast.expr, sample: Sample, wanted: bool) -> float:
        """An operand may have no value where an earlier one guards it, as in `n > 0 and 1 / n < 2`."""
        try:
            return self._distance(node, sample, wanted)
        except InputError:
            return 1.0

    def _value(self, node: ast.expr, sample: Sample) -> Value:
        for name in self.names:
            if name not in sample:
                raise InputError(f'the {self._what} "{self.text}" reads the unknown "{name}"{suggest(name, sample)}')
        compiled = expressions.build(expressions.parse(ast.unparse(node)), lambda name: ("constant", sample[name]))
        try:
            value: Value = compiled((), (), 0)
        except faults.EVALUATION_ERRORS as error:
            raise InputError(f'the {self._what} "{self.text}" {faults.cause(error)}') from None
        return value
