"""A stored run, with what it takes to question it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from whatelse.engine.program import Program
from whatelse.engine.setup import Setup
from whatelse.engine.world import World
from whatelse.model.definition import Model
from whatelse.model.lookup import find
from whatelse.store.database import Database, Row
from whatelse.store.runs import StoredRun, find_run


@dataclass(frozen=True)
class OpenRun:
    """The model is read only when something needs it."""

    database: Database
    stored: StoredRun
    read_model: Callable[[], Model]

    @cached_property
    def model(self) -> Model:
        return self.read_model()

    @cached_property
    def setup(self) -> Setup:
        return Setup(self.model, self.stored.scenario, self.stored.properties["scenario"])

    @cached_property
    def _program(self) -> Program:
        return Program(self.setup, self.setup.whole)

    def with_terms(self) -> Self:
        """Return this run with the summaries of its terms, which a list of runs leaves out."""
        return self if self.stored.has_terms else replace(self, stored=find_run(self.database, self.stored.id))

    def new_world(self) -> World:
        """Return the whole model at the start of the run's scenario."""
        return World(self._program)

    def query(self, name: str, /, **parameters: Any) -> list[Row]:
        return self.database.query(name, run=self.stored.id, **parameters)

    def subject(self, text: str) -> str:
        """Return the full name of the outcome, prompt or element that a name or a label means."""
        return find(self.model, text, self.model.numbers, "outcome, prompt or element")
