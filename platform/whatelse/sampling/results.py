"""What a sampled run is asked for, and what it finds."""

from dataclasses import dataclass, field
from typing import Any

from whatelse.engine.limits import MOST_SECONDS
from whatelse.sampling.drawing import Rules
from whatelse.sampling.sampler import Choices


@dataclass(frozen=True)
class Request:
    """The options of `whatelse sample`. Neither `workers` nor `keep` bears on the estimates."""

    runs: int
    seed: int
    plain: bool = False
    cutoff: float | None = None
    rules: Rules = field(default_factory=Rules)
    keep: int = 200
    workers: int = 1
    seconds: float = MOST_SECONDS


@dataclass(frozen=True)
class Estimate:
    """An expected value, or a probability, with its 95% interval."""

    expected: float
    low: float
    high: float


@dataclass(frozen=True)
class Sample:
    """Of all the `runs`, the first were spent on `learning`. `rules` are those of the rest, as are the `kept`."""

    runs: int
    learning: int
    metrics: dict[str, Estimate]
    end_states: dict[str, Estimate]
    rules: Rules
    level_measures: dict[str, float]
    kept: list[Choices]
    suggestions: list[dict[str, Any]]
    stopped: str | None
