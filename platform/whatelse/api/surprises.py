"""Exploring a surprise, and its causes."""

from whatelse.api.connection import Connection


class Surprises(Connection):
    pass
