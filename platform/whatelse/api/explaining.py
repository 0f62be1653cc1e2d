"""Risk, explanations and what to fix."""

from whatelse.api.connection import Connection


class Explaining(Connection):
    pass
