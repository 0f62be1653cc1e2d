"""The short form of a duration that is known only as a range: `1h..3h` becomes a fast and a slow outcome."""

import re
from collections.abc import Callable, Iterator, Mapping
from copy import deepcopy
from itertools import product

from whatelse.errors import Place, Problem
from whatelse.library.following import add_to
from whatelse.library.reading import Read, Reader, effects_of, label_of, operand
from whatelse.model.data import Data
from whatelse.model.definition import place_of
from whatelse.model.shapes import problem, quote
from whatelse.model.values import Value, plain

MOST_IN_AN_OUTCOME = 4
_ENDS = ("fast", "slow")
_END = r"([0-9]{1,15}(?:\.[0-9]+)?) ?([dhms][a-z]*)?"
_RANGE = re.compile(rf"\s*(?=.*[dhms]){_END} *\.\. *{_END}\s*")  # with no unit at all, it is plain text

Ends = tuple[Value, Value]
Source = Read | int
"""A parameter that holds a range, or the position of one that is written out in an outcome."""


def expand(data: Data, problems: list[Problem]) -> None:
    """Split each parameter that is a range into its two ends, and each outcome that uses a range into two."""
    ranged: set[Read] = set()
    for owner, holder in (("", data), *data["elements"].items()):
        for name, value in list(holder.get("parameters", {}).items()):
            place = (*(("elements", owner) if owner else ()), "parameters", name)
            if ends := _ends(value, place, problems):
                add_to(holder, "parameters", dict(zip(_named(name), ends, strict=True)), place, problems)
                ranged.add(Read(owner, name, False))
    renamed: dict[str, list[str]] = {}
    for owner, element in data["elements"].items():
        for name, prompt in element.get("prompts", {}).items():
            reader = Reader(data, owner, prompt.get("takes", ()))
            renamed |= _split_all(reader, f"{owner}.{name}", prompt, ranged, problems)
    for name, scenario in data.get("scenarios", {}).items():
        _in_scenario(Reader(data), ("scenarios", name), scenario, ranged, renamed, problems)
    for owner, name, _ in ranged:
        del (data["elements"][owner] if owner else data)["parameters"][name]


def _named(name: str) -> list[str]:
    return [f"{name}_{end}" for end in _ENDS]


def _is_range(value: object) -> bool:
    return isinstance(value, str) and ".." in value and bool(_RANGE.fullmatch(value))


def _ends(value: object, place: Place, problems: list[Problem]) -> Ends | None:
    """Return the two ends of a range. In `1..3h` the first takes its unit from the second."""
    if not _is_range(value) or not (match := _RANGE.fullmatch(str(value))):
        return None
    ends = [f"{number}{unit or match[4] or ''}" for number, unit in (match.group(1, 2), match.group(3, 4))]
    short, long = map(plain, ends)
    if isinstance(short, str) or isinstance(long, str) or short > long:
        advice = "write the shorter duration first, and use the units ms, s, min, h and d, as in 30min..2h"
        problems.append(problem(place, f"{quote(value)} is not a range; {advice}"))
        return 0, 0
    return ends[0], ends[1]


def _sources(reader: Reader, outcome: Data, ranged: set[Read]) -> Iterator[Source]:
    for position, (holder, key) in enumerate(effects_of(outcome)):
        if _is_range(holder[key]):
            yield position
        elif ranged:
            yield from (read for read in reader.reads(holder[key]) if read in ranged)


def _split_all(
    reader: Reader, name: str, prompt: Data, ranged: set[Read], problems: list[Problem]
) -> dict[str, list[str]]:
    """Split a prompt's outcomes, and return the full names of those that each has become."""
    written, split = prompt.get("outcomes", {}), {}
    for key, outcome in written.items():
        tests = [outcome.get("when"), outcome.get("probability")] if ranged else []
        tests += [edge.get("when") for edge in outcome.get("schedule", ())] if ranged else []
        if read := next((r for test in tests if test for r in reader.reads(test) if r in ranged), None):
            message = f'"{read.name}" is a range, which can give a delay or a value, but no condition or probability'
            problems.append(problem(place_of(f"{name}.{key}"), message))
        if len(sources := list(dict.fromkeys(_sources(reader, outcome, ranged)))) > MOST_IN_AN_OUTCOME:
            message = f"it uses {len(sources)} ranges, and the most is {MOST_IN_AN_OUTCOME}; move some to other prompts"
            problems.append(problem(place_of(f"{name}.{key}"), message))
        elif sources:
            split[key] = dict(_split(reader, f"{name}.{key}", written, sources, problems))
            if clash := written.keys() & split[key].keys():
                problems.append(problem(place_of(f"{name}.{min(clash)}"), f"{key} has a range, and needs this name"))
    if split:
        prompt["outcomes"] = {k: o for key in written for k, o in split.get(key, {key: written[key]}).items()}
    return {f"{name}.{key}": [f"{name}.{new}" for new in outcomes] for key, outcomes in split.items()}


def _split(
    reader: Reader, name: str, outcomes: Data, sources: list[Source], problems: list[Problem]
) -> Iterator[tuple[str, Data]]:
    key = name.rpartition(".")[2]
    outcome, count = outcomes[key], 2 ** len(sources)
    chance = _chance(outcome, [other for each, other in outcomes.items() if each != key])
    for ends in product(_ENDS, repeat=len(sources)):
        chosen, copy = dict(zip(sources, ends, strict=True)), deepcopy(outcome)
        for position, (holder, effect) in enumerate(effects_of(copy)):
            if both := _ends(holder[effect], place_of(name), problems):
                holder[effect] = both[_ENDS.index(chosen[position])]
            else:
                holder[effect] = reader.rewritten(holder[effect], _to_ends(chosen, reader.element))
        # The first keeps the part of the outcome that takes the rest.
        if "probability" in outcome or "slow" in ends:
            copy["probability"] = f"{operand(chance)} / {count}" if isinstance(chance, str) else chance / count
        yield "_".join((key, *ends)), copy | {"says": _says(reader, name, outcome, chosen)}


def _to_ends(chosen: Mapping[Source, str], own: str) -> Callable[[Read], str | None]:
    def end_of(read: Read) -> str | None:
        owner = "" if read.element in ("", own) else f"{read.element}."
        return f"{owner}{read.name}_{chosen[read]}" if read in chosen else None

    return end_of


def _chance(outcome: Data, others: list[Data]) -> Value:
    """Return the chance of an outcome where it is possible: its own, what the others leave, or 1 if it is alone."""
    if "probability" in outcome:
        if any("when" not in other or other["when"] == outcome.get("when") for other in others):
            return plain(outcome["probability"])
        rivals = " or ".join(operand(other["when"]) for other in others)
        return f"{operand(outcome['probability'])} if {rivals} else 1" if rivals else 1
    taken = [
        f"({operand(other['probability'])} if {operand(other['when'])} else 0)"
        if "when" in other
        else operand(other["probability"])
        for other in others
        if "probability" in other
    ]
    return " - ".join(("1", *taken)) if taken else 1


def _says(reader: Reader, name: str, outcome: Data, chosen: Mapping[Source, str]) -> str:
    owner, prompt, key = name.split(".")
    lengths = {"fast": "short", "slow": "long"}
    notes = ", ".join(
        f"{lengths[end]} {'delay' if isinstance(source, int) else source.name.replace('_', ' ')}"
        for source, end in chosen.items()
    )
    if "says" not in outcome and reader.data["elements"][owner]["prompts"][prompt].get("quiet"):
        return f"{label_of(reader.data, owner)} has a {notes}"
    return f"{outcome.get('says', key.replace('_', ' '))} ({notes})"


def _in_scenario(
    reader: Reader,
    place: Place,
    scenario: Data,
    ranged: set[Read],
    renamed: Mapping[str, list[str]],
    problems: list[Problem],
) -> None:
    for key in scenario.keys() & {"stop_on", "disable"}:
        scenario[key] = [new for outcome in scenario[key] for new in renamed.get(outcome, [outcome])]
    for name, value in list(scenario.get("parameters", {}).items()):
        ends = _ends(value, (*place, "parameters", name), problems)
        if reader.resolve(name) in ranged:
            del scenario["parameters"][name]
            scenario["parameters"] |= zip(_named(name), ends or (value, value), strict=True)
        elif ends:
            message = "a scenario can give a range only to a parameter that has one; write a range where it is declared"
            problems.append(problem((*place, "parameters", name), message))
