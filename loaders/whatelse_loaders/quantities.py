"""Reads loads and lengths of time from cells, with their units."""

import re
from decimal import Decimal

POWER_UNITS = {
    "w": Decimal("0.001"),
    "watts": Decimal("0.001"),
    "kw": Decimal(1),
    "kva": Decimal(1),
    "mw": Decimal(1000),
}
TIME_UNITS = {
    name: Decimal(seconds)
    for seconds, names in {
        1: "s sec secs second seconds",
        60: "m min mins minute minutes",
        3_600: "h hr hrs hour hours",
        86_400: "d day days",
    }.items()
    for name in names.split()
}
_NOTHING = {"", "-", "--", "\u2013", "\u2014", "n/a", "#n/a", "n.a.", "na", "none", "null", "nan", "tbd", "tbc", "?"}
_AMOUNT = re.compile(r"\s*([0-9][0-9.,' ]{0,30}|[.,][0-9]{1,30})(e[-+]?[0-9]{1,2})?\s*([a-z]*)\.?")
_CLOCK = re.compile(r"([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9]))?")
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(\{mark}[0-9]{{3}})+") for mark in ",."}


def is_nothing(cell: str) -> bool:
    """Whether a cell is empty, or says so."""
    return cell.lower() in _NOTHING


def number(text: str, decimal_comma: bool) -> Decimal:
    """Read 1,200.5 or 1.200,5 or 1 200. `decimal_comma` settles only what could be either, such as 1,200."""
    digits = text.replace(" ", "").replace("'", "")
    if "," in digits and "." in digits:
        decimal_comma = digits.rindex(",") > digits.rindex(".")
    elif mark := next((mark for mark in ",." if mark in digits), None):
        either = _GROUPED[mark].fullmatch(digits)
        decimal_comma = (mark == "." if digits.count(mark) > 1 else decimal_comma) if either else mark == ","
    group, point = ".," if decimal_comma else ",."
    whole, _, fraction = digits.partition(point)
    if (group in whole and not _GROUPED[group].fullmatch(whole)) or not (fraction.isdigit() or not fraction):
        raise ValueError("is not a number")
    return Decimal(f"{whole.replace(group, '') or 0}.{fraction or 0}")


def kilowatts(cell: str, unit: str, decimal_comma: bool) -> float:
    """Read a load. Where neither cell nor header has a unit, it is in kW."""
    return float(_sum(cell, POWER_UNITS, unit or "kw", decimal_comma, "a load such as 40, 40 kW or 1.2 MW"))


def duration(cell: str, unit: str, decimal_comma: bool) -> str:
    """Read a length of time, and return it as a model file would write it."""
    if clock := _CLOCK.fullmatch(cell):
        seconds = Decimal(int(clock[1]) * 3_600 + int(clock[2]) * 60 + int(clock[3] or 0))
    else:
        seconds = _sum(cell, TIME_UNITS, unit, decimal_comma, "a length of time such as 15 min or 48h")
    name, size = next(
        (name, size) for name, size in (("h", 3_600), ("min", 60), ("s", 1)) if size == 1 or not seconds % size
    )
    return f"{(seconds / size).normalize():f}{name}"


def _sum(cell: str, units: dict[str, Decimal], default: str, decimal_comma: bool, wanted: str) -> Decimal:
    text, total, position = cell.lower(), Decimal(0), 0
    while position < len(text):
        match = _AMOUNT.match(text, position)
        if match and not match[3] and not default:
            raise ValueError(f"has no unit; write {wanted}, or put the unit in the header")
        if not match or (match[3] or ("" if position else default)) not in units:
            raise ValueError(f"is not {wanted}")
        total += number(match[1], decimal_comma) * Decimal(f"1{match[2] or ''}") * units[match[3] or default]
        position = match.end()
    if total > 10**12:
        raise ValueError(f"is too large for {wanted}")
    return total
