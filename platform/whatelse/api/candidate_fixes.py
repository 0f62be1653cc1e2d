"""Makes candidate fixes to a model in memory, alone and together."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import permutations
from pathlib import Path
from typing import Any

from whatelse.api import files, merges, options
from whatelse.api.files import FileName
from whatelse.api.options import Changes
from whatelse.engine.setup import Setup
from whatelse.errors import InputError
from whatelse.explain.candidates import Candidate, candidates_in
from whatelse.model.checks import all_names
from whatelse.model.definition import Model
from whatelse.model.document import Document, read_document
from whatelse.model.lookup import find
from whatelse.model.shapes import problem
from whatelse.revisions import applying, merging


class Fixes:
    """The candidates of a file or a mapping, for one scenario of one model."""

    def __init__(self, source: FileName | Mapping[str, Any], base: Setup) -> None:
        self._base = base
        if isinstance(source, Mapping):
            self._document, self._folder = Document("the fixes", "", dict(source)), Path()
        else:
            path = Path(source).expanduser()
            self._document, self._folder = read_document(path), path.parent
        self.candidates = candidates_in(self._document)
        self._models: dict[str, Model] = {}

    @contextmanager
    def blaming(self, candidate: Candidate) -> Iterator[None]:
        """Give what goes wrong within this block the candidate's name, file and line."""
        try:
            yield
        except InputError as error:
            raise self._document.error(problem((candidate.name,), str(each)) for each in error.problems) from None

    def build(self, chosen: Sequence[Candidate]) -> Setup | None:
        """Return the scenario with some fixes made, or None if they cannot go together."""
        if any(other.name in one.excludes for one, other in permutations(chosen, 2)):
            return None
        try:
            return self._setup(chosen)
        except InputError:
            if len(chosen) == 1:
                raise
            return None

    def _setup(self, chosen: Sequence[Candidate]) -> Setup:
        model = base = self._base.model
        for file in filter(None, (candidate.model for candidate in chosen)):
            model, clashes = merging.merge(base, model, self._model_in(file))
            if clashes:
                raise InputError("two fixes change the same thing")
        for revision in (each for candidate in chosen for each in candidate.revisions):
            model = applying.apply(model, revision["kind"], {k: v for k, v in revision.items() if k != "kind"}).model
        if model is not base and (problems := merges.problems_of(model)):
            raise InputError(*problems)
        names = dict.fromkeys([*all_names(model, "parameters"), *all_names(model, "states")])
        settings: dict[str, Any] = {}
        for text, value in (each for candidate in chosen for each in candidate.settings.items()):
            if settings.setdefault(find(model, text, names, "parameter or state"), value) != value:
                raise InputError(f"{text} is set to two values")
        return options.setup_of(model, self._base.scenario_name, Changes(settings))

    def _model_in(self, file: str) -> Model:
        if file not in self._models:
            base, loaded = self._base.model, files.load([self._folder / file]).model
            self._models[file] = replace(
                loaded, name=base.name, description=base.description, assumptions=base.assumptions
            )
        return self._models[file]
