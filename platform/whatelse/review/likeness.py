"""Tells which subjects are alike, so that two hundred like buildings give one question."""

import re
from collections.abc import Hashable

from whatelse.model.definition import Model

_NUMBERS = re.compile(r"[0-9]+")


class Likeness:
    """Two subjects are alike if they are the same prompt or outcome of like elements.

    Like elements have the same prompts and outcomes, and the same type or else the same name but for its numbers.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._sorts: dict[Hashable, int] = {}
        self._sort_of: dict[str, int] = {}

    def __call__(self, subject: str) -> tuple[int, str]:
        """Return what a subject has in common with exactly those that are like it."""
        name, _, rest = subject.partition(".")
        if name not in self._sort_of:
            element = self._model.elements[name]
            called = element.properties.get("type") or element.properties.get("component") or _NUMBERS.sub("", name)
            shape = frozenset((key, *prompt.outcomes) for key, prompt in element.prompts.items())
            self._sort_of[name] = self._sorts.setdefault((called, shape), len(self._sorts))
        return self._sort_of[name], rest
