"""Feeds damaged files to a parser: `python scripts/fuzz.py model|expression|table|open-psa [SECONDS [SEED]]`.

Whatever arrives must be read, or refused with an InputError, within a few seconds and 2 GB. Each other kind of
result is printed once, and its input kept in a folder that is named at the end.
"""

import random
import re
import resource
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from whatelse import InputError, LimitError
from whatelse.api.files import load
from whatelse.api.options import Changes, setup_of
from whatelse.engine.explore import Plan, explore
from whatelse.engine.limits import Limits
from whatelse.model.data import to_data
from whatelse.model.writing import to_yaml

ROOT = Path(__file__).parent.parent
SECONDS_FOR_ONE, MEMORY = 10, 2 * 2**30
WORDS = """0 -1 1e308 1e-320 99999999999999999999 .nan .inf true null ~ [] {} [[ ]] , : - ' " # & * ! | > ; < = . ..
$fed 1h..3h 0s 5min now if else not and or min( ) / // % + é 名 \\ \\u0000 &a *a <<: n/a Total <!-- ]]> &amp; /> </"""
PIECES = [*WORDS.split(), "\n", "\t", "\r", "\0", "\ufeff", "\u2028", "  ", "x" * 3_000]
OPERANDS = ["0", "1", "-2.5", "1e99", "9" * 18, "now", "on_battery", "battery", "'a'", "''", "true", "utility.up"]
FORMS = [
    *(f"({{}} {operator} {{}})" for operator in (*"+-*/%<", "//", "==", "and", "or")),
    *("-{}", "not {}", "({} if {} else {})", "min({}, {})", "abs({})", "round({})", "round({}, {})", "days({})"),
]


def damaged(text: str, chance: random.Random) -> str:
    """Return text with a few of its words or lines dropped, repeated, swapped or replaced."""
    for _ in range(chance.choice([1, 1, 2, 4])):
        parts = text.splitlines(keepends=True) if chance.random() < 0.25 else re.findall(r"[\w.]+|\W", text)
        if parts:
            place, other = chance.randrange(len(parts)), chance.choice(parts)
            parts[place] = chance.choice(["", other, other, parts[place] * 2, *chance.choices(PIECES, k=2)])
        text = "".join(parts)
    return text


def expression(chance: random.Random, depth: int = 4) -> str:
    if not depth or chance.random() < 0.2:
        return chance.choice(OPERANDS)
    return chance.choice(FORMS).format(*(expression(chance, depth - 1) for _ in range(3)))


def with_expression(text: str, chance: random.Random) -> str:
    written = damaged(expression(chance), chance) if chance.random() < 0.3 else expression(chance)
    spot = chance.choice(["battery,", "on_battery}", "0 if ups.supplying else 40", "0.01", "false}}"])
    return text.replace(spot, to_yaml({"": written})[4:-1] + spot[len(spot.rstrip(",}")) :], 1)


def try_file(path: Path) -> None:
    with suppress(InputError, LimitError):
        model = load([path]).model
        exported = path.with_name("exported.yaml")
        exported.write_text(to_yaml(to_data(model)), encoding="utf-8")
        try:
            assert to_data(load([exported]).model) == to_data(model), "the export reads as another model"
        except InputError as error:
            raise AssertionError("the export is refused") from error
        for scenario in list(model.scenarios)[:2]:
            explore(setup_of(model, scenario, Changes()), Plan(limits=Limits(steps=2_000)))


def too_slow(*_: object) -> None:
    raise TimeoutError


TARGETS: dict[str, tuple[list[str], Callable[[str, random.Random], str]]] = {
    "model": (["examples/*.yaml", "tests/cases/*.yaml", "tests/cases/random_1.json"], damaged),
    "expression": (["examples/clinic.yaml"], with_expression),
    "table": (["examples/*.csv", "loaders/whatelse_loaders/*.csv"], damaged),
    "open-psa": (["examples/*.xml", "tests/**/*.xml"], damaged),
}


def main(target: str, seconds: str = "600", seed: str = "0") -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    signal.signal(signal.SIGVTALRM, too_slow)
    patterns, change = TARGETS[target]
    files = [file for pattern in patterns for file in sorted(ROOT.glob(pattern))]
    chance, folder, began = random.Random(seed), Path(tempfile.mkdtemp(prefix="fuzz-")), time.monotonic()
    tries, findings = 0, set()
    while time.monotonic() < began + float(seconds):
        file, tries = chance.choice(files), tries + 1
        path = folder / f"input{file.suffix}"
        path.write_bytes(change(file.read_text(encoding="utf-8"), chance).encode())
        signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS_FOR_ONE)
        try:
            try_file(path)
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            if (kind := (type(error), frame.filename, frame.lineno)) not in findings:
                findings.add(kind)
                kept = path.rename(path.with_stem(f"finding-{len(findings)}"))
                print(f"{kept.name}: {error!r:.200} at {Path(frame.filename).name}:{frame.lineno}", flush=True)
    print(f"{target}: {tries:,} inputs, {len(findings)} findings, in {folder}")
    sys.exit(bool(findings))


if __name__ == "__main__":
    main(*sys.argv[1:])
