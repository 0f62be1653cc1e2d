"""Risk, explanations and what to fix."""

from collections.abc import Sequence

from whatelse.api.connection import Connection
from whatelse.api.options import as_list, at_least
from whatelse.api.run import Run
from whatelse.explain import explanation, risk
from whatelse.explain.explanation import Explanation
from whatelse.explain.risk import Risk


class Explaining(Connection):
    def risk(self, run: Run | str = "latest", *, when: str | Sequence[str] = (), metric: str | None = None) -> Risk:
        """Return the exact probability of each end state, or of the conditions `when`, and a metric's distribution.

        Where the run left timelines out these are bounds. Raises InputError for a sample, and for a run that has
        no probabilities.
        """
        return risk.risk(self._open(run), as_list(when), metric)

    def explain(
        self, run: Run | str = "latest", *, when: str | None = None, metric: str | None = None, top: int = 10
    ) -> Explanation:
        """Return the minimal cut sets of a condition, its points of no return, and the importance of each element.

        `when` is a condition on the final metrics or an end state's name; by default, that `metric` ends worse
        than in the expected timeline. The first `top` cut sets and points each get a timeline that shows them.
        Raises InputError for a sample, and LimitError where the parts of a run add up in too many ways.
        """
        at_least(1, top, "--top")
        return explanation.explain(self._open(run), when, metric, top)
