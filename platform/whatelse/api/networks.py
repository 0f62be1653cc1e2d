"""Networks with capacity, and area events."""

from whatelse.api.connection import Connection


class Networks(Connection):
    pass
