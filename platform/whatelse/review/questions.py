"""The eight review questions. Cypher ranks their subjects, and here like ones are folded into one question."""

import hashlib
import json
import zlib
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property

from whatelse.collector import no_garbage_collection
from whatelse.errors import InputError, suggest
from whatelse.model.definition import element_of
from whatelse.model.timeline import Timeline
from whatelse.review import timelines, wording
from whatelse.review.flat import flattest
from whatelse.review.likeness import Likeness
from whatelse.review.open_run import OpenRun
from whatelse.store.database import Row
from whatelse.views.sentences import KINDS, has_words, metric_words, several, story

_NOISE = 1e-12
_SAMPLES_TRIED = 8
_BY_METRIC = {
    "high": ("review/extreme", -1),
    "low": ("review/extreme", 1),
    "high-relative": ("review/relative", -1),
    "low-relative": ("review/relative", 1),
}
_BY_SHAPE = {"single-outcome": ("review/single_outcome", 1), "dead-end": ("review/dead_end", 1)}
SUBJECT_KINDS = _BY_METRIC | _BY_SHAPE
"""The kinds that are about an outcome or a prompt: each one's query, and 1 if it ranks the worst first."""


@dataclass(frozen=True)
class Question:
    """`question` is its kind. The subject is an outcome, a prompt or a timeline's id, picked by `value`.

    It also stands for the subjects in `alike`. `example` tells the `timeline` with that id. `status` is "new", or
    what answers have made it: "flagged", "open" or "settled".
    """

    id: str
    question: str
    subject: str
    value: float | None
    text: str
    alike: tuple[str, ...] = ()
    timeline: str | None = None
    example: str | None = None
    status: str = "new"


class Asker:
    """The questions of a run by one metric: about everything, or about the `known` elements and their neighbours."""

    def __init__(self, run: OpenRun, metric: str | None = None, known: Collection[str] | None = None) -> None:
        self.run, self.metric = run, run.setup.metric(metric)
        if self.metric and run.stored.count and self.metric not in run.stored.tallied:
            whole = element_of(self.metric)
            raise InputError(f"a model this large is reviewed by whole metrics, not terms; use {whole}")
        near = None if known is None else run.query("review/neighbourhood", known=list(known))
        self._elements = None if near is None else [row["name"] for row in near]
        self._likeness = Likeness(run.model)
        self._ranked: dict[str, list[Row]] = {}
        self._timelines: dict[str, Timeline] = {}

    def questions(self, each: int, skipped: Container[str] = ()) -> list[Question]:
        """Return up to `each` of every kind, passing over the subjects and timelines whose `keys` are skipped."""
        # The database ranks the subjects while this thread puts timelines together.
        with ThreadPoolExecutor(1) as ranking, no_garbage_collection():
            ranked = ranking.map(self._rows, SUBJECT_KINDS)
            whole = [*self._flat(skipped), *self._sample(skipped)] if self.run.stored.count else []
            kinds = zip(SUBJECT_KINDS, ranked, strict=True)
            found = [question for kind, rows in kinds for question in self._folded(kind, rows, each, skipped)]
        return [*found, *whole, *(question for question in self._suggested if question.id not in skipped)]

    def find(self, id: str) -> Question:
        """Return the question with this id, however weak it is."""
        kind, _, subject = id.partition(":")
        if suggested := [question for question in self._suggested if question.id == id]:
            return suggested[0]
        if kind in ("flat", "sample"):
            return self._about_timeline(kind, self._timeline(subject))
        rows = self._rows(kind) if kind in SUBJECT_KINDS else []
        if not (own := [row for row in rows if row["subject"] == subject]):
            near = suggest(id, [f"{kind}:{row['subject']}" for row in rows] or [f"{each}:{subject}" for each in KINDS])
            raise InputError(f'{self.run.stored.id} has no question "{id}"{near}')
        sort = self._likeness(subject)
        return self._question(kind, own + [r for r in rows if r not in own and self._likeness(r["subject"]) == sort])

    def keys(self, question: Question) -> list[str]:
        """Return what makes a question the same one in another run: its subjects, or the steps of its timeline."""
        if question.question in SUBJECT_KINDS:
            return [f"{question.question}:{subject}" for subject in (question.subject, *question.alike)]
        if question.question not in ("flat", "sample"):
            return [question.id]
        steps = [(step.time, step.outcome) for step in self._timeline(question.subject).steps]
        return [f"{question.question}#{hashlib.sha256(json.dumps(steps).encode()).hexdigest()[:16]}"]

    def covers(self, subject: str) -> bool:
        """Return whether these questions may be about a subject."""
        return self._scope is None or element_of(subject) in self._scope

    @cached_property
    def _scope(self) -> frozenset[str] | None:
        return None if self._elements is None else frozenset(self._elements)

    @cached_property
    def _suggested(self) -> list[Question]:
        """What the plan of a sampled run found worth asking."""
        rows = sorted(json.loads(self.run.stored.properties.get("_suggestions", "[]")), key=lambda row: row["question"])
        found = (Question(row["id"], row["question"], row["subject"], row["value"], row["text"]) for row in rows)
        return [each for each in found if each.subject not in self.run.model.numbers or self.covers(each.subject)]

    def _rows(self, kind: str) -> list[Row]:
        if kind in _BY_METRIC and not (self.metric and self.run.stored.count):
            return []
        if kind not in self._ranked:
            query, side = SUBJECT_KINDS[kind]
            sign = side * self.run.model.worse(self.metric)
            rows = self.run.query(query, metric=self.metric, sign=sign, elements=self._elements)
            if kind.endswith("relative"):
                rows = [row | {"differs": sign * row["value"] > _NOISE} for row in rows]
                rows = [row for row in rows if row["differs"]] or rows[:1]
            elif kind in _BY_METRIC:
                overall = self.run.stored.metrics[self.metric or ""]
                rows = [row | {"differs": overall.min != overall.max} for row in rows]
            # Bookkeeping that has no words for people is asked about only if it is the strongest by a metric.
            first = int(kind in _BY_METRIC)
            rows = rows[:first] + [row for row in rows[first:] if has_words(self.run.model, row["subject"])] or rows
            self._ranked[kind] = rows
        return self._ranked[kind]

    def _folded(self, kind: str, rows: Sequence[Row], each: int, skipped: Container[str]) -> list[Question]:
        groups: dict[tuple[int, str], list[Row]] = {}
        for row in rows:
            sort = self._likeness(row["subject"])
            if (sort in groups or len(groups) < each) and f"{kind}:{row['subject']}" not in skipped:
                groups.setdefault(sort, []).append(row)
        return [self._question(kind, alike) for alike in groups.values()]

    def _question(self, kind: str, rows: Sequence[Row]) -> Question:
        subject, *alike = (row["subject"] for row in rows)
        text = wording.about_subject(self.run.model, self.metric or "", kind, rows[0], alike)
        return Question(f"{kind}:{subject}", kind, subject, rows[0].get("value"), text, tuple(alike))

    def _flat(self, skipped: Container[str]) -> list[Question]:
        if not (self.metric and self.run.stored.properties["steps"]):
            return []
        # Steps hold whole metrics only, so a term's flat timeline is that of its metric.
        flat = flattest(self.run, element_of(self.metric))
        asked = replace(self._about_timeline("flat", flat.timeline, flat.among), value=flat.variation)
        return self._first_to_ask([asked], skipped)

    def _sample(self, skipped: Container[str]) -> list[Question]:
        def candidates() -> Iterator[Question]:
            seed = zlib.crc32(self.run.stored.id.encode())
            rows = self.run.query("review/sample", seed=seed, elements=self._elements, limit=_SAMPLES_TRIED)
            for wanted in [*([row["subject"]] for row in rows), []]:
                for timeline in timelines.select(self.run, None, 1, 1, wanted):
                    yield self._about_timeline("sample", timeline)

        return self._first_to_ask(candidates(), skipped)

    def _first_to_ask(self, candidates: Iterable[Question], skipped: Container[str]) -> list[Question]:
        for question in candidates:
            steps = self._timeline(question.subject).steps
            concerns = self._scope is None or any(self.covers(step.outcome) for step in steps)
            if concerns and self.keys(question)[0] not in skipped:
                return [question]
        return []

    def _about_timeline(self, kind: str, timeline: Timeline, among: int | None = None) -> Question:
        self._timelines[timeline.id], model = timeline, self.run.model
        told = story(model, replace(timeline, steps=tuple(s for s in timeline.steps if self.covers(s.outcome))))
        text = f"Here is one timeline: {told}. Is it realistic, or is something missing?"
        if kind == "flat" and self.metric:
            of = f" (of the {several(among, 'timeline')} with the fewest deviations)" if among else ""
            varies = f"{metric_words(model, element_of(self.metric))} varies least{of}"
            text = f"In this timeline {varies}: {told}. Is anything missing?"
        return Question(f"{kind}:{timeline.id}", kind, timeline.id, None, text, timeline=timeline.id)

    def _timeline(self, id: str) -> Timeline:
        if id not in self._timelines:
            self._timelines[id] = timelines.by_id(self.run, id)
        return self._timelines[id]
