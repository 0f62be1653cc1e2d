"""Puts steps, times and figures in words that a facility manager would use."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from whatelse.model.definition import Model, element_of, prompt_of
from whatelse.model.timeline import Step, Timeline

_UNITS = (("d", 86_400), ("h", 3_600), ("min", 60))
KINDS = {
    "high": "What seems to go best",
    "low": "What seems to go worst",
    "high-relative": "What seems to help",
    "low-relative": "What seems to hurt",
    "single-outcome": "What can go only one way",
    "dead-end": "What leads to nothing",
    "flat": "Where little changes",
    "sample": "A timeline to check",
    "unplanned": "What the plan did not foresee",
    "unseen": "What was planned but never seen",
}
"""The kinds of review question, each with its heading."""


def number(value: float) -> str:
    """Return a figure with about as many digits as anyone reads: 1,250, 31.4, 0.00278."""
    size = abs(value)
    if size < 1e-12:
        return "0"
    if not 1e-4 <= size < 1e15:
        return f"{value:.3g}"
    return f"{value:,.0f}" if size >= 1000 else f"{value:.{4 if size >= 100 else 3}g}"


def count(value: int) -> str:
    """Return a count in full, or as a power of ten once nobody could read it."""
    return f"{value:,}" if value < 10**15 else f"{Decimal(value):.2e}".replace("e+", " x 10^")


def several(value: int, noun: str) -> str:
    """Return a count with its noun: 1 timeline, 2 timelines."""
    return f"{count(value)} {noun}{'' if value == 1 else 's'}"


def percent(share: float) -> str:
    """Return a share as a percentage that never rounds to all or to none."""
    return "over 99.9%" if 0.999 < share < 1 else f"{share * 100:.3g}%"


def duration(seconds: float) -> str:
    """Return a length of time in its two largest units: 2 h 5 min."""
    if seconds < 0:
        return f"-{duration(-seconds)}"
    pieces = []
    for unit, size in _UNITS[1:] if seconds < 2 * 86_400 else _UNITS:
        whole, seconds = divmod(seconds, size)
        pieces += [f"{whole:.0f} {unit}"] if whole else []
    return " ".join([*pieces, f"{round(seconds, 3):g} s"][:2] if seconds or not pieces else pieces[:2])


def listing(items: Iterable[str], most: int = 4) -> str:
    """Return "a, b and c", or "a, b and 5 more"."""
    names = list(items)
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def metric_words(model: Model, column: str) -> str:
    """Return what people call a metric or one of its terms."""
    name, _, term = column.partition(".")
    words = model.metrics[name].label or _words(name)
    return f"{words} ({_words(term)})" if term else words


def amount(model: Model, column: str, value: float) -> str:
    """Return a metric's value with its unit."""
    unit = model.metrics[element_of(column)].unit
    if unit == "h" and 1e-6 < value < 0.1:
        return duration(value * 3_600)
    return " ".join(filter(None, (number(value), unit)))


def happening(model: Model, subject: str) -> str:
    """Return a clause for an outcome or a prompt: "GEN-1A fails to start"."""
    label, names = model.label(subject), subject.split(".")
    prompt = model.prompts[".".join(names[:2])]
    if says := prompt.says if len(names) == 2 else model.outcomes[subject].says:
        return says if prompt.quiet else f"{label} {says}"
    if len(names) == 2:
        return f'"{_words(names[1])}" happens to {label}'
    return f"{label} {_words(names[2])} ({_words(names[1])})"


def has_words(model: Model, subject: str) -> bool:
    """Return whether an outcome or a prompt means anything to a person: it is no bookkeeping, or says what it is."""
    prompt = model.prompts[".".join(subject.split(".")[:2])]
    return not prompt.quiet or bool(model.outcomes.get(subject, prompt).says)


def told(model: Model, steps: Sequence[Step]) -> list[Step]:
    """Return the steps that belong in a story: all but the bookkeeping."""
    return [step for step in steps if not model.prompts[prompt_of(step.outcome)].quiet]


def gist(model: Model, timeline: Timeline, most: int = 4) -> str:
    """Return what sets a timeline apart: its deviations."""
    clauses = [happening(model, step.outcome) for step in timeline.steps if step.deviation]
    return listing(clauses, most) or "everything goes as expected"


def story(model: Model, timeline: Timeline, most: int = 8) -> str:
    """Return a timeline in a sentence: its deviations, and as much around them as fits."""
    steps = told(model, timeline.steps)
    marked = [index for index, step in enumerate(steps) if step.deviation] or [0]
    nearest = sorted(range(len(steps)), key=lambda index: min((index < at, abs(index - at)) for at in marked[:most]))
    clauses, before = [], None
    for step in (steps[index] for index in sorted(nearest[:most])):
        later = f"{duration(step.time - before)} later " if before is not None and step.time > before else ""
        clauses.append(later + happening(model, step.outcome))
        before = step.time
    left = f" (and {several(len(steps) - most, 'other step')})" if len(steps) > most else ""
    return "; ".join(clauses) + left if clauses else "nothing happens"


def caveats(facts: Mapping[str, Any]) -> list[str]:
    """Say what a run changed and what it left out, given its properties."""
    found = [f"Changed for this run: {facts['settings']}."] if facts.get("settings") else []
    if facts.get("found"):
        return [*found, f"This is a timeline with the fewest deviations where {facts['find']}; no other was kept."]
    if facts.get("sampled"):
        found.append(f"This is a sample of {several(facts['sampled'], 'timeline')}, not all there are.")
    if (bound := facts.get("deviations")) is not None:
        found.append(f"Timelines with more than {several(bound, 'deviation')} are left out.")
    if facts.get("cutoff"):
        found.append(f"Timelines with a probability under {facts['cutoff']:g} are left out.")
    if facts.get("stopped"):
        found.append(f"The run is incomplete: {facts['stopped']}.")
    if facts.get("left_out", 0) > 1e-12:
        found.append(f"Together, those left out have a probability of {facts['left_out']:.3g}.")
    return [*found, f"In no timeline of this run does {facts['find']} hold."] if facts.get("find") else found


def _words(name: str) -> str:
    return name.replace("_", " ").strip()
