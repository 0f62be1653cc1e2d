#!/usr/bin/env python3
"""Time `whatelse explain`, `risk` and `report` on the campus with own crews, as a user runs them.

explain.py [BUILDINGS]    200 by default; the target for explain is 10 s
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from campus import campus


def timed(*arguments: str) -> Any:
    """Run a command, print its wall and CPU time (the database's is not in it), and return its JSON."""
    began, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([sys.executable, "-m", "whatelse", *arguments, "--json"], stdout=subprocess.PIPE, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    print(f"{time.perf_counter() - began:6.1f} s wall {cpu:6.1f} s CPU  whatelse {' '.join(arguments)}")
    return json.loads(done.stdout)


def main(buildings: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder, "campus.json")
        model.write_text(json.dumps(campus(buildings, shared=False) | {"name": f"explain_benchmark_{buildings}"}))
        run = timed("simulate", str(model))["run"]
        found = timed("explain", run, "--when", "unserved_kwh > 0")
        print(f"{len(found['cut_sets']):,} cut sets, {len(found['points_of_no_return']):,} points of no return")
        print(timed("risk", run, "--when", "unserved_kwh > 500")["end_states"][0]["text"])
        timed("report", run, "-o", str(Path(folder, "report.html")))
        print(f"The run is kept as {run}.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
