"""A timeline, as it is handed to people."""

from dataclasses import dataclass, field

from whatelse.model.values import Value


@dataclass(frozen=True, slots=True)
class Step:
    """An outcome at a time in seconds, with the states that it set and each metric after it."""

    time: float
    outcome: str
    deviation: bool
    sets: dict[str, Value]
    metrics: dict[str, float]


@dataclass(frozen=True)
class Timeline:
    """One way that things can go. `metrics` are the final ones, taken at the time `end`."""

    id: str
    deviations: int
    metrics: dict[str, float]
    end: float
    steps: tuple[Step, ...] = field(repr=False)
