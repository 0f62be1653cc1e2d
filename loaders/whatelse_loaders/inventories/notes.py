"""What an import has to tell: the errors that stop it, and everything that it assumed or skipped."""

from dataclasses import dataclass, field
from typing import NamedTuple

from whatelse.errors import InputError, Problem
from whatelse.model.values import LONGEST_TEXT


class Spot(NamedTuple):
    """A row of a file."""

    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass
class Notes:
    """`assumptions` also stay with the model, so they name no file; `warnings` include them, with their rows.

    `details` are warnings of which there may be hundreds, and which must not bury the others.
    """

    lenient: bool
    errors: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    details: list[str] = field(default_factory=list)

    def error(self, spot: Spot, message: str, otherwise: str | None = None) -> None:
        """Note an error. With `otherwise`, which says what is done instead, `--lenient` makes it a warning."""
        if otherwise and self.lenient:
            self.assume(spot, f"{message}; {otherwise}")
        else:
            advice = f" (with --lenient, {otherwise})" if otherwise else ""
            self.errors.append(Problem(message + advice, file=spot.file, line=spot.line))

    def warn(self, spot: Spot, message: str) -> None:
        self.warnings.append(f"{spot}: {message}")

    def assume(self, spot: Spot, message: str) -> None:
        self.warn(spot, message)
        self.assumptions.append(f"{message[: LONGEST_TEXT - 1]}.")

    def detail(self, spot: Spot, message: str) -> None:
        self.details.append(f"{spot}: {message}")

    def stress(self, spot: Spot, message: str) -> None:
        """Note an assumption that comes before all others."""
        self.assume(spot, message)
        for texts in (self.warnings, self.assumptions):
            texts.insert(0, texts.pop())

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(*sorted(dict.fromkeys(self.errors), key=lambda error: (error.file, error.line)))
