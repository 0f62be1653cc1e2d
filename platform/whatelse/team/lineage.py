"""What happened to a model from version to version: which questions were cited, and which names were divided."""

import json
from collections.abc import Container, Iterable
from dataclasses import dataclass

from whatelse.store.database import Database


@dataclass(frozen=True)
class Revised:
    """Who made a version and why, and the id of the question that prompted it."""

    version: int
    author: str
    message: str
    question: str | None


@dataclass(frozen=True)
class Lineage:
    """`divisions` gives, for a version that divided something, each old full name with its new ones."""

    revisions: list[Revised]
    divisions: dict[int, dict[str, list[str]]]
    undone: set[int]

    def between(self, earlier: int, later: int) -> list[int]:
        """Return the versions after one, up to another, that divided something."""
        return [number for number in self.divisions if earlier < number <= later]

    def follow(self, name: str, earlier: int, later: int, existing: Container[str]) -> list[str]:
        """Return what a subject of one version is called in another. It keeps its name if a division was undone."""
        names = [name]
        for number in self.between(earlier, later):
            names = self.divided(names, number)
        return [each for each in names if each in existing] or [name][: name in existing]

    def divided(self, names: Iterable[str], number: int) -> list[str]:
        """Return what subjects are called after one division, which also renames all that its subject owns."""
        renamed, found = self.divisions[number], []
        for name in names:
            pieces = name.split(".")
            heads = (".".join(pieces[:size]) for size in range(len(pieces), 0, -1))
            head = next((each for each in heads if each in renamed), None)
            found += [name] if head is None else [new + name[len(head) :] for new in renamed[head]]
        return list(dict.fromkeys(found))

    def citing(self, questions: Container[str], after: int) -> int | None:
        """Return the first version after this one that cites one of these questions, and was not taken back."""
        later = (each for each in self.revisions if each.version > after and each.version not in self.undone)
        return next((each.version for each in later if each.question and each.question in questions), None)


def lineage_of(database: Database, model: str) -> Lineage:
    """Read a model's lineage."""
    rows = database.query("team/lineage", model=model)
    undone: set[int] = set()
    for row in reversed(rows):  # an undo may itself have been undone
        if row["undoes"] and row["number"] not in undone:
            undone.add(row["undoes"])
    return Lineage(
        [Revised(row["number"], row["author"], row["message"], row["question"]) for row in rows],
        {row["number"]: renamed for row in rows if (renamed := json.loads(row["renamed"] or "{}"))},
        undone,
    )
