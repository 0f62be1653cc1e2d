"""Stakeholders, their questions and answers, and incidents."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from whatelse.api.connection import Connection
from whatelse.api.files import FileName
from whatelse.api.options import as_list, at_least
from whatelse.api.run import Run
from whatelse.api.table import Table
from whatelse.errors import suggest
from whatelse.review.illustrating import illustrated
from whatelse.review.questions import Question
from whatelse.store import runs
from whatelse.team import answers, comparing, incidents, sheets, stakeholders, status
from whatelse.team.answers import Answer
from whatelse.team.comparing import Comparison
from whatelse.team.edition import Edition
from whatelse.team.incidents import Incident
from whatelse.team.returning import Returned, take_sheet
from whatelse.team.rounds import Round
from whatelse.team.stakeholders import Stakeholder
from whatelse.team.status import Criteria, Status
from whatelse.team.texts import key_of


class Team(Connection):
    def add_stakeholder(self, model: FileName, name: str, knows: str | Sequence[str]) -> Stakeholder:
        """Add someone who knows some elements, or replace the stakeholder with that name.

        Each of `knows` is a name, a label, a type or a building, with * and ? as wildcards. Put `name:`, `type:` or
        `building:` before one to mean only that.
        """
        return stakeholders.add(self._edition(model), name, as_list(knows))

    def stakeholders(self, model: FileName) -> Table[Stakeholder]:
        """List a model's stakeholders, each with the elements that they know."""
        return Table(stakeholders.listed(self._edition(model)))

    def remove_stakeholder(self, model: FileName, name: str) -> Stakeholder:
        """Remove a stakeholder. Their answers stay."""
        return stakeholders.remove(self._edition(model), name)

    def inbox(
        self,
        run: Run | str = "latest",
        stakeholder: str | None = None,
        *,
        metric: str | None = None,
        top: int = 12,
    ) -> Table[Question]:
        """List what waits for an answer: first what others did not know, then the kinds in turn.

        A stakeholder is asked only about what they know and its neighbours. Without one, the questions are about
        everything, and for the workspace's author.
        """
        at_least(1, top, "--top")
        opened = self._open(run)
        found = Round(opened, metric, stakeholder).inbox(top, self._author)[:top]
        return Table(illustrated(opened, found))

    def answer(
        self,
        run: Run | str,
        question: Question | str,
        verdict: str,
        note: str = "",
        *,
        by: str | None = None,
        refer_to: str | None = None,
        metric: str | None = None,
    ) -> Answer:
        """Answer a question, or the one with this id: "nothing missing", "don't know" or "something is missing".

        The last needs a `note`. "Don't know" may be referred to a stakeholder, or to "research". The answer also
        holds for the like subjects that the question stands for, as far as `by` knows them.
        """
        by = by or self._author
        asking = Round.of(self._open(run), metric, by)
        asked = asking.find(question) if isinstance(question, str) else question
        people = [each.name for each in stakeholders.listed(asking.edition)] if refer_to else []
        if refer_to and key_of(refer_to) not in map(key_of, [*people, "research"]):
            self._progress.note(f'"{refer_to}" is no stakeholder, and has no inbox{suggest(refer_to, people) or "."}')
        return answers.record(asking.edition, [answers.prepared(asking.asker, asked, verdict, note, by, refer_to)])[0]

    def answers(self, model: FileName, *, open: bool = False) -> Table[Answer]:
        """List the answers about a model, oldest first: all, or those that are still `open` or flagged."""
        found = (standing.answer for standing in answers.standings(self._edition(model)))
        return Table(answer for answer in found if not open or answer.status in ("open", "flagged"))

    def export_questions(
        self,
        run: Run | str,
        file: FileName,
        stakeholder: str | None = None,
        *,
        metric: str | None = None,
        top: int = 12,
    ) -> Table[Question]:
        """Write an `inbox` as an .xlsx or .csv file for someone to fill in, and return its questions."""
        run, who = self.run(run) if isinstance(run, str) else run, stakeholder or ""
        found = self.inbox(run, stakeholder, metric=metric, top=top)
        shared = sheets.Line(by=who, run=run.id, asked_of=who, metric=metric or "")
        lines = [replace(shared, question=each.text, example=each.example or "", id=each.id) for each in found]
        sheets.write(Path(file).expanduser(), lines)
        return found

    def import_answers(self, file: FileName) -> Returned:
        """Store the answers in a sheet that `export_questions` wrote: all of them, or none if a row is wrong."""
        return take_sheet(Path(file).expanduser(), cache(self._open), self._author)

    def add_incident(
        self,
        model: FileName,
        name: str,
        events: str | Sequence[str],
        *,
        scenario: str | None = None,
        within: float | str = "1min",
        note: str = "",
    ) -> Incident:
        """Record what really happened, or replace the incident with that name. `Run.check_incidents` looks for it.

        An event is an outcome, a prompt or an element, which the model need not have yet. It may have a time, as in
        "ups.run_flat at 15min", which must be met `within` so long, or "ups.run_flat at 15min within 5min".
        """
        return incidents.add(self._edition(model), name, as_list(events), scenario, within, note, self._author)

    def incidents(self, model: FileName) -> Table[Incident]:
        """List a model's incidents."""
        return Table(incidents.listed(self._edition(model)))

    def remove_incident(self, model: FileName, name: str) -> Incident:
        """Remove an incident."""
        return incidents.remove(self._edition(model), name)

    def compare(self, before: Run | str, after: Run | str = "latest", *, top: int = 5) -> Comparison:
        """Return what differs between two runs, with up to `top` of the new, lost and changed timelines."""
        at_least(0, top, "--top")
        return comparing.compare(self._open(before), self._open(after), top)

    def status(self, model: FileName) -> Status:
        """Say whether a model is good enough. Incidents are looked for in the runs of this version."""
        edition = self._edition(model)
        stored = (run for run in runs.list_runs(self._database, edition.model.name) if run.version == edition.number)
        return status.status_of(edition, [self._open_stored(run) for run in stored])

    def criteria(
        self,
        model: FileName,
        *,
        reproduced: float | None = None,
        reviewed: float | None = None,
        open: int | None = None,
        flagged: int | None = None,
    ) -> Criteria:
        """Return the criteria by which `status` judges a model, after changing those that are given.

        They are the least percentages of incidents reproduced and elements reviewed, and the most questions that
        may be open or flagged.
        """
        changes = {"reproduced": reproduced, "reviewed": reviewed, "open": open, "flagged": flagged}
        return status.criteria_of(self._edition(model), changes)

    def _edition(self, model: FileName) -> Edition:
        version = self._version(model)[0]
        return Edition(self._database, self._model(version), version.number)
