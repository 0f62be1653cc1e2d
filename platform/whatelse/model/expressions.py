"""The expression language: a white-listed corner of Python's syntax, checked and then compiled.

No text of a model reaches `eval`. An expression is parsed, and its tree is written out again from the fixed
fragments below, with a placeholder for each name and literal. Expressions of one shape share their code.
"""

import ast
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Literal

from whatelse.errors import suggest
from whatelse.model.definition import Expression
from whatelse.model.values import Value, fault_in, plain

LONGEST = 200_000  # characters
DEEPEST = 90  # levels of nesting; Python's own parser gives up at 200 brackets
LONGEST_SUM = 900  # operands in one chain of + and -

Compiled = Callable[[Sequence[Any], Sequence[Any], float], Any]
"""Takes all states, the prompt's attributes, and the clock in seconds."""

Binding = tuple[Literal["state", "attribute", "constant", "now"], Any]
"""What a name stands for: a position among the states or the attributes, a value, or the clock."""


class ExpressionError(ValueError):
    """An expression is outside the language. The message continues a sentence about it."""


@dataclass(frozen=True, slots=True)
class Name:
    """A name that an expression reads: `battery` or `ups.supplying`."""

    text: str


@dataclass(frozen=True, slots=True)
class Parsed:
    """A checked expression: Python source with one `{}` for each operand."""

    shape: str
    operands: tuple[Name | Value, ...]
    names: tuple[str, ...]


def _round(number: float, digits: int | None = None) -> float:
    if digits is not None and abs(digits) > 100:
        raise ValueError("round() takes at most 100 digits")
    return round(number, digits)


# Each function, with its least and most arguments.
_FUNCTIONS: dict[str, tuple[Callable[..., Any], int, int]] = {
    "min": (min, 2, LONGEST),
    "max": (max, 2, LONGEST),
    "abs": (abs, 1, 1),
    "round": (_round, 1, 2),
    "minutes": (lambda x: +x * 60, 1, 1),
    "hours": (lambda x: +x * 3_600, 1, 1),
    "days": (lambda x: +x * 86_400, 1, 1),
}
_SUMS: dict[type, str] = {ast.Add: "+", ast.Sub: "-"}
_PRODUCTS: dict[type, str] = {ast.Mult: "*", ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%"}
_SIGNS: dict[type, str] = {ast.Not: "not ", ast.USub: "-", ast.UAdd: "+"}
_COMPARISONS: dict[type, str] = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
_BOOLEANS = {"true": True, "false": False}
_ALLOWED = f"an expression may use + - * / // %, comparisons, and, or, not, if-else and {', '.join(_FUNCTIONS)}"
_ACCESS = {"state": "s[{}]", "attribute": "a[{}]", "constant": "{}", "now": "now"}


def parse(expression: Expression) -> Parsed:
    """Check an expression against the language, and return its shape and operands."""
    value = plain(expression)
    return _parse_text(value) if isinstance(value, str) else Parsed("{}", (value,), ())


def addends(expression: Expression) -> list[Parsed]:
    """Split `a + b + c` into its addends, so that a change to one need not touch the others."""
    if not isinstance(plain(expression), str) or "+" not in str(expression):
        return [parse(expression)]
    node, found = _tree(str(expression)), []
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        found.append(node.right)
        node = node.left
    return [_parse_tree(addend) for addend in (node, *reversed(found))]


def build(parsed: Parsed, bind: Callable[[str], Binding]) -> Compiled:
    """Compile an expression, asking `bind` what each name stands for."""
    bound = [bind(operand.text) if isinstance(operand, Name) else ("constant", operand) for operand in parsed.operands]
    return _factory(parsed.shape, tuple([kind for kind, _ in bound]))(*[value for _, value in bound])


@lru_cache(maxsize=10_000)
def _factory(shape: str, kinds: tuple[str, ...]) -> Callable[..., Compiled]:
    variables = [f"v{number}" for number in range(len(kinds))]
    body = shape.format(*(_ACCESS[kind].format(variable) for kind, variable in zip(kinds, variables, strict=True)))
    scope: dict[str, Any] = {"__builtins__": {}, **{name: entry[0] for name, entry in _FUNCTIONS.items()}}
    factory: Callable[..., Compiled] = eval(f"lambda {', '.join(variables)}: lambda s, a, now: {body}", scope)
    return factory


@lru_cache(maxsize=500_000)
def _parse_text(text: str) -> Parsed:
    return _parse_tree(_tree(text))


def _tree(text: str) -> ast.expr:
    if len(text) > LONGEST:
        raise ExpressionError(f"is longer than {LONGEST:,} characters")
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text.strip().replace("\n", " "), mode="eval").body
    except (RecursionError, MemoryError):
        raise ExpressionError("is nested too deeply; write a long sum as a list") from None
    except (SyntaxError, ValueError) as error:
        raise ExpressionError(f"cannot be read: {_syntax_hint(text, error)}") from None


def _syntax_hint(text: str, error: Exception) -> str:
    if re.search(r"\b\d+(\.\d+)? ?(ms|s|min|h|d)\b", text):
        return "a duration such as 5min must stand alone; inside an expression write minutes(5), hours(2) or seconds"
    if re.search(r"[^=!<>]=[^=]", text):
        return "write == to compare"
    return f"{getattr(error, 'msg', error)} (text needs quotes inside an expression)"


def _parse_tree(tree: ast.expr) -> Parsed:
    operands: list[Name | Value] = []
    shape = _shape(tree, operands, 0, 0)
    return Parsed(shape, tuple(operands), tuple(dict.fromkeys(o.text for o in operands if isinstance(o, Name))))


def _shape(node: ast.expr, operands: list[Name | Value], depth: int, chained: int) -> str:
    if depth > DEEPEST:
        raise ExpressionError(f"is nested more than {DEEPEST} deep")

    def inner(child: ast.expr, links: int = 0) -> str:
        return _shape(child, operands, depth + 1, chained + links)

    match node:
        case ast.Constant(value=bool() | int() | float() | str() as value):
            if fault := fault_in(value):
                raise ExpressionError(f"holds {fault}")
            operands.append(value)
            return "{}"
        case ast.Name(id=name):
            operands.append(_BOOLEANS.get(name, Name(name)))
            return "{}"
        case ast.Attribute(value=ast.Name(id=element), attr=name):
            operands.append(Name(f"{element}.{name}"))
            return "{}"
        case ast.BinOp(op=op) if type(op) in _SUMS:
            links: list[ast.BinOp] = []
            while isinstance(node, ast.BinOp) and type(node.op) in _SUMS:
                links.append(node)
                node = node.left
            if chained + len(links) > LONGEST_SUM:
                raise ExpressionError(f"adds more than {LONGEST_SUM} operands; write a long sum as a list")
            first = inner(node, len(links))
            rest = (f" {_SUMS[type(link.op)]} {inner(link.right, len(links))}" for link in reversed(links))
            return f"({first}{''.join(rest)})"
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _PRODUCTS:
            # The signs refuse text, which * and % could blow up to any size.
            return f"(+{inner(left)} {_PRODUCTS[type(op)]} +{inner(right)})"
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _SIGNS:
            return f"({_SIGNS[type(sign)]}{inner(operand)})"
        case ast.BoolOp(op=junction, values=values):
            return f"({(' and ' if isinstance(junction, ast.And) else ' or ').join(map(inner, values))})"
        case ast.Compare(left=left, ops=ops, comparators=others) if all(type(op) in _COMPARISONS for op in ops):
            first = inner(left)
            rest = (f" {_COMPARISONS[type(op)]} {inner(other)}" for op, other in zip(ops, others, strict=True))
            return f"({first}{''.join(rest)})"
        case ast.IfExp(test=test, body=body, orelse=otherwise):
            return f"({inner(body)} if {inner(test)} else {inner(otherwise)})"
        case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]) if name in _FUNCTIONS:
            _, least, most = _FUNCTIONS[name]
            if not least <= len(arguments) <= most:
                wanted = f"at least {least}" if len(arguments) < least else f"at most {most}"
                raise ExpressionError(f"gives {name}() {len(arguments)} arguments, but it takes {wanted}")
            return f"{name}({', '.join(map(inner, arguments))})"
    raise ExpressionError(_refusal(node))


def _refusal(node: ast.expr) -> str:
    match node:
        case ast.Call(func=ast.Name(id=name)) if name not in _FUNCTIONS:
            return f"calls {name}(), which is not allowed{suggest(name, _FUNCTIONS)}"
        case ast.Call():
            return f"makes a call that is not allowed; {_ALLOWED}"
        case ast.Attribute(attr=name):
            return f"reads the attribute .{name}, which is not allowed; a dot may only follow an element's name"
        case ast.BinOp(op=ast.Pow() | ast.BitXor()):
            return "raises to a power, which is not allowed; multiply instead"
    return f"uses syntax that is not allowed; {_ALLOWED}"
