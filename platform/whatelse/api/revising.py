"""The versions of a model, and changing it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from whatelse.api import merges
from whatelse.api.connection import Connection
from whatelse.api.files import FileName
from whatelse.api.options import doubts
from whatelse.api.table import Table
from whatelse.collector import no_garbage_collection
from whatelse.errors import InputError, suggest
from whatelse.model import keys
from whatelse.model.data import to_data
from whatelse.model.definition import Model
from whatelse.model.document import typed_value
from whatelse.model.writing import to_yaml
from whatelse.review.questions import SUBJECT_KINDS
from whatelse.revisions import applying, pieces
from whatelse.revisions import details as reading
from whatelse.revisions.differences import Difference, differences, summary
from whatelse.revisions.merging import Side
from whatelse.store import versions
from whatelse.store.model_writer import Draft, write_next
from whatelse.store.versions import Version
from whatelse.team.answers import standings
from whatelse.team.edition import Edition


class Revising(Connection):
    _written: tuple[Version, Model] | None = None
    """The last version that was made here. Asking what it changed need not read it back."""

    def models(self) -> Table[Version]:
        """List the latest version of each model."""
        return Table({version.model: version for version in versions.versions_of(self._database)}.values())

    def export(self, model: FileName) -> str:
        """Return a model file, in the core format, that imports to the same model, and says which version it is."""
        version = self._version(model)[0]
        head = {"whatelse": keys.FORMAT, "name": version.model, "based_on": merges.mark_of(version)}
        return to_yaml(head | to_data(self._model(version)))

    def revise(
        self, model: FileName, kind: str, *, message: str, question: str | None = None, **details: Any
    ) -> Version:
        """Change a model, and return its new version. docs/revisions.md lists the kinds and their details.

        `model` may be `name@version`, the version that the change was made from. It is merged with all changes since;
        where they touch the same thing, ConflictError shows both and nothing is stored.
        """
        message = _message(message)
        question = reading.clean(keys.TEXT, question, "question") if question else None
        base = self._version(model)[0]
        with no_garbage_collection():
            old = self._model(base)
            revised = applying.apply(old, kind, details)
            if pieces.same(old, revised.model):
                raise InputError(f"this revision changes nothing in {base}")
            if problems := merges.problems_of(revised.model):
                raise InputError(f"{base} would not be sound after this revision, so nothing was stored:", *problems)
            self._check_citation(old, base, question)
            if "parameter" in details:
                for doubt in doubts(old, {details["parameter"]: typed_value(str(details["value"]))}):
                    self._progress.note(doubt)
            draft = Draft(revised.model, message, reading.kind_named(kind).name, question, base.number, revised.renamed)

            def propose(history: list[Version]) -> Draft:
                if history[-1].digest == base.digest:
                    return draft
                advice = f"If yours should stand, make it again from {history[-1]}."
                return replace(draft, model=merges.merged(self, history, base, old, draft.model, None, advice)[0])

            return self._write(base.model, propose)

    def history(self, model: FileName) -> Table[Version]:
        """List a model's versions, oldest first. `name@version` stops at that one."""
        last = self._version(model)[0]
        return Table(v for v in versions.versions_of(self._database, last.model) if v.number <= last.number)

    def diff(self, model: FileName, other: FileName | None = None) -> Table[Difference]:
        """List what differs from one version to another, of one model or of two. Of one alone: what it changed."""
        new = self._version(model if other is None else other)[0]
        old = self._before(new) if other is None else self._version(model)[0]
        with no_garbage_collection():
            return Table(differences(self._model(old), self._model_at_hand(new)))

    def undo(self, model: FileName, *, message: str | None = None, prefer: Side | None = None) -> Version:
        """Take back what `name@version` changed, or what the latest did, in a new version. Later changes stay.

        Where they touch the same thing that is a conflict, unless `prefer` is "mine" (the undo) or "theirs".
        """
        undone, prefer = self._version(model)[0], merges.side(prefer)
        message = _message(message or f"Undid version {undone.number}: {undone.message}")
        restored = self._model(self._before(undone))
        renamed = {new: [old] for old, names in undone.renamed.items() for new in names if new != old}

        def propose(history: list[Version]) -> Draft:
            found = restored
            if history[-1].digest != undone.digest:
                advice = "Undo the later versions first, or choose a side with --prefer mine or --prefer theirs."
                found = merges.merged(self, history, undone, self._model(undone), restored, prefer, advice)[0]
            if pieces.same(found, self._model(history[-1])):
                raise InputError(f"there is nothing to undo: {history[-1]} has none of what {undone} changed")
            return Draft(found, message, "undo", based_on=undone.number, renamed=renamed, undoes=undone.number)

        with no_garbage_collection():
            return self._write(undone.model, propose)

    def _check_citation(self, model: Model, base: Version, question: str | None) -> None:
        """A mistyped id would stay in the history, and the question that was meant would stay open."""
        kind, _, subject = (question or "").partition(":")
        if question and kind in SUBJECT_KINDS and subject not in model.numbers:
            answered = [each.answer.question for each in standings(Edition(self._database, model, base.number))]
            if question not in answered:
                near = suggest(question, answered or [f"{kind}:{name}" for name in model.subjects])
                raise InputError(f'{base} has no question "{question}"{near}')

    def _write(self, name: str, propose: Callable[[list[Version]], Draft]) -> Version:
        drafts = []

        def noted(history: list[Version]) -> Draft:
            drafts.append(draft := propose(history))
            return draft

        version = write_next(self._database, name, noted, self._author, self._progress)[0]
        self._written = version, drafts[-1].model
        return version

    def _model_at_hand(self, version: Version) -> Model:
        """Reading a large model back takes a second, which showing the version that was just stored can save."""
        written = self._written
        return written[1] if written and written[0] == version else self._model(version)

    def _before(self, version: Version) -> Version:
        if version.number == 1:
            raise InputError(f"{version} is the model's first version, and there is none before it")
        return versions.find_version(self._database, f"{version.model}@{version.number - 1}")


def summary_of(workspace: Revising, version: Version) -> list[str]:
    """Say in a few lines what a version changed, for whatelse's own commands."""
    return summary(workspace._model(workspace._before(version)), workspace._model_at_hand(version))


def _message(message: str) -> str:
    text: str = reading.clean(keys.TEXT, message, "message").strip()
    if not text:
        raise InputError("give the reason for this change as its message (-m); the model's history keeps it")
    return text
