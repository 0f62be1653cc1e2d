"""A connection to the database, and all that can be done with the models and runs in it."""

import getpass
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from whatelse.api import options
from whatelse.api.backups import Backups
from whatelse.api.deleting import Deleting
from whatelse.api.files import FileName
from whatelse.api.fixing import Fixing
from whatelse.api.importing import Importing
from whatelse.api.networks import Networks
from whatelse.api.revising import Revising
from whatelse.api.sampling import Sampling
from whatelse.api.searching import Searching
from whatelse.api.simulating import Simulating
from whatelse.api.table import Table
from whatelse.api.team import Team
from whatelse.progress import Progress
from whatelse.store import console, runs, schema
from whatelse.store.database import Database
from whatelse.store.embedded import Address, EmbeddedServer, address_from_environment


def connect(
    uri: str | None = None,
    username: str = "neo4j",
    password: str = "",
    *,
    home: FileName | None = None,
    author: str | None = None,
    progress: Progress | None = None,
) -> "Workspace":
    """Open the server at `uri`, or the one that NEO4J_URI names, or else the embedded one, which starts by itself."""
    progress = progress or Progress()
    address = Address(uri, username, password) if uri else None if home else address_from_environment()
    database = Database(address or EmbeddedServer(Path(home) if home else None).start(progress))
    if address:
        database.check_server()
    schema.migrate(database)
    return Workspace(database, author or _login(), progress)


class Workspace(Importing, Revising, Deleting, Team, Backups, Networks, Sampling, Fixing, Searching, Simulating):
    """The models and runs in one database. Make one with `whatelse.connect`.

    Where a method takes a model, that is a name, `name@version`, or a file, which is imported first.
    """

    def cypher(
        self, query: str, parameters: Mapping[str, Any] | None = None, *, max_time: float | str | None = None
    ) -> Table[dict[str, Any]]:
        """Run a read-only query, for at most 30 seconds by default. `$run` is the latest run unless it is given."""
        parameters = dict(parameters or {})
        if "$run" in query and parameters.get("run", "latest") == "latest":
            parameters["run"] = runs.find_run(self._database, "latest").id
        limit = options.seconds(max_time, "--max-time") or console.SECONDS
        return Table(console.run_query(self._database, query, parameters, limit))

    def close(self) -> None:
        """Close the connection. The embedded server stays up."""
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Workspace at {self._database.address.uri}>"


def _login() -> str:
    """Who is working: WHATELSE_AUTHOR, or else the login name."""
    try:
        return os.environ.get("WHATELSE_AUTHOR") or getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
