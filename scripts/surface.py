"""Lists all that whatelse offers to programs, one thing a line.

`python scripts/surface.py` adds what is new to tests/released/surface.txt, from which no line may ever go.
"""

import ast
import inspect
import re
import sys
import typing
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import typer

import whatelse
import whatelse.federates
from whatelse.cli.app import app
from whatelse.library.catalogue import catalogue
from whatelse.store.console import examples
from whatelse.web.server import ROUTES
from whatelse_loaders.inventories.headers import ROLES

PINNED = Path(__file__).parent.parent / "tests/released/surface.txt"
MODULES = (whatelse, whatelse.federates)
_VARIABLE = re.compile(r"""["'](WHATELSE_[A-Z_]+|NEO4J_(?:URI|USERNAME|PASSWORD|DATABASE))["']""")
_MADE_BY_USERS = ("Progress", "Change", "TimeStep", "Traffic", "Federate", "Context")


def offered() -> list[str]:
    """Return every line."""
    lines = [*_commands(), *_python(), *_keys(whatelse.json_schema(), ""), *_types(), *_variables()]
    lines += [f"role {role}" for role in ROLES]
    lines += [f"example {name}" for name in examples()]
    lines += [f"page {route.path}" for route in ROUTES if route.method == "GET" and _is_whole_page(route.handler)]
    return sorted(set(lines))


def commands(group: Any = None, path: str = "whatelse") -> Iterator[tuple[str, Any]]:
    """Yield every command, with the words that call it."""
    for name, command in (group or typer.main.get_command(app)).commands.items():  # type: ignore[union-attr]
        if hasattr(command, "commands"):
            yield from commands(command, f"{path} {name}")
        else:
            yield f"{path} {name}", command


def exported() -> dict[str, Any]:
    """Return the exported names, with their modules."""
    return {f"{module.__name__}.{name}": getattr(module, name) for module in MODULES for name in module.__all__}


@cache
def classes() -> list[type]:
    """Return the exported classes, and those that anything offered can return."""
    found: dict[type, None] = {}

    def visit(hint: Any) -> None:
        for inner in (typing.get_origin(hint), *typing.get_args(hint)):
            if inner is not None:
                visit(inner)
        if inspect.isfunction(hint):
            visit(_hints(hint).get("return"))
        elif inspect.isclass(hint) and hint.__module__.startswith("whatelse") and hint not in found:
            found[hint] = None
            for each in (*fields(hint).values(), *methods(hint).values()):
                visit(each)

    for each in exported().values():
        visit(each)
    return list(found)


def fields(cls: type) -> dict[str, Any]:
    """Return a class's attributes and properties, with their types."""
    hints = _hints(cls) | {n: _hints(p.fget).get("return") for n, p in _own(cls).items() if isinstance(p, property)}
    return {name: hint for name, hint in hints.items() if not name.startswith("_")}


def methods(cls: type) -> dict[str, Any]:
    """Return a class's own methods."""
    return {name: each for name, each in _own(cls).items() if inspect.isfunction(each) and not name.startswith("_")}


def parameters(function: Any) -> inspect.Signature:
    """Return a signature without `self` and without types."""
    own = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values() if p.name != "self"]
    return inspect.Signature(own)


def _own(cls: type) -> dict[str, Any]:
    bases = (base for base in reversed(cls.__mro__) if base.__module__.startswith("whatelse"))
    return {name: each for base in bases for name, each in vars(base).items()}


def _hints(thing: Any) -> dict[str, Any]:
    """Some types are imported for the type checker alone, so those imports are made here."""
    names: dict[str, Any] = {}
    for statement in ast.parse(inspect.getsource(sys.modules[thing.__module__])).body:
        if isinstance(statement, ast.If) and ast.unparse(statement.test) == "TYPE_CHECKING":
            exec(compile(ast.Module(statement.body, []), "", "exec"), names)
    return typing.get_type_hints(thing, localns=names or None)


def _commands() -> Iterator[str]:
    for path, command in commands():
        yield f"command {path}"
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        yield from (f"command {path}: argument {n} {(a.metavar or a.name).upper()}" for n, a in enumerate(arguments, 1))
        flags = (flag for p in command.params if p not in arguments for flag in (*p.opts, *p.secondary_opts))
        yield from (f"command {path} {flag}" for flag in flags)


def _python() -> Iterator[str]:
    for name, thing in exported().items():
        yield f"python {name}"
        if inspect.isfunction(thing) or name.rpartition(".")[2] in _MADE_BY_USERS:
            yield from _call(name, thing)
    for cls in classes():
        yield from (f"python {cls.__name__}.{name}" for name in (*fields(cls), *methods(cls)))
        for name, method in methods(cls).items():
            yield from _call(f"{cls.__name__}.{name}", method)


def _call(name: str, function: Any) -> Iterator[str]:
    for place, each in enumerate(parameters(function).parameters.values(), 1):
        yield f"python {name}({'' if each.kind >= each.KEYWORD_ONLY else f'{place}: '}{each})"


def _keys(schema: dict[str, Any], path: str) -> Iterator[str]:
    for key, inner in schema.get("properties", {}).items():
        yield f"key {path[1:]}{'.' if path else ''}{key}"
        if key != "inside":  # a sub-network has the keys of a network
            yield from _keys(inner, f"{path}.{key}")
    for inner in (schema.get("additionalProperties"), schema.get("items")):
        yield from _keys(inner, f"{path}.*") if isinstance(inner, dict) else ()
    for inner in schema.get("anyOf", ()):
        yield from _keys(inner, path)


def _types() -> Iterator[str]:
    for name, kind in catalogue().types.items():
        yield f"type {name}"
        for what in ("ports", "parameters"):
            yield from (f"type {name} {what[:-1]} {each}" for each in kind.template.get(what, ()))


def _variables() -> Iterator[str]:
    for file in Path(whatelse.__file__).parent.rglob("*.py"):
        yield from (f"variable {name}" for name in _VARIABLE.findall(file.read_text()))


def _is_whole_page(handler: Any) -> bool:
    return "visit.page(" in inspect.getsource(handler) or "_listing(" in inspect.getsource(handler)


if __name__ == "__main__":
    pinned = PINNED.read_text().splitlines() if PINNED.exists() else []
    PINNED.write_text("".join(f"{line}\n" for line in sorted({*pinned, *offered()})))
