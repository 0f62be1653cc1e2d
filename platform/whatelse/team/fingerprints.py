"""Tells whether the subject of an answer has changed since the answer was given."""

import hashlib
import json
import re
from functools import lru_cache
from typing import Any

from whatelse.model.data import piece_to_data
from whatelse.model.definition import Model, Outcome, element_of
from whatelse.store.model_reader import read_model
from whatelse.store.versions import find_version
from whatelse.team.edition import Edition

_WORD = re.compile(r"\w+")
_MODELS_KEPT = 8


def fingerprint(model: Model, subject: str) -> str:
    """Return a hash of what an outcome or a prompt does, and of the parameters that it reads. Wording is left out."""
    outcomes = model.prompts[subject].outcomes if subject in model.prompts else {"": model.outcomes[subject]}
    text = json.dumps([(name, _behaviour(outcome)) for name, outcome in outcomes.items()])
    own, words = model.elements[element_of(subject)].parameters, sorted(set(_WORD.findall(text)))
    read = [(word, own.get(word, model.parameters.get(word))) for word in words]
    return hashlib.sha256((text + json.dumps(read)).encode()).hexdigest()[:16]


def _behaviour(outcome: Outcome) -> dict[str, Any]:
    return {key: value for key, value in piece_to_data(outcome).items() if key != "says"}


class Unchanged:
    """Follows subjects into one version. A division renames and rewires, but is no change of behaviour."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._model_at = lru_cache(_MODELS_KEPT)(self._read)

    def __call__(self, subject: str, was: str, since: int) -> list[str]:
        """Return the present names of a subject that had the fingerprint `was`, as far as they still behave so."""
        edition = self._edition
        if _has(edition.model, subject, was):
            return [subject]
        held = {subject: was}
        for number in edition.lineage.between(since, edition.number):
            kept = [name for name, mark in held.items() if _has(self._model_at(number - 1), name, mark)]
            if not kept:
                return []
            after = self._model_at(number)
            held = {n: fingerprint(after, n) for n in edition.lineage.divided(kept, number) if n in after.numbers}
        return [name for name, mark in held.items() if _has(edition.model, name, mark)]

    def _read(self, number: int) -> Model:
        database, model = self._edition.database, self._edition.model
        if number == self._edition.number:
            return model
        return read_model(database, find_version(database, f"{model.name}@{number}"))


def _has(model: Model, subject: str, mark: str) -> bool:
    return subject in model.numbers and fingerprint(model, subject) == mark
