"""Writes the pages that come from the code: `python scripts/write_reference.py`. A test holds them to it."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import typer

import whatelse
from whatelse.cli.app import app

DOCS = Path(__file__).parent.parent / "docs"
INTRODUCTION = """# Commands

`scripts/write_reference.py` writes this page from the code.

Every command takes `--json`, and then prints one JSON value and nothing else on standard output. Counts of timelines
are text there, since they outgrow every number type. Progress and errors go to standard error.
[Limits](limits.md) has the exit statuses.
"""


def commands(group: Any, path: str = "whatelse") -> Iterator[tuple[str, Any]]:
    """Yield every command under a group, with the words that call it."""
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{path} {name}")
        else:
            yield f"{path} {name}", command


def section(path: str, command: Any) -> str:
    arguments, rows = [], []
    for each in command.params:
        if each.param_type_name == "argument":
            word = (each.metavar or each.name).upper()
            arguments.append(word if each.required else f"[{word}]")
        else:
            value = "" if each.is_flag else f" {each.metavar or each.name.upper()}"
            word = ", ".join([*each.opts, *each.secondary_opts]) + value
        if getattr(each, "help", None) and word != "--json":
            cells = (text.replace("|", "\\|") for text in (f"`{word}`", each.help))
            rows.append(f"| {' | '.join(cells)} |")
    table = ["", "| Takes | Meaning |", "| --- | --- |", *rows] if rows else []
    return "\n".join([f"## `{' '.join([path, *arguments])}`", "", (command.help or "").strip(), *table, ""])


def pages() -> dict[str, str]:
    """Return the text of each generated file in docs/."""
    sections = [section(*each) for each in commands(typer.main.get_command(app))]
    schema = json.dumps(whatelse.json_schema(), indent=1)
    return {"commands.md": "\n".join([INTRODUCTION, *sections]), "model.schema.json": f"{schema}\n"}


if __name__ == "__main__":
    for file_name, text in pages().items():
        (DOCS / file_name).write_text(text, encoding="utf-8")
