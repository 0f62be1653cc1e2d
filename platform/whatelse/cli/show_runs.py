"""The readable form of runs, timelines, subsets and questions."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from whatelse.cli.terminal import say, table
from whatelse.views import sentences
from whatelse.views.sentences import duration, number, several

if TYPE_CHECKING:
    from whatelse import Run
    from whatelse.model.definition import Model
    from whatelse.model.timeline import Timeline
    from whatelse.review.subsets import Subset

_MOST_TERMS = 12
_MOST_COLUMNS = 2  # metrics side by side; --json has them all
_MOST_WARNINGS = 40


def warnings(texts: Sequence[str]) -> None:
    for text in texts[:_MOST_WARNINGS]:
        say(text, indent="  - ")
    if len(texts) > _MOST_WARNINGS:
        say(f"... and {len(texts) - _MOST_WARNINGS:,} more, which --json lists", indent="  - ")


def run(run: "Run") -> None:
    facts = run.to_dict()
    say(f"{run.id}: {run.model}@{run.version}, scenario {run.scenario}", "bold")
    parts = f" in {run.parts:,} independent parts" if run.parts > 1 else ""
    took = "explored in {explore:.1f} s, stored in {store:.1f} s".format(**facts["seconds"])
    say(f"{several(run.count, 'timeline')}, sharing {several(run.steps, 'step')}{parts} ({took}).")
    for text in sentences.caveats(facts):
        say(text)
    if "coupling" in facts:
        say(f"It is one part, since {facts['coupling']}.")
    shown = {name: m for name, m in facts["metrics"].items() if "." not in name or len(run.metrics) <= _MOST_TERMS}
    if shown:
        say()
        keys = list(next(iter(shown.values())))
        rows = ([name, *(number(shown[name][key]) for key in keys)] for name in _terms_under_metrics(list(shown)))
        table(["metric", *keys], rows)
        if "expected" in keys:
            say("A mean counts each timeline once, however unlikely; expected weighs it by its probability.", "dim")


def _terms_under_metrics(names: list[str]) -> list[str]:
    return sorted(names, key=lambda name: names.index(name.partition(".")[0]))


def timelines(run: "Run", found: Sequence["Timeline"], metric: str | None) -> None:
    if not found:
        say("No timeline matches.")
        return
    model = _model_of(run)
    names = list(dict.fromkeys(filter(None, (metric, *model.metrics))))[:_MOST_COLUMNS]
    rows = ([t.id, *(number(t.metrics[name]) for name in names), sentences.gist(model, t)] for t in found)
    table(["timeline", *names, "what goes differently"], rows, "No timelines.")


def timeline(run: "Run", found: "Timeline") -> None:
    model = _model_of(run)
    finals = (
        f"{sentences.metric_words(model, m)} {sentences.amount(model, m, found.metrics[m])}" for m in model.metrics
    )
    say(f"Timeline {found.id}: {', '.join([several(found.deviations, 'deviation'), *finals])}", "bold")
    steps = sentences.told(model, found.steps)
    rows = ([duration(s.time), "*" * s.deviation, sentences.happening(model, s.outcome), s.outcome] for s in steps)
    table(["time", "", "what happens (* a deviation)", "outcome"], rows)


def subsets(found: Sequence["Subset"]) -> None:
    names = [name for name in found[0].mean if "." not in name][:_MOST_COLUMNS] if found else []

    def means(subset: "Subset") -> list[str]:
        values = (side[name] for name in names for side in (subset.mean, subset.mean_of_rest))
        return ["-" if value is None else number(value) for value in values]

    headers = ["name", "kind", "timelines", "share", *(text for name in names for text in (f"mean {name}", "of rest"))]
    table(
        headers, ([s.name, s.kind, sentences.count(s.timelines), sentences.percent(s.share), *means(s)] for s in found)
    )


def _model_of(run: "Run") -> "Model":
    from whatelse.api.run import opened

    return opened(run).model
