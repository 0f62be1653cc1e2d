"""Interval arithmetic on expressions: what one can come to, when only a range is known for each name."""

import ast
import operator
from collections.abc import Callable, Mapping
from itertools import pairwise
from math import inf, isnan

Range = tuple[float, float]

_ANY: Range = (-inf, inf)
_FROM_TRUTH: dict[bool | None, Range] = {True: (1, 1), False: (0, 0), None: (0, 1)}
_ARITHMETIC: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
_SECONDS = {"minutes": 60, "hours": 3_600, "days": 86_400}


def _name_of(node: ast.AST) -> str | None:
    """Return the name that a node reads, if it is one."""
    match node:
        case ast.Name(id=name):
            return name
        case ast.Attribute(value=ast.Name(id=owner), attr=name):
            return f"{owner}.{name}"
    return None


def truth(values: Range) -> bool | None:
    """Return whether all of a range counts as true, or none of it; None if some does."""
    return True if values[0] > 0 or values[1] < 0 else False if values[0] == values[1] else None


def range_of(node: ast.expr, names: Mapping[str, Range]) -> Range:
    """Return a range that holds every value of an expression. It may be wider than need be."""
    if name := _name_of(node):
        return names.get(name, _ANY)
    match node:
        case ast.Constant(value=int() | float() as value):
            return value, value
        case ast.Compare(left=left, ops=ops, comparators=others):
            sides = pairwise(range_of(side, names) for side in (left, *others))
            links = {_compare(op, *pair) for op, pair in zip(ops, sides, strict=True)}
            return _FROM_TRUTH[False if False in links else None if None in links else True]
        case ast.BoolOp(op=op, values=operands):
            ranges = [range_of(operand, names) for operand in operands]
            return _junction(ranges, isinstance(op, ast.Or), [isinstance(each, ast.Compare) for each in operands])
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            low, high = _FROM_TRUTH[truth(range_of(operand, names))]
            return 1 - high, 1 - low
        case ast.UnaryOp(op=op, operand=operand):
            low, high = range_of(operand, names)
            return (-high, -low) if isinstance(op, ast.USub) else (low, high)
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _ARITHMETIC:
            one, other = range_of(left, names), range_of(right, names)
            if isinstance(op, ast.Div) and not truth(other):
                return _ANY
            corners = [_ARITHMETIC[type(op)](a, b) for a in one for b in other]
            return _ANY if any(map(isnan, corners)) else (min(corners), max(corners))
        case ast.IfExp(test=test, body=body, orelse=otherwise):
            verdict = truth(range_of(test, names))
            sides_taken = [body, otherwise] if verdict is None else [body if verdict else otherwise]
            return _hull([range_of(side, names) for side in sides_taken])
        case ast.Call(func=ast.Name(id=function), args=arguments):
            return _call(function, [range_of(argument, names) for argument in arguments])
    return _ANY


def _compare(op: ast.cmpop, left: Range, right: Range) -> bool | None:
    if isinstance(op, ast.Gt | ast.GtE):
        left, right = right, left
    if isinstance(op, ast.Lt | ast.Gt):
        return True if left[1] < right[0] else False if left[0] >= right[1] else None
    if isinstance(op, ast.LtE | ast.GtE):
        return True if left[1] <= right[0] else False if left[0] > right[1] else None
    if left[1] < right[0] or right[1] < left[0]:
        return isinstance(op, ast.NotEq)
    return isinstance(op, ast.Eq) if left[0] == left[1] == right[0] == right[1] else None


def _junction(operands: list[Range], stops_at: bool, compared: list[bool]) -> Range:
    """`or` gives its first true operand and `and` its first false one, or else the last."""
    possible = []
    for values, is_comparison in zip(operands[:-1], compared, strict=False):
        if (verdict := truth(values)) in (None, stops_at):
            possible.append((0, 0) if not stops_at else (1, 1) if is_comparison else values)
        if verdict == stops_at:
            return _hull(possible)
    return _hull([*possible, operands[-1]])


def _call(function: str, arguments: list[Range]) -> Range:
    (low, high), lows, highs = arguments[0], [each[0] for each in arguments], [each[1] for each in arguments]
    if function in ("min", "max"):
        pick = min if function == "min" else max
        return pick(lows), pick(highs)
    if function == "abs":
        return max(low, -high, 0), max(-low, high)
    return (low * _SECONDS[function], high * _SECONDS[function]) if function in _SECONDS else _ANY


def _hull(ranges: list[Range]) -> Range:
    return min(each[0] for each in ranges), max(each[1] for each in ranges)
