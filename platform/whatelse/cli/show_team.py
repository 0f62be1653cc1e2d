"""The readable form of questions, answers, incidents, comparisons and a model's status."""

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from whatelse.cli.terminal import say, table
from whatelse.views.sentences import KINDS, duration, listing, number, several

if TYPE_CHECKING:
    from whatelse.review.questions import Question
    from whatelse.team.answers import Answer
    from whatelse.team.comparing import Comparison, Group
    from whatelse.team.incidents import Event
    from whatelse.team.reproducing import Match
    from whatelse.team.status import Status

_MOST_NAMED = 8
_MARKS = {"flagged": "Someone did not know.", "open": "Something is missing here.", "settled": "Nothing is missing."}


def heading(kind: str) -> str:
    return f"{KINDS[kind]} ({kind})"


def question(found: "Question", indent: str = "  - ") -> None:
    say(f"{found.text} {_MARKS.get(found.status, '')}".rstrip(), indent=indent)
    if found.example:
        say(f"For example, in timeline {found.timeline}: {found.example}.", "dim", " " * len(indent))
    say(f"[{found.id}]", "dim", " " * len(indent))


def questions(found: Sequence["Question"]) -> None:
    if not found:
        say("No question is left.")
    for kind, group in groupby(found, lambda each: each.question):
        say(heading(kind), "bold")
        for each in group:
            question(each)


def answers(found: Sequence["Answer"]) -> None:
    for answer in found:
        status = f"revised in version {answer.revised_in}" if answer.revised_in else answer.status
        referred = f", ask {answer.refer_to}" if answer.refer_to else ""
        said = f"{answer.by}, {answer.verdict.replace('-', ' ').replace('dont', 'did not')}"
        say(
            f"{answer.question} ({status}{referred}). {said}{': ' + answer.note if answer.note else '.'}", indent="  - "
        )


def event(found: "Event") -> str:
    return found.name if found.at is None else f"{found.name} at {duration(found.at)}"


def matches(found: Sequence["Match"]) -> None:
    if found:
        say("Incidents", "bold")
    for match in found:
        say(match.text, indent="  - ")


def comparison(found: "Comparison") -> None:
    for word, side in (("From", found.before), ("To", found.after)):
        facts = f"{side.model}@{side.version}, {side.scenario}, {several(side.timelines, 'timeline')}"
        say(" ".join([f"{word} {side.run} ({facts}).", *side.caveats]))
    cited = (f"{r.version}: {r.message} ({', '.join(filter(None, (r.author, r.question)))})" for r in found.revisions)
    _section("Revisions", list(cited))
    whole = [moved for moved in found.metrics if "." not in moved.metric] or found.metrics
    say("Metrics that moved" if whole else "No metric moved.", "bold")
    if whole:
        rows = ([m.metric, m.figure, *("-" if v is None else number(v) for v in (m.before, m.after))] for m in whole)
        table(["metric", "figure", "before", "after"], rows)
    _section("Dependencies discovered", [each.text for each in found.new_dependencies])
    _section("Dependencies gone", [each.text for each in found.lost_dependencies])
    _section("Outcomes that now happen", found.new_outcomes)
    _section("Outcomes that no longer happen", found.lost_outcomes)
    for word, group in (("New", found.new), ("Lost", found.lost), ("Changed", found.changed)):
        _timelines(word, group)
    if found.compared_up_to is not None:
        say(f"Only timelines with at most {several(found.compared_up_to, 'deviation')} were compared one by one.")
    matches(found.incidents)


def status(found: "Status") -> None:
    say(f"{found.model}@{found.version} is {'' if found.good_enough else 'not yet '}good enough.", "bold")
    for criterion in found.criteria:
        say(criterion.text, indent="  met      " if criterion.met else "  not met  ")
    matches(found.incidents)
    if found.unchecked:
        say(f"No run of this version can show {listing(found.unchecked)}; see `whatelse simulate`.")
    if found.unreviewed:
        say(f"Not reviewed: {listing(found.unreviewed, _MOST_NAMED)}.")
    if found.open or found.flagged:
        say("Waiting", "bold")
        answers([*found.open, *found.flagged])


def _section(title: str, lines: Sequence[str]) -> None:
    if lines:
        say(title, "bold")
    for line in lines[:_MOST_NAMED]:
        say(line, indent="  - ")
    if len(lines) > _MOST_NAMED:
        say(f"... and {len(lines) - _MOST_NAMED:,} more, which --json lists", indent="  - ")


def _timelines(word: str, group: "Group") -> None:
    say(f"{word} timelines: {group.count:,}", "bold")
    for shown in group.first:
        was = {name: f"{number(value)} -> " for name, value in (shown.before or {}).items()}
        moved = {name: value for name, value in shown.metrics.items() if (shown.before or {}).get(name) != value}
        finals = ", ".join(f"{name} {was.get(name, '')}{number(value)}" for name, value in moved.items())
        say(f"{shown.id}: {shown.text}{f' ({finals})' if finals else ''}", indent="  - ")
