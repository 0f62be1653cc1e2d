"""Writes the pages that come from the code: `python scripts/write_reference.py`. A test holds them to it."""

import inspect
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import surface
import whatelse

DOCS = Path(__file__).parent.parent / "docs"
FROM_HERE = "<!-- scripts/write_reference.py writes the rest of this page -->"
INTRODUCTION = """# Commands

`scripts/write_reference.py` writes this page from the code.

Every command takes `--json`, and then prints one JSON value and nothing else on standard output. Counts of timelines
are text there, since they outgrow every number type. Progress and errors go to standard error.
[Limits](limits.md) has the exit statuses. `MODEL` is a name, `name@version`, or a file, which is imported first;
`RUN` is a run's id, or `latest`.
"""


def section(path: str, command: Any) -> str:
    arguments, rows = [], []
    for each in command.params:
        if each.param_type_name == "argument":
            word = (each.metavar or each.name).upper()
            arguments.append(word if each.required else f"[{word}]")
        else:
            value = "" if each.is_flag else f" {each.metavar or each.name.upper()}"
            word = ", ".join([*each.opts, *each.secondary_opts]) + value
        if getattr(each, "help", None) and word not in ("--json", "MODEL", "RUN"):
            cells = (text.replace("|", "\\|") for text in (f"`{word}`", each.help))
            rows.append(f"| {' | '.join(cells)} |")
    table = ["", "| Takes | Meaning |", "| --- | --- |", *rows] if rows else []
    return "\n".join([f"## `{' '.join([path, *arguments])}`", "", (command.help or "").strip(), *table, ""])


def python_reference() -> Iterator[str]:
    functions = {name: each for name, each in surface.exported().items() if inspect.isfunction(each)}
    yield from (FROM_HERE, "", "## Functions", "")
    yield from (entry(name, each) for name, each in functions.items())
    cls: type
    for cls in (whatelse.Workspace, whatelse.Run, whatelse.Progress):
        yield from (f"## `{cls.__name__}`", "", summary(cls), "")
        yield from (entry(name, each) for name, each in sorted(surface.methods(cls).items()))
    yield from ("## Results", "", "| Result | Has | Notes |", "| --- | --- | --- |")
    for cls in sorted(surface.classes(), key=lambda cls: cls.__name__):
        inherited = vars(whatelse.Run) if cls in (whatelse.Run, *whatelse.Run.__subclasses__()) else {}
        calls = (f"{n}{surface.parameters(m)}" for n, m in surface.methods(cls).items() if n not in inherited)
        if surface.fields(cls) and cls is not whatelse.Progress:
            has = ", ".join(f"`{name}`" for name in (*surface.fields(cls), *calls))
            yield f"| `{cls.__name__}` | {has} | {summary(cls)} |"
    yield ""


def entry(name: str, function: Any) -> str:
    returns = re.sub(r"[\w.]+\.|'|<class |>", "", str(inspect.signature(function).return_annotation))
    gives = "" if returns == "None" else f" gives `{returns}`"
    return f"**`{name}{surface.parameters(function)}`**{gives}. {summary(function)}\n"


def summary(thing: Any) -> str:
    """Return a docstring on one line; none for a dataclass that has only the one that Python makes up."""
    text = " ".join((thing.__doc__ or "").split())
    return "" if text.startswith(f"{thing.__name__}(") else text


def graph_reference() -> Iterator[str]:
    properties: dict[str, list[str]] = {}
    for line in surface.PINNED.with_name("graph.txt").read_text().splitlines():
        holder, _, name = line.partition(" ")
        properties.setdefault(holder, []).extend([f"`{name}`"] if name else [])
    yield from (FROM_HERE, "", "| Node or relationship | Properties |", "| --- | --- |")
    yield from (f"| `{holder}` | {', '.join(names)} |" for holder, names in properties.items() if names)
    yield ""


def pages() -> dict[str, str]:
    """Return the text of each generated file in docs/."""
    sections = [section(*each) for each in surface.commands()]
    schema = json.dumps(whatelse.json_schema(), indent=1)
    python = (DOCS / "python.md").read_text(encoding="utf-8").partition(FROM_HERE)[0] + "\n".join(python_reference())
    graph = (DOCS / "graph.md").read_text(encoding="utf-8").partition(FROM_HERE)[0] + "\n".join(graph_reference())
    commands = "\n".join([INTRODUCTION, *sections])
    return {"commands.md": commands, "python.md": python, "graph.md": graph, "model.schema.json": f"{schema}\n"}


if __name__ == "__main__":
    for file_name, text in pages().items():
        (DOCS / file_name).write_text(text, encoding="utf-8")
