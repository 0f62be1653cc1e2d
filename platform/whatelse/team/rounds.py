"""Picks the questions of the next round: those of a run, less what has been answered."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from whatelse.errors import InputError
from whatelse.review.open_run import OpenRun
from whatelse.review.questions import Asker, Question
from whatelse.team import stakeholders
from whatelse.team.answers import Standing, standings
from whatelse.team.edition import Edition
from whatelse.team.texts import key_of


class Round:
    """A run's questions for one stakeholder, or for nobody in particular."""

    def __init__(self, run: OpenRun, metric: str | None = None, stakeholder: str | None = None) -> None:
        self.edition = Edition.of(run)
        self.stakeholder = None if stakeholder is None else stakeholders.find(self.edition, stakeholder)
        self.asker = Asker(run, metric, self.stakeholder.elements if self.stakeholder else None)

    @classmethod
    def of(cls, run: OpenRun, metric: str | None, person: str) -> "Round":
        """Return the round of someone who may or may not be a stakeholder."""
        known = {key_of(each.name) for each in stakeholders.listed(Edition.of(run))}
        return cls(run, metric, person if key_of(person) in known else None)

    def review(self, each: int, settled: bool = False) -> list[Question]:
        """Return the questions kind by kind, the strongest first; those that are `settled` only if asked for."""
        known = standings(self.edition)
        return self._marked(self.asker.questions(each, () if settled else _keys(known, "settled")), known)

    def inbox(self, each: int, by: str) -> list[Question]:
        """Return what waits for an answer from someone: what others did not know, and then one kind after another."""
        known, who = standings(self.edition), key_of(self.stakeholder.name if self.stakeholder else by)
        own = [standing for standing in known if key_of(standing.answer.by) == who]
        skipped = _keys(known, "settled") | _keys(known, "open") | _keys(own, "flagged")
        passed_on = list(self._passed_on(known, skipped, who))
        skipped |= {key for question in passed_on for key in self.asker.keys(question)}
        return self._marked([*passed_on, *_varied(self.asker.questions(each, skipped))], known)

    def find(self, id: str) -> Question:
        """Return a question, also one that is beyond what the stakeholder knows."""
        try:
            return self.asker.find(id)
        except InputError:
            if not self.stakeholder:
                raise
            return Asker(self.asker.run, self.asker.metric).find(id)

    def _passed_on(self, known: Sequence[Standing], skipped: set[str], who: str) -> Iterator[Question]:
        seen = set(skipped)
        for standing in known:
            answer = standing.answer
            if answer.status != "flagged" or standing.keys <= seen:
                continue
            kind = answer.question.partition(":")[0]
            ids = [f"{kind}:{name}" for name in answer.subjects if self.asker.covers(name)]
            if key_of(answer.refer_to or "") == who or not (self.stakeholder or answer.subjects):
                ids += [f"{kind}:{name}" for name in answer.subjects] or [answer.question]
            for id in [id for id in ids if id not in seen][:1]:
                with suppress(InputError):  # this run may not raise it any more
                    question = self.find(id)
                    if standing.keys.intersection(keys := self.asker.keys(question)):
                        seen.update(keys)
                        yield question

    def _marked(self, questions: Iterable[Question], known: Sequence[Standing]) -> list[Question]:
        keys = {status: _keys(known, status) for status in ("open", "settled", "flagged")}

        def status(question: Question) -> str:
            own = set(self.asker.keys(question))
            return next((s for s, held in keys.items() if (own <= held if s == "settled" else own & held)), "new")

        return [replace(question, status=status(question)) for question in questions] if known else list(questions)


def _keys(known: Iterable[Standing], status: str) -> set[str]:
    return {key for standing in known if standing.answer.status == status for key in standing.keys}


def _varied(questions: Iterable[Question]) -> Iterator[Question]:
    """Take the kinds in turn, and of each the strongest whose subject, and whose finding, have not been raised yet."""
    kinds = [list(group) for _, group in groupby(questions, lambda question: question.question)]
    raised: set[object] = set()
    while kinds := [kind for kind in kinds if kind]:
        for kind in kinds:
            question = min(kind, key=lambda each: (each.subject in raised, _finding(each) in raised))
            kind.remove(question)
            raised.update((question.subject, *question.alike, _finding(question)))
            yield question


def _finding(question: Question) -> object:
    """Subjects that always happen together have the same figure, and make the same question in other words."""
    return (question.question, round(question.value, 9)) if question.value else question.id
