"""Backup and restore."""

from pathlib import Path

from whatelse.api.connection import Connection
from whatelse.api.files import FileName
from whatelse.store.backup import back_up
from whatelse.store.backup_file import Backup
from whatelse.store.restore import restore


class Backups(Connection):
    def backup(self, file: FileName) -> Backup:
        """Write the whole database to one file. Others can go on working meanwhile."""
        return back_up(self._database, Path(file).expanduser(), self._progress)

    def restore(self, file: FileName) -> Backup:
        """Load a backup into this database, which must hold no model. All of it appears at once, or none of it."""
        return restore(self._database, Path(file).expanduser(), self._progress)
