"""Measures revisions: `python benchmarks/revisions.py [together] [large]`, in a home of its own, which it deletes."""

import multiprocessing
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import whatelse
from whatelse.revisions.merging import ConflictError

PROCESSES, REVISIONS = 8, 25
CLINIC = Path(__file__).parent.parent / "examples/clinic.yaml"


def writer(number: int) -> dict[str, bool]:
    """Make revisions, each from the version last seen. Return, by its reason, whether each was stored."""
    stored = {}
    with whatelse.connect(author=f"writer {number}") as space:
        base = "clinic@1"
        for turn in range(REVISIONS):
            name = f"w{number}_{turn}"
            try:
                if turn % 5 == 4:  # everyone changes this, so these conflict
                    space.revise(base, "change_parameter", message=name, parameter="battery", value=number * 100 + turn)
                elif turn % 2:
                    space.revise(base, "add_outcome", message=name, prompt="GEN-1A.start", name=name, probability=0.001)
                else:
                    space.revise(
                        base, "add_element", message=name, name=name, prompt="p", scheduled_by="utility.fail.lost"
                    )
                stored[name] = True
            except ConflictError:
                stored[name] = False
            base = str(space.history("clinic")[-1])
    return stored


def together(space: whatelse.Workspace, home: Path) -> bool:
    space.import_files(CLINIC)
    began = time.perf_counter()
    with ProcessPoolExecutor(PROCESSES, multiprocessing.get_context("spawn")) as pool:
        made = {name: kept for each in pool.map(writer, range(PROCESSES)) for name, kept in each.items()}
    seconds, stored = time.perf_counter() - began, sorted(name for name in made if made[name])
    history = space.history("clinic")
    for version in history:
        (home / "version.yaml").write_text(space.export(str(version)))
        whatelse.check(home / "version.yaml")
    present = {change.subject.rpartition(".")[2] for change in space.diff("clinic@1", "clinic")}
    lost = [v.message for v in history if v.kind.startswith("add") and v.message not in present]
    whole = stored == sorted(version.message for version in history[1:]) and not lost
    print(
        f"{len(made)} revisions by {PROCESSES} processes in {seconds:.1f} s: {len(stored)} stored, "
        f"{len(made) - len(stored)} refused with a conflict, {'none' if whole else 'SOME'} lost; "
        f"all {len(history)} versions pass the check"
    )
    return whole


def large(space: whatelse.Workspace, home: Path) -> bool:
    rows = ["Tag,Type,Fed From,Load (kW),Building", "GRID,Utility,,,"]
    for n in range(200):
        rows += [f"GEN-{n},Generator,,,B{n}", f"ATS-{n},Transfer switch,GRID; GEN-{n},,B{n}"]
        rows += [f"UPS-{n},UPS,ATS-{n},,B{n}", f"LAB-{n},Load,UPS-{n},40,B{n}", f"HALL-{n},Load,ATS-{n},5,B{n}"]
    (home / "site.csv").write_text("\n".join(rows))
    print(f"Whole commands on {space.import_files(home / 'site.csv').elements:,} elements, median of 3 (target 3 s):")
    slowest = 0.0
    for title, line in {
        "change a parameter": "change-parameter site --parameter GEN-{0}.start_time --value 1min",
        "the same, merged": "change-parameter site@1 --parameter GEN-1{0}.start_time --value 1min",
        "divide an outcome": "divide-outcome site --outcome GEN-2{0}.fail.fails --into a,b",
        "divide an element": "divide-element site --element UPS-3{0} --into a{0},b{0} --states charged",
        "attach a component": "attach site --type ups --name u{0} --fed-from ATS-4{0} --feeds HALL-4{0}",
    }.items():
        runs = [timed("revise", *line.format(n).split(), "-m", title) for n in range(3)]
        wall, cpu = (statistics.median(column) for column in zip(*runs, strict=True))
        print(f"  {title}: {wall:.2f} s ({cpu:.2f} s of the client's CPU)")
        slowest = max(slowest, wall)
    return slowest < 3


def timed(*arguments: str) -> tuple[float, float]:
    began, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, "-m", "whatelse", *arguments], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used


def main() -> None:
    chosen = [each for each in (together, large) if each.__name__ in sys.argv[1:] or not sys.argv[1:]]
    with tempfile.TemporaryDirectory() as home:
        os.environ["WHATELSE_HOME"] = home
        os.environ.pop("NEO4J_URI", None)
        try:
            with whatelse.connect() as space:
                met = [benchmark(space, Path(home)) for benchmark in chosen]
        finally:
            timed("db", "stop")
    sys.exit(not all(met))


if __name__ == "__main__":
    main()
