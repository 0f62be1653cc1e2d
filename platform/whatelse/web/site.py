"""What one running workbench keeps between requests."""

import secrets
import tempfile
from pathlib import Path

from whatelse.store.database import Database
from whatelse.web.accounts import Accounts
from whatelse.web.desk import Shelves
from whatelse.web.jobs import Jobs
from whatelse.web.sessions import Sessions


class Site:
    """`welcome` is the secret in the link that makes the first account, and `cookie` the name of the cookie."""

    def __init__(self, database: Database, home: Path, port: int) -> None:
        self.database = database
        self.accounts = Accounts(home)
        self.sessions = Sessions(self.accounts)
        self.jobs = Jobs(database.address)
        self.shelves = Shelves()
        self.uploads = tempfile.TemporaryDirectory(prefix="whatelse-uploads-")
        self.welcome = None if self.accounts.all() else secrets.token_urlsafe()
        self.cookie = f"whatelse-{port}"  # browsers share cookies between the ports of a host
