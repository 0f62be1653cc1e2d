"""Walks someone through their questions. Each answer is stored as it is given."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from whatelse.cli import show_team
from whatelse.cli.terminal import progress, say
from whatelse.errors import InputError
from whatelse.views.sentences import several

if TYPE_CHECKING:
    from whatelse import Run, Workspace
    from whatelse.review.questions import Question

_KEYS = {"n": "nothing missing", "d": "don't know", "m": "something is missing"}
_MENU = "[n] nothing missing  [m] something is missing  [d] don't know  [Enter] skip  [q] quit: "


def interview(space: "Workspace", run: "Run", asked: Sequence["Question"], by: str | None, metric: str | None) -> None:
    progress.close()
    given = []
    try:
        for place, question in enumerate(asked, 1):
            say(f"\n{place} of {len(asked)}. {show_team.heading(question.question)}", "bold")
            show_team.question(question, indent="  ")
            while (key := input(_MENU).strip().lower()) not in ("", "q"):
                try:
                    verdict, note, refer_to = _details(key)
                    given.append(space.answer(run, question, verdict, note, by=by, refer_to=refer_to, metric=metric))
                    break
                except InputError as error:
                    say(f"Not stored: {error}.")
            if key == "q":
                break
    except (EOFError, KeyboardInterrupt):
        say()
    say(f"Stored {several(len(given), 'answer')}." if asked else "No question is left.")
    if missing := [answer for answer in given if answer.status == "open"]:
        say("These stay open until a revision cites them, with `whatelse revise ... --question ID`:")
        show_team.answers(missing)


def _details(key: str) -> tuple[str, str, str | None]:
    """Ask for what an answer needs beside its verdict."""
    from whatelse.team import answers

    verdict = answers.verdict_of(_KEYS.get(key, key))
    note = input("What is missing? ") if verdict == answers.MISSING else ""
    other = input('Who might know? A name, "research", or nothing: ') if verdict == answers.DONT_KNOW else ""
    return verdict, note, other.strip() or None
