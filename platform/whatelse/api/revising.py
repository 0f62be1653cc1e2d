"""The versions of a model, and changing it."""

from whatelse.api.connection import Connection
from whatelse.api.files import FileName
from whatelse.api.table import Table
from whatelse.model.data import to_data
from whatelse.model.writing import to_yaml
from whatelse.store import versions
from whatelse.store.versions import Version


class Revising(Connection):
    def models(self) -> Table[Version]:
        """List the latest version of each model."""
        return Table({version.model: version for version in versions.versions_of(self._database)}.values())

    def export(self, model: FileName) -> str:
        """Return a model file, in the core format, that imports to the same model."""
        return to_yaml(to_data(self._model(self._version(model)[0])))
