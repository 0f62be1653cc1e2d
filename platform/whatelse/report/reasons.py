"""Works out the reasons and the risk that head a run's report."""

from dataclasses import dataclass

from whatelse.errors import InputError, LimitError
from whatelse.explain import asking
from whatelse.explain.explanation import Explanation, explain_in
from whatelse.explain.format import end_states
from whatelse.explain.graph import read_graph
from whatelse.explain.risk import Risk, risk_in
from whatelse.review.open_run import OpenRun

_TOP = 6


@dataclass(frozen=True)
class Reasons:
    """The first `top` of each list are shown. `missing` says why the run has no explanation, or no risk."""

    explanation: Explanation | None = None
    risk: Risk | None = None
    top: int = _TOP
    missing: tuple[str, ...] = ()

    @property
    def timelines(self) -> list[str]:
        """The ids of the timelines that are linked to."""
        ids = [state.timeline for state in self.risk.end_states] if self.risk else []
        if why := self.explanation:
            lists = why.findings, why.top_cut_sets, why.points_of_no_return[: self.top]
            ids = [item.timeline for items in lists for item in items] + ids
        return list(dict.fromkeys(filter(None, ids)))


def reasons(run: OpenRun, metric: str | None) -> Reasons:
    """Return why a metric ends worse than expected, and how likely that is; or else why that cannot be said."""
    if metric is None or not run.stored.count or run.stored.properties.get("sampled"):
        return Reasons()
    states = list(end_states(run.model, run.setup.scenario_name).values())
    graph = read_graph(run, [metric, *asking.columns_of(states)])
    explanation = risk = None
    missing = []
    try:
        explanation = explain_in(run, graph, asking.worse_than_expected(run.setup, graph, metric), _TOP)
    except LimitError as error:
        missing.append(f"The reasons are left out, since {error}.")
    try:
        risk = risk_in(run, graph, states, metric) if graph.has_probabilities else None
    except (InputError, LimitError) as error:
        missing.append(f"The risk is left out, since {error}.")
    return Reasons(explanation, risk, missing=tuple(missing))
