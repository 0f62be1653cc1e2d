"""Brings a change that was made from an earlier version up to a model's latest, or says why it cannot."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from whatelse.api import extensions
from whatelse.errors import InputError, Problem
from whatelse.model import checks
from whatelse.model.definition import Model
from whatelse.revisions.differences import differences
from whatelse.revisions.merging import Clash, ConflictError, Side, merge
from whatelse.revisions.removing import pruned
from whatelse.store.versions import Version

if TYPE_CHECKING:
    from whatelse.api.connection import Connection

_MARK = re.compile(r"(?P<model>[^@]+)@(?P<number>[0-9]{1,9})(/(?P<digest>[0-9a-f]+))?")
_DIGITS = 12
_MOST_LISTED = 10


def mark_of(version: Version) -> str:
    """Return an exported file's `based_on`. The digest tells it from a version of that number in another database."""
    return f"{version}/{version.digest[:_DIGITS]}"


def marked(mark: str, history: Sequence[Version]) -> Version | None:
    """Return the version that a `based_on` means, if it is among these."""
    if not (match := _MARK.fullmatch(mark.strip())):
        return None
    alike = [v for v in history if v.model == match["model"] and v.digest.startswith(match["digest"] or "")]
    numbered = [version for version in alike if version.number == int(match["number"])]
    return next(iter(numbered or (alike if match["digest"] else ())), None)


def side(prefer: Side | None) -> Side | None:
    if prefer not in (None, "mine", "theirs"):
        raise InputError(f'--prefer is "mine" or "theirs", not "{prefer}"')
    return prefer


def problems_of(model: Model) -> list[Problem]:
    """Return what `whatelse check` would find in a model's export."""
    return checks.check(model) or extensions.check(model)


def merged(
    space: "Connection",
    history: Sequence[Version],
    since: Version,
    base: Model,
    mine: Model,
    prefer: Side | None,
    advice: str,
) -> tuple[Model, list[Clash]]:
    """Return the latest model with the changes from `base` to `mine`, checked, and the settled clashes."""
    theirs = space._model(history[-1])
    model, clashes = merge(base, theirs, mine, prefer or "theirs")
    if prefer:
        model = pruned(model)
    elif clashes:
        raise ConflictError(*_heading(history, since), *map(str, clashes), advice, clashes=clashes)
    if problems := problems_of(model):
        # Each side is sound alone, so no one piece is at fault: the clash is between all that each changed.
        others, own = ([change.text for change in differences(base, each)] for each in (theirs, mine))
        clash = Clash("", "the model", None, others, own)
        sides = [f"  theirs: {text}" for text in _few(others)] + [f"  mine:   {text}" for text in _few(own)]
        lines = [*_heading(history, since), "Together they are not sound:", *_few([f"  {p}" for p in problems])]
        raise ConflictError(*lines, "The changes:", *sides, *([] if prefer else [advice]), clashes=[*clashes, clash])
    return model, clashes


def _heading(history: Sequence[Version], since: Version) -> list[str]:
    later = [f"  {v} by {v.author}: {v.message}" for v in reversed(history) if v.number > since.number]
    return [f"This change conflicts with others to {since.model}, so nothing was stored.", *_few(later)]


def _few(lines: list[str]) -> list[str]:
    left = len(lines) - _MOST_LISTED
    return [*lines[:_MOST_LISTED], f"  ... and {left:,} more"] if left > 1 else lines
