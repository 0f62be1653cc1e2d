"""Works out the reasons and the risk that head a run's report."""

from whatelse.errors import InputError, LimitError
from whatelse.explain import asking
from whatelse.explain.explanation import explain_in
from whatelse.explain.format import end_states
from whatelse.explain.graph import read_graph
from whatelse.explain.risk import risk_in
from whatelse.review.open_run import OpenRun
from whatelse.views.reasons import Reasons

_TOP = 6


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
    return Reasons(explanation, risk, _TOP, tuple(missing))
