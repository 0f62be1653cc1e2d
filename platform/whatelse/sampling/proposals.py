"""Ways to tilt the chances at a branch. Each leaves every possible option some chance."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

Site = tuple[str, int]
"""A prompt, and how often the timeline has branched there before, up to LATER."""

Option = tuple[str, int]
"""An outcome, and for an interval of a delay which piece of it."""

LATER = 3
_PUSH = 0.9


class Branch(NamedTuple):
    """The options at a site, with the model's own chances, all above 0."""

    site: Site
    options: tuple[Option, ...]
    chances: tuple[float, ...]


class Proposal(Protocol):
    def chances(self, branch: Branch) -> Sequence[float] | None:
        """Return the chances with which to pick, or None to leave the model's own."""


@dataclass(frozen=True)
class Natural:
    """The model's own chances."""

    def chances(self, branch: Branch) -> None:
        return None


@dataclass(frozen=True)
class Flattened:
    """At this share of the branches, any option is as likely as any other."""

    share: float

    def chances(self, branch: Branch) -> Sequence[float]:
        even = self.share / len(branch.chances)
        return [(1 - self.share) * chance + even for chance in branch.chances]


@dataclass(frozen=True)
class Pushed:
    """Towards a planned scenario: at each of its sites, the wanted outcomes come nine times in ten."""

    wanted: Mapping[Site, frozenset[str]]

    def chances(self, branch: Branch) -> Sequence[float] | None:
        if (outcomes := self.wanted.get(branch.site)) is None:
            return None
        pairs = [(outcome in outcomes, chance) for (outcome, _), chance in zip(*branch[1:], strict=True)]
        if not 0 < (mass := sum(chance for wanted, chance in pairs if wanted)) < _PUSH:
            return None
        return [chance * (_PUSH / mass if wanted else (1 - _PUSH) / (1 - mass)) for wanted, chance in pairs]


@dataclass(frozen=True)
class Tilt:
    """A factor for each option of a site. `doubt` is the share of picks that ignore them."""

    factors: Mapping[Option, float]
    doubt: float


@dataclass(frozen=True)
class Learned:
    """What earlier rounds showed to matter."""

    tilts: Mapping[Site, Tilt]

    def chances(self, branch: Branch) -> Sequence[float] | None:
        if (tilt := self.tilts.get(branch.site)) is None:
            return None
        tilted = [chance * tilt.factors.get(option, 1.0) for option, chance in zip(*branch[1:], strict=True)]
        if not (total := sum(tilted)):
            return None
        even, doubt = 1 / len(tilted), tilt.doubt
        pairs = zip(tilted, branch.chances, strict=True)
        return [(1 - doubt) * own / total + doubt * (chance + even) / 2 for own, chance in pairs]
