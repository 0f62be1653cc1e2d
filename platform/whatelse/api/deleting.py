"""Deletes runs and models."""

from whatelse.api.connection import Connection
from whatelse.api.run import Run
from whatelse.errors import InputError
from whatelse.store import runs, versions


class Deleting(Connection):
    def delete_run(self, run: Run | str) -> str:
        """Delete a run with all its timelines, and return its id."""
        found = runs.find_run(self._database, run if isinstance(run, str) else run.id).id
        self._progress.stage(f"Deleting {found}")
        runs.delete_run(self._database, found)
        return found

    def delete_model(self, name: str) -> str:
        """Delete a model for good, with all its versions, runs, searches, stakeholders, answers and incidents."""
        if "@" in name:
            raise InputError(f"{name} is one version, which cannot be deleted; `whatelse undo` takes its change back")
        found = versions.find_version(self._database, name).model
        self._progress.stage(f"Deleting {found}")
        versions.delete_model(self._database, found)
        return found
