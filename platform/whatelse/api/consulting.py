"""Stakeholders, their questions and answers, and known timelines."""

from whatelse.api.connection import Connection


class Consulting(Connection):
    pass
