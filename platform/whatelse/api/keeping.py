"""Backup and restore."""

from whatelse.api.connection import Connection


class Keeping(Connection):
    pass
