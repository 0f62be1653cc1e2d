"""The subset of an outcome, a prompt or an element: the timelines with at least one step of it."""

from dataclasses import dataclass
from decimal import Context, Decimal

from whatelse.review.open_run import OpenRun
from whatelse.store.database import Row

_KINDS = ("element", "prompt", "outcome")
_EXACT_BELOW = 10**15


@dataclass(frozen=True)
class Subset:
    """`timelines` is rounded after 15 digits. A mean is None where there is no timeline to take it over."""

    name: str
    kind: str
    label: str
    timelines: int
    share: float
    mean: dict[str, float | None]
    mean_of_rest: dict[str, float | None]


def all_subsets(run: OpenRun) -> list[Subset]:
    """Return the subset of everything that occurs."""
    total = run.stored.count
    return [_subset(run, row, total) for row in run.query("subsets/list", name=None)]


def subset_of(run: OpenRun, text: str) -> Subset:
    """Return the subset of one subject, which is empty if it never occurs."""
    name = run.subject(text)
    if rows := run.query("subsets/list", name=name):
        return _subset(run, rows[0], run.stored.count)
    rest: dict[str, float | None] = {metric: run.stored.metrics[metric].mean for metric in run.stored.tallied}
    return Subset(name, _KINDS[name.count(".")], run.model.label(name), 0, 0.0, dict.fromkeys(rest), rest)


def _subset(run: OpenRun, row: Row, total: int) -> Subset:
    if row["timelines"]:
        size = int(Decimal(row["timelines"]))
    elif total < _EXACT_BELOW or row["share"] == 1:
        size = total if row["share"] == 1 else round(total * Decimal(row["share"]))
    else:
        size = round(Context(prec=15, Emax=10**9).multiply(total, Decimal(row["share"])))
    means = {metric: (mean, rest) for metric, mean, rest in row["means"]}
    mean, rest = ({metric: means[metric][side] for metric in run.stored.tallied} for side in (0, 1))
    return Subset(row["name"], row["kind"], row["label"], size, row["share"], mean, rest)
