"""Takes the answers in a returned sheet: all of them, or none."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from whatelse.errors import InputError, Problem
from whatelse.review.open_run import OpenRun
from whatelse.store.database import Row
from whatelse.team import answers, sheets
from whatelse.team.answers import Answer
from whatelse.team.edition import Edition
from whatelse.team.rounds import Round
from whatelse.team.texts import key_of


@dataclass(frozen=True)
class Returned:
    """The answers that a sheet added, and how many of its rows were `known` already."""

    answers: list[Answer]
    known: int


def take_sheet(path: Path, open_run: Callable[[str], OpenRun], author: str) -> Returned:
    """Store the answers in a sheet. Taking the same sheet again adds nothing."""

    @cache
    def round_of(run: str, metric: str, asked_of: str) -> Round:
        return Round.of(open_run(run), metric or None, asked_of)

    rows: list[Row] = []
    editions: dict[str, Edition] = {}
    problems = []
    for number, line in sheets.read(path).items():
        try:
            if not (line.id and line.run):
                raise InputError("this row has an answer or a note, but its Id or its Run is empty")
            by = line.by or line.asked_of or author
            asking = round_of(line.run, line.metric, line.asked_of or by)
            rows.append(answers.prepared(asking.asker, asking.find(line.id), line.answer, line.note, by, line.refer_to))
            editions[asking.edition.model.name] = asking.edition
        except InputError as error:
            problems.append(Problem(str(error), file=str(path), line=number))
    if len(editions) > 1:
        problems.append(Problem(f"its rows are about {' and '.join(editions)}; use a sheet for each", file=str(path)))
    if problems:
        raise InputError(*problems)
    if not rows:
        return Returned([], 0)
    edition = next(iter(editions.values()))
    known = {_gist(vars(each.answer)) for each in answers.standings(edition) if each.answer.status != "replaced"}
    new = list({_gist(row): row for row in rows if _gist(row) not in known}.values())
    return Returned(answers.record(edition, new) if new else [], len(rows) - len(new))


def _gist(answer: Row) -> tuple[str | None, ...]:
    return key_of(answer["by"]), *(answer[key] for key in ("run", "question", "verdict", "note", "refer_to"))
