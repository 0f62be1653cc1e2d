"""A stored run that is a sample."""

import json
from dataclasses import asdict
from typing import Any

from whatelse.api.run import Run
from whatelse.review.open_run import OpenRun
from whatelse.sampling.results import Estimate


class SampledRun(Run):
    """`estimates` has each metric's and term's `expected` value, with the `low` and `high` of its 95% interval.

    `end_states` has the same for their probabilities. Both rest on all the `sampled` runs but those spent on
    learning; the rest of a run, such as a `mean` or a subset, is about the `count` timelines that were stored.
    """

    sampled: int
    seed: int
    estimates: dict[str, Estimate]
    end_states: dict[str, Estimate]

    def __init__(self, opened: OpenRun) -> None:
        super().__init__(opened)
        properties = opened.stored.properties
        self._found = json.loads(properties["_estimates"])
        self.sampled = properties["sampled"]
        self.seed = properties["seed"]
        self.estimates = {name: Estimate(**each) for name, each in self._found["metrics"].items()}
        self.end_states = {name: Estimate(**each) for name, each in self._found["end_states"].items()}

    def to_dict(self) -> dict[str, Any]:
        """Return the run's facts as plain data, as `whatelse sample --json` prints them."""
        properties = self._listed.stored.properties
        rules, measures = json.loads(properties["_rules"]), self._found["level_measures"]
        keys = ("sampled", "learning", "seed", "guided", "thinned_under", "absorb", "level", "cut_short")
        return (
            super().to_dict()
            | {key: properties[key] for key in keys if key in properties}
            | {
                "metrics": {name: asdict(estimate) for name, estimate in self.estimates.items()},
                "end_states": {name: asdict(estimate) for name, estimate in self.end_states.items()},
                "levels": {name: {"level": rules["adjusted"][name], "measure": m} for name, m in measures.items()},
                "suggestions": json.loads(properties["_suggestions"]),
            }
        )
