"""Times the review loop and the backup on a large run: `python benchmarks/team.py`. It works in homes of its own."""

import os
import tempfile
from pathlib import Path

from run import command, model


def timed(work: str, *arguments: object) -> None:
    done = command(*arguments)
    print(f"{work:<48}{done.seconds:6.1f} s{done.megabytes:6.0f} MB", flush=True)


def measure(folder: Path) -> None:
    for buildings, crews, bound in ((20, "shared", ("--deviations", 2)), (200, "own", ())):
        path = model(buildings, crews)
        earlier = command("simulate", path, *bound, "--set", "ups1.battery=60").result
        run = command("simulate", path, *bound).result
        print(f"{buildings} buildings, {crews} crews, {run['steps']:,} steps")
        command("incidents", "add", run["model"], "two", "gen3.start.fails", "gen7.keep_running.trips", "load7")
        command("review")
        timed("  review", "review")
        timed("  a sheet of questions, with examples", "review", "--sheet", folder / "questions.xlsx")
        timed("  looking for an incident", "incidents", "check")
        timed("  comparing two runs", "compare", earlier["run"])
    timed("backup of the four runs", "backup", folder / "backup")
    print(f"  {(folder / 'backup').stat().st_size / 2**20:.1f} MB")
    command("db", "stop")
    os.environ["WHATELSE_HOME"] = str(folder / "restored")
    command("db", "start")
    timed("restore", "restore", folder / "backup")


if __name__ == "__main__":
    os.environ.pop("NEO4J_URI", None)
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["WHATELSE_HOME"] = scratch
        try:
            measure(Path(scratch))
        finally:
            command("db", "stop")
