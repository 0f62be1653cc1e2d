"""How `--help` is laid out."""

from typing import Any

import typer
from typer.core import TyperCommand, TyperGroup

_MAIN_JOB = {
    "demo": "See it all on a small campus.",
    "import": "Store an inventory or a model file.",
    "simulate": "Follow every timeline of a scenario.",
    "timelines": "List the worst of them, or tell one.",
    "review": "Put questions to the people who know the site.",
    "revise": "Change the model by their answers.",
    "report": "Write the findings as one HTML file.",
    "serve": "Do all this in a browser.",
}
_GROUPS = {
    "Models": ("template", "check", "models", "export", "history", "diff", "undo", "schema"),
    "Runs": ("sample", "plan", "networks", "federates", "runs", "compare", "delete"),
    "Findings": ("subset", "cypher", "risk", "explain", "fix", "essentials", "search", "causes"),
    "Team": ("stakeholders", "answers", "incidents", "status", "accounts"),
    "Database": ("db", "backup", "restore", "bundle"),
}


class Overview(TyperGroup):
    """The first help fits a screen of 80 by 24: a line for each step of the main job, and one for each group."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        lines = ["Usage: whatelse COMMAND ...", "", "Follow every way that a site can respond to a failure.", ""]
        lines += [f"  {name:<11}{does}" for name, does in _MAIN_JOB.items()]
        lines += ["", *(f"{title + ':':<10}{', '.join(names)}" for title, names in _GROUPS.items())]
        lines += ["", "See `whatelse COMMAND --help`, or `whatelse --version`."]
        formatter.write("\n".join(lines))


class _Command(TyperCommand):
    """Leaves out the Python type that Typer shows beside each argument."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for title, kind in (("Arguments", "argument"), ("Options", "option")):
            own = (each.get_help_record(ctx) for each in self.get_params(ctx) if each.param_type_name == kind)
            if rows := [(term.split()[0] if kind == "argument" else term, text) for term, text in filter(None, own)]:
                with formatter.section(title):
                    formatter.write_dl(rows)


def in_plain_words(commands: typer.Typer) -> typer.Typer:
    """Give some commands, and those in their groups, the help that a person who is no programmer can read."""
    for command in commands.registered_commands:
        command.cls = _Command
    for group in filter(None, (each.typer_instance for each in commands.registered_groups)):
        in_plain_words(group)
    return commands
