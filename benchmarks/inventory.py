"""Measures how the time and memory of an import grow with the rows: `python benchmarks/inventory.py [ROWS...]`.

It works in a home of its own, which it deletes afterwards. With `--check` it only reads, and needs no database.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

from whatelse_loaders.tables import MOST_ROWS


def rows() -> Iterator[str]:
    """Yield a site without end, in buildings of 100 assets: a generator, a switch, a UPS, boards and loads."""
    yield "Tag,Type,Fed From,Load (kW),Runtime,Building,Criticality"
    yield "GRID,Utility,,,,,"
    for b in count(1):
        yield f"GEN-{b},Diesel generator,,,48h,B{b},"
        yield f"ATS-{b},Transfer switch,GRID; GEN-{b},,,B{b},"
        yield f"UPS-{b},UPS,ATS-{b},,15 min,B{b},"
        yield from (f"DB-{b}-{n},Switchboard,{'ATS' if n else 'UPS'}-{b},,,B{b}," for n in range(7))
        yield from (
            f"L-{b}-{n},Load,DB-{b}-{n % 7},{n + 0.5},,B{b},{'normal' if n % 7 else 'critical'}" for n in range(90)
        )


def measure(*arguments: object) -> tuple[int, str]:
    """Run a command. Return its exit status, and its time and peak memory, which leave out the database's."""
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-m", "whatelse", *map(str, arguments)], stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    seconds, cpu = time.perf_counter() - began, usage.ru_utime + usage.ru_stime
    return os.waitstatus_to_exitcode(status), f"{seconds:.1f} s ({cpu:.1f} s of CPU), {usage.ru_maxrss / 1024:,.0f} MB"


def main(arguments: list[str]) -> None:
    command = "check" if "--check" in arguments else "import"
    sizes = [int(text) for text in arguments if text.isdigit()] or [10_000, 100_000]
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WHATELSE_HOME"] = str(Path(folder) / "home")
        os.environ.pop("NEO4J_URI", None)
        try:
            if command == "import":
                measure("db", "start")
            for size in (*sizes, MOST_ROWS + 1):
                file = Path(folder) / f"site_{size}.csv"
                file.write_text("\n".join(islice(rows(), size + 1)))
                status, figures = measure(command, file)
                if status != (2 if size > MOST_ROWS else 0):
                    sys.exit(f"{command} of {size:,} rows ended with status {status}")
                print(f"{command} of {size:,} rows{', refused' if status else ''}: {figures}", flush=True)
        finally:
            if command == "import":
                measure("db", "stop")


if __name__ == "__main__":
    main(sys.argv[1:])
