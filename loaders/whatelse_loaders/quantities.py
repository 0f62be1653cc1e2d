"""Reads loads and lengths of time from cells, with their units."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from whatelse.model.values import milliseconds

POWER_UNITS = {
    name: Decimal(kilowatts)
    for kilowatts, names in {
        "0.001": "w watt watts va",
        "1": "kw kwe kilowatt kilowatts kva",
        "1000": "mw mwe megawatt megawatts mva",
    }.items()
    for name in names.split()
}
TIME_UNITS = {
    name: Decimal(seconds)
    for seconds, names in {
        1: "s sec secs second seconds",
        60: "m min mins minute minutes",
        3_600: "h hr hrs hour hours",
        86_400: "d day days",
        604_800: "wk week weeks",
    }.items()
    for name in names.split()
}
_NOTHING = {"", "-", "--", "\u2013", "\u2014", "n/a", "#n/a", "n.a.", "na", "none", "null", "nan", "tbd", "tbc", "?"}
_NOTHING |= {"---", "n.a", "n/a.", "nil", "unknown", "not applicable", "(none)", "<na>", "(blank)"}
_AMOUNT = re.compile(r"\s*([0-9][0-9.,'\u2019 ]{0,30}|[.,][0-9]{1,30})(e[-+]?[0-9]{1,2})?\s*([a-z]*)\.?(?:,| and)?")
_FIGURE = re.compile(r"[0-9][0-9.,]*[0-9]")
_RANGE = re.compile(r" ?(?:\.\.|(?<![0-9]e)-|\u2013| to ) ?", re.IGNORECASE)
_CLOCK = re.compile(r"([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9]))?")
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(\{mark}[0-9]{{3}})+") for mark in ",."}


def is_nothing(cell: str) -> bool:
    """Whether a cell is empty, or says so."""
    return cell.lower() in _NOTHING


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the marks that are surely decimal ones somewhere in these cells: 2,5 shows it, and 1,200 does not."""
    marks = set()
    for text in {figure for cell in set(cells) for figure in _FIGURE.findall(cell) if not figure.isdigit()}:
        last = max(".,", key=text.rfind)
        if not _GROUPED[last].fullmatch(text):
            marks.add(last)
        elif text.count(last) > 1:
            marks.add("." if last == "," else ",")
    return marks


def could_be_either(cell: str) -> str | None:
    """Return a figure in a cell whose mark could be a decimal one or could group thousands, such as 1,200."""
    figures = (text for text in _FIGURE.findall(cell) if text.count(",") + text.count(".") == 1)
    return next((text for text in figures if any(each.fullmatch(text) for each in _GROUPED.values())), None)


def number(text: str, decimal_comma: bool) -> Decimal:
    """Read 1,200.5 or 1.200,5 or 1 200. `decimal_comma` settles only what could be either, such as 1,200."""
    digits = text.replace(" ", "").replace("'", "").replace("\u2019", "")
    if not re.fullmatch(r"[0-9.,]*[0-9][0-9.,]*", digits) or re.search(r"[0-9] +(?![0-9]{3}(?![0-9]))[0-9]", text):
        raise ValueError("is not a number")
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
        seconds /= 60 if TIME_UNITS.get(unit) == 60 and not clock[3] else 1
    else:
        seconds = _sum(cell, TIME_UNITS, unit, decimal_comma, "a length of time such as 15 min or 48h")
    name, size = next(
        (name, size) for name, size in (("h", 3_600), ("min", 60), ("s", 1)) if size == 1 or not seconds % size
    )
    return f"{(seconds / size).normalize():f}{name}"


def duration_or_range(cell: str, unit: str, decimal_comma: bool) -> str:
    """Read a length of time, or a range such as 2-4 h or 30 min to 2h."""
    if len(ends := _RANGE.split(cell)) != 2 or not all(ends):
        return duration(cell, unit, decimal_comma)
    shared = re.findall(r"[a-z]+", ends[1].lower())
    least = duration(ends[0], shared[0] if shared else unit, decimal_comma)
    most = duration(ends[1], unit, decimal_comma)
    if milliseconds(least) > milliseconds(most):
        raise ValueError("is a range that ends before it begins")
    return least if least == most else f"{least}..{most}"


def is_clock(cell: str) -> bool:
    """Whether a cell is a time such as 1:30, which could be hours or minutes."""
    return bool(_CLOCK.fullmatch(cell)) and cell.count(":") == 1


def _sum(cell: str, units: dict[str, Decimal], default: str, decimal_comma: bool, wanted: str) -> Decimal:
    text, total, position = unicodedata.normalize("NFKC", cell).lower(), Decimal(0), 0
    if text == "0":
        return total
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
