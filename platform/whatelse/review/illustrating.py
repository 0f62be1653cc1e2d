"""Gives each question an example: a timeline with the fewest deviations that has its subject."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from whatelse.model.definition import Model, element_of
from whatelse.model.timeline import Step, Timeline
from whatelse.review import timelines
from whatelse.review.open_run import OpenRun
from whatelse.review.questions import Question
from whatelse.views.sentences import story

_STEPS_TOLD = 6


def illustrated(run: OpenRun, questions: Iterable[Question]) -> Iterator[Question]:
    """Yield the questions with their examples. One whose subject never occurs has none."""
    expected = timelines.select(run, None, 1, 1)
    found: dict[str, list[Timeline]] = {}
    for question in questions:
        subject = question.subject
        if question.timeline or subject not in run.model.numbers:
            yield question
            continue
        if subject not in found:
            usual = [timeline for timeline in expected if any(is_of(step, subject) for step in timeline.steps)]
            found[subject] = usual or timelines.select(run, None, 1, 1, [subject])
        for timeline in found[subject]:
            question = replace(question, timeline=timeline.id, example=_around(run.model, timeline, subject))
        yield question


def is_of(step: Step, subject: str) -> bool:
    """Return whether a step is one of this outcome, prompt or element."""
    return f"{step.outcome}.".startswith(f"{subject}.")


def _around(model: Model, timeline: Timeline, subject: str) -> str:
    """Tell the deviations, and what happens at and next to the subject's element, closest to the subject's step."""
    near = {name for pair in model.dependencies if element_of(subject) in pair for name in pair} | {element_of(subject)}
    steps = [step for step in timeline.steps if step.deviation or element_of(step.outcome) in near]
    at = next((place for place, step in enumerate(steps) if is_of(step, subject)), 0)
    nearest = sorted(range(len(steps)), key=lambda place: (place != at, not steps[place].deviation, abs(place - at)))
    return story(model, replace(timeline, steps=tuple(steps[place] for place in sorted(nearest[:_STEPS_TOLD]))))
