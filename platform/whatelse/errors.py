"""The errors that whatelse raises on purpose, and the phrases that their messages share."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

Place = tuple[str | int, ...]
"""The keys and positions that lead to one spot in a model file."""

_MOST_CANDIDATES = 5_000  # difflib is slow, and a suggestion is not worth a wait


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong with an input, and where."""

    message: str
    place: Place = ()
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        where = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{where}: {self.message}" if where else self.message


class WhatelseError(Exception):
    """Something failed, and the message says what to do about it."""


class InputError(WhatelseError):
    """A file, a model or a call is wrong. `problems` lists everything that was found."""

    problems: tuple[Problem, ...]

    def __init__(self, *problems: Problem | str) -> None:
        super().__init__(*problems)
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class LimitError(WhatelseError):
    """A limit cut the work short, and there is no result."""


def suggest(word: str, known: Iterable[str]) -> str:
    """Return the end of a message about an unknown `word`: its nearest match, or else a few known words."""
    names = list(known)
    if len(names) > _MOST_CANDIDATES:
        names = [name for name in names if name[:3].lower() == word[:3].lower()][:_MOST_CANDIDATES]
    lowered = {name.lower(): name for name in names}
    if close := difflib.get_close_matches(word.lower()[:200], lowered, n=1):
        return f'; did you mean "{lowered[close[0]]}"?'
    if not names:
        return ""
    return f"; choose from {', '.join(names[:12])}{', ...' if len(names) > 12 else ''}"


def some(names: Sequence[str], most: int = 5) -> str:
    """Name the first few of many: "a, b and 7 more"."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")
