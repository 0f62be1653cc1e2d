"""The arguments and flags that several commands have, so that each means one thing everywhere."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal

import typer

from whatelse.errors import InputError

AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON value, and nothing else.")]
ModelName = Annotated[str, typer.Argument(metavar="MODEL", help="A name, name@version, or a file to import first.")]
RunId = Annotated[str, typer.Argument(metavar="RUN", help="A run's id, or latest.")]
MetricName = Annotated[
    str | None, typer.Option("--metric", metavar="NAME", help="The metric to go by; the model's first by default.")
]
Scenario = Annotated[str | None, typer.Option(metavar="NAME", help="The scenario; the model's first by default.")]
Deviations = Annotated[int | None, typer.Option(metavar="K", help="Only timelines with at most K deviations.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Change a parameter or an initial state.")
]
Seed = Annotated[int, typer.Option(metavar="S", help="The same seed gives the same result.")]
Workers = Annotated[int, typer.Option(metavar="N", help="Work in this many processes.")]
Message = Annotated[str | None, typer.Option("--message", "-m", metavar="TEXT", help="Why, for the model's history.")]
Prefer = Annotated[Literal["mine", "theirs"] | None, typer.Option(help="Settle conflicts: mine is this change.")]


def pairs(written: Sequence[str] | None, flag: str) -> dict[str, str]:
    """Return the NAME=VALUE arguments of a flag that repeats."""
    found = {}
    for text in written or ():
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise InputError(f'{flag} takes NAME=VALUE, not "{text}"')
        found[name.strip()] = value
    return found


def settings(written: Sequence[str] | None) -> dict[str, Any]:
    """Return the values that `--set` was given."""
    from whatelse.model.document import typed_value

    return {name: typed_value(text) for name, text in pairs(written, "--set").items()}
