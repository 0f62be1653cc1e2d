"""The version of the graph schema, and the migrations that bring an older database up to it."""

from whatelse.errors import WhatelseError
from whatelse.store.database import Database

# Migration n takes a database from version n to n + 1. Its queries must be safe to repeat, since a command may be
# killed between two of them, and two commands may migrate at once. A released migration never changes.
MIGRATIONS = (("schema/1_schema", "schema/1_model_name", "schema/1_run_id"),)
VERSION = len(MIGRATIONS)


def migrate(database: Database, since: int | None = None) -> None:
    """Bring the database up to this release's schema, or refuse one that a later release wrote.

    After a restore, `since` is the schema of the backup.
    """
    found = database.query("schema/version")[0]["version"] if since is None else since
    if found > VERSION:
        raise WhatelseError(f"This database has schema {found}, and this whatelse knows only {VERSION}; upgrade it")
    for version, queries in enumerate(MIGRATIONS[found:], found + 1):
        for name in queries:
            try:
                database.query(name)
            except WhatelseError:
                database.query(name)  # another command made the same constraint at the same moment
        database.query("schema/set_version", version=version)
