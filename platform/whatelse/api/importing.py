"""Takes model files and inventories into a workspace."""

from collections.abc import Mapping, Sequence

from whatelse.api import files as reading
from whatelse.api.connection import Connection
from whatelse.api.files import Columns, FileName
from whatelse.api.next_version import Imported, store_import
from whatelse.collector import no_garbage_collection
from whatelse.revisions.merging import Side


class Importing(Connection):
    def import_files(
        self,
        *files: FileName,
        name: str | None = None,
        message: str | None = None,
        columns: Columns | None = None,
        types: Mapping[str, str] | None = None,
        library: Sequence[FileName] = (),
        two_way: bool = False,
        lenient: bool = False,
        mapping: FileName | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        prefer: Side | None = None,
    ) -> Imported:
        """Store a model file, or the tables of an inventory, as a model's next version.

        `columns` maps roles to headers, `types` maps texts to component types, and `library` adds files of types.
        `mapping` is a file that keeps such choices. `decimal` ("point" or "comma") settles figures such as 1,200, and
        `encoding` names the code page of a table that is not Unicode. `prefer` settles conflicts with changes made
        since the last import: "mine" is the file, and "theirs" the model.
        """
        self._progress.stage("Reading")
        with no_garbage_collection():
            choices = {"columns": columns, "types": types, "two_way": two_way, "lenient": lenient}
            loaded = reading.load(
                files, name, library=library, mapping=mapping, decimal=decimal, encoding=encoding, **choices
            )
            return store_import(self, loaded, files, message, prefer)
