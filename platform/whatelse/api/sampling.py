"""Sampled runs."""

from whatelse.api.connection import Connection


class Sampling(Connection):
    pass
