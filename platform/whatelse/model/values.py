"""Values: booleans, numbers and text, and durations as a way to write numbers."""

import re
from decimal import Decimal

Value = bool | int | float | str

LONGEST_TEXT = 1_000
LARGEST_INTEGER = 2**63 - 1  # the most that a Neo4j property holds
LARGEST_NUMBER = 1e100

SECONDS_IN: dict[str, Decimal | int] = {"ms": Decimal("0.001"), "s": 1, "min": 60, "h": 3_600, "d": 86_400}
_DURATION = re.compile(r"\s*(-?(?:[0-9]{1,15}(?:\.[0-9]*)?|\.[0-9]+)) ?(ms|s|min|h|d)\s*")


def plain(written: Value) -> Value:
    """Return the value as the engine sees it: a duration such as `5min` becomes its seconds."""
    if not isinstance(written, str) or not (match := _DURATION.fullmatch(written)):
        return written
    seconds = Decimal(match[1]) * SECONDS_IN[match[2]]
    return int(seconds) if seconds == int(seconds) else float(seconds)


def milliseconds(seconds: Value) -> int:
    """Return a number of seconds, or a duration, on the engine's clock."""
    number = plain(seconds)
    if isinstance(number, str):
        raise TypeError(f"{seconds!r} is text, not a time")
    return round(number * 1000)


def fault_in(value: Value) -> str | None:
    """Return why a model may not hold this value, or None if it may."""
    if isinstance(value, str):
        return f"text of more than {LONGEST_TEXT:,} characters" if len(value) > LONGEST_TEXT else None
    if isinstance(value, int):
        return "a whole number of more than 18 digits" if abs(value) > LARGEST_INTEGER else None
    return None if abs(value) <= LARGEST_NUMBER else f"not a number between -{LARGEST_NUMBER} and {LARGEST_NUMBER}"


def digits(count: int) -> str:
    """Return a count in full. Python's own `str` refuses one of more than 4,300 digits."""
    return f"{Decimal(count):f}"
