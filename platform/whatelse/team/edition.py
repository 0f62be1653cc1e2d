"""One version of a model, as the team's records need it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from whatelse.model.definition import Model
from whatelse.review.open_run import OpenRun
from whatelse.store.database import Database, Row
from whatelse.team.lineage import Lineage, lineage_of


@dataclass(frozen=True)
class Edition:
    """Stakeholders, answers and incidents belong to a model. They are read against one of its versions."""

    database: Database
    model: Model
    number: int

    @classmethod
    def of(cls, run: OpenRun) -> "Edition":
        return cls(run.database, run.model, run.stored.version)

    @cached_property
    def lineage(self) -> Lineage:
        return lineage_of(self.database, self.model.name)

    def query(self, name: str, /, **parameters: Any) -> list[Row]:
        return self.database.query(name, model=self.model.name, **parameters)

    def follow(self, name: str, since: int) -> list[str]:
        """Return what a subject of an earlier version is called in this one; nothing if it is gone."""
        return self.lineage.follow(name, since, self.number, self.model.numbers)
