"""Says what keeps an event from happening in a timeline."""

from collections.abc import Collection, Container

from whatelse.errors import suggest
from whatelse.model.definition import Model, prompt_of
from whatelse.model.lookup import splits
from whatelse.model.timeline import Timeline
from whatelse.review.open_run import OpenRun
from whatelse.views.sentences import duration, happening, listing


def what_blocks(
    run: OpenRun, nearest: Timeline, name: str, outcomes: Collection[str], occurring: Container[str]
) -> str:
    """Return why a timeline has no fitting step of an event's outcomes. Some of them may be `occurring` in others."""
    model, scenario = run.model, run.stored.scenario
    if not outcomes:
        return _absent(model, name)
    if set(scenario.disable).issuperset(outcomes):
        return "the scenario disables it"
    prompts = {prompt_of(outcome) for outcome in outcomes}
    edges = [(source, edge) for source, edge in model.edges() if edge.prompt in prompts]
    planned = any(entry.prompt in prompts for entry in scenario.calendar)
    if not (edges or planned):
        return f"nothing schedules {listing(sorted(prompts))}; a scheduling edge is missing"
    if own := [step for step in nearest.steps if step.outcome in outcomes]:
        return f"it happens at {listing(duration(step.time) for step in own)}, but not after the events before it"
    conditions = [model.outcomes[outcome].when for outcome in sorted(outcomes)]
    if others := [step for step in nearest.steps if prompt_of(step.outcome) in prompts]:
        instead = f"instead {happening(model, others[-1].outcome)}"
        if any(outcome in occurring for outcome in outcomes):
            return f"{instead}; no timeline has it after the events before it"
        return f'it needs "{conditions[0]}", and {instead}' if conditions[0] is not None else instead
    taken = {step.outcome for step in nearest.steps}
    if fired := [(source, edge) for source, edge in edges if source in taken]:
        source, edge = fired[-1]
        needs = [f'"{need}"' for need in (edge.when, edge.only_if, *conditions[:1]) if need is not None]
        why = f"it needs {listing(needs)}" if needs else f"the timeline ends first, at {duration(nearest.end)}"
        return f"{source} schedules it, but {why}"
    if planned:
        return "it is on the scenario's calendar, but is not possible when it comes due"
    return f"only {listing(dict.fromkeys(source for source, _ in edges))} can lead to it, which does not happen there"


def _absent(model: Model, name: str) -> str:
    """Name the first piece that the model lacks."""
    labels = {model.label(element).casefold(): element for element in model.elements}
    for head, rest in splits(name):
        if element := head if head in model.elements else labels.get(head.casefold()):
            prompt, _, outcome = rest[1:].partition(".")
            prompts = model.elements[element].prompts
            if prompt not in prompts:
                return f'{model.label(element)} has no prompt "{prompt}"{_near(prompt, prompts)}'
            return f'{element}.{prompt} has no outcome "{outcome}"{_near(outcome, prompts[prompt].outcomes)}'
    element = name.partition(".")[0]
    return f'the model has no element "{element}"{_near(element, model.elements)}'


def _near(word: str, known: Collection[str]) -> str:
    hint = suggest(word, known)
    return f" ({hint[2:]})" if hint.endswith("?") else ""
