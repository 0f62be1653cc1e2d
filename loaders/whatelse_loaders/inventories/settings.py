"""Lets a column set the parameter that its header names, on each asset whose type has that parameter."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from whatelse.errors import some
from whatelse.model.values import Value, plain
from whatelse_loaders import quantities
from whatelse_loaders.inventories import headers
from whatelse_loaders.inventories.entries import Setting
from whatelse_loaders.inventories.notes import Notes, Spot
from whatelse_loaders.inventories.register import Listed

_TRUTH = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(("no", "n", "false", "0"), False)
_AMOUNT = re.compile(r"(-?)([0-9.,' ]*[0-9])(e[-+]?[0-9]{1,2})? ?(.*)", re.IGNORECASE)
_WHICH_DO = {"runtime": ", such as ups, tank or cooled_room", "start_time": ", such as generator"}
_A_TIME = re.compile("how long|until|the clock")  # for a default of 0, which has no unit to go by
_UNIT = re.compile(r"[(\[](.*?)[)\]]|[ _](k?wh?|mwh?|kva|%)$", re.IGNORECASE)


def apply(listed: Sequence[Listed], notes: Notes) -> None:
    """Set the parameters, and say for whom each column was used and for whom it was not."""
    told: dict[str, list[Listed]] = defaultdict(list)
    for each in listed:
        entry, offered = each.entry, each.type.template.get("parameters", {})
        if entry.parameters.get("load") == 0 and each.type.role != "consumer":
            del entry.parameters["load"]  # many a sheet has 0 for "none"
        for key in entry.parameters.keys() - offered.keys() - {"load"}:
            if plain(entry.parameters[key]):
                advice = f"--type can give them one that does{_WHICH_DO.get(key, '')}"
                told[f"These have a {key}, which their type does not use ({advice})"].append(each)
        for key, setting in entry.settings.items():
            header = setting.column.header
            if key not in offered:
                told[f'"{header}" is only kept as a property of these, whose type has no {key}'].append(each)
                continue
            try:
                entry.parameters[key] = _value(
                    setting, offered[key]["value"], offered[key].get("means", ""), entry.spot
                )
                told[f'"{header}" sets {key} ({offered[key].get("means", "a parameter")}) of'].append(each)
            except ValueError as error:
                told[f'"{header}" does not set {key}, since the cell {error}, for'].append(each)
    for message, about in told.items():
        notes.assume(about[0].entry.spot, f"{message}: {some([each.entry.id for each in about])}")


def _value(setting: Setting, default: Value, means: str, spot: Spot) -> Value:
    """Read a cell as the kind of value that the default is."""
    cell, column, figures = setting
    if isinstance(default, bool):
        if cell.lower() not in _TRUTH:
            raise ValueError("is not yes or no")
        return _TRUTH[cell.lower()]
    if isinstance(default, str) and plain(default) == default:
        return str(cell)
    if isinstance(default, str) or _A_TIME.match(means):
        return figures.read(
            quantities.duration, cell, replace(column, unit=headers.unit(column.header, "runtime")), spot
        )
    said = _UNIT.search(column.header)
    column = replace(column, unit=(said[1] or said[2] or "").strip() if said else "")
    amount, unit = figures.read(_amount, cell, column, spot)
    chance = bool(re.search(r"\b(chance|share|probability)\b", means))
    if unit == "%" and chance:
        amount /= 100
    elif unit and not re.search(rf"(?<!\w){re.escape(unit)}(?!\w)", means, re.IGNORECASE):
        raise ValueError(f"is in {unit}, which is not the parameter's unit")
    if chance and not 0 <= amount <= 1:
        raise ValueError("is not from 0 to 1, or from 0% to 100%")
    return int(amount) if amount.is_integer() and abs(amount) < 2**53 else amount


def _amount(cell: str, unit: str, decimal_comma: bool) -> tuple[float, str]:
    if not (match := _AMOUNT.fullmatch(cell[:60])):
        raise ValueError("is not a number")
    return float(f"{match[1]}{quantities.number(match[2], decimal_comma):f}{match[3] or ''}"), match[4] or unit
