"""Keeps what this release stores, for the tests of every later one: `python scripts/keep_release.py FOLDER`.

Run it once for each version of a format, into a new folder of tests/released/. A kept folder never changes.
"""

import json
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import Any

import whatelse
from whatelse.api.table import to_json
from whatelse.store.embedded import EmbeddedServer
from whatelse.web.accounts import Accounts, Role

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
PASSWORD = "only for the tests"
_FILES = (
    "clinic.yaml",
    "inventory.csv",
    "waterworks.yaml",
    "cooling.xml",
    "sampling/generator.yaml",
    "sampling/levels.yaml",
)
_SECOND_BUILDING = """GEN-2,Diesel generator,,,48h,Annex,
ATS-2,Transfer switch,GRID; GEN-2,,,Annex,
LIFT,Load,ATS-2,10,,Annex,
"""


def fill(workspace: whatelse.Workspace) -> None:
    """Store one of everything, from files that are put in the current folder."""
    for name in _FILES:
        shutil.copy(EXAMPLES / name, ".")
    Path("inventory.csv").write_text(Path("inventory.csv").read_text() + _SECOND_BUILDING)
    workspace.import_files("inventory.csv", name="site")
    workspace.simulate("site", parts=True)
    if workspace.simulate("site", scenario="any_failure", deviations=2, max_steps=20).complete:
        raise RuntimeError("The run that later releases must be able to resume was not cut short")
    workspace.revise("site", "attach", message="On call", type="technician", name="tech", connect={"crew": "GEN-1"})
    workspace.simulate("waterworks.yaml", scenario="outage")
    workspace.simulate("cooling.xml", cutoff=1e-4)
    workspace.sample("generator.yaml", runs=100, keep=2, cutoff=1e-9, absorb="false")
    workspace.sample("levels.yaml", runs=20, keep=1, plain=True, level="coarse")
    _review_the_clinic(workspace)


def _review_the_clinic(workspace: whatelse.Workspace) -> None:
    run, asked = workspace.simulate("clinic.yaml"), "dead-end:generator.start.fails"
    workspace.simulate("clinic", find="unserved_kwh > 100", set={"battery": "1h"})
    workspace.add_stakeholder("clinic", "Plant", "GEN-1A")
    workspace.add_incident("clinic", "Storm", ["utility.fail", "ups.run_flat at 15min"], scenario="outage", note="Wet")
    workspace.criteria("clinic", reproduced=100, reviewed=50, open=1, flagged=1)
    workspace.answer(run, asked, "something is missing", "It may start late", by="Plant")
    workspace.answer(run, "single-outcome:ups.run_flat", "nothing missing")
    workspace.answer(run, "flat:0", "don't know", refer_to="research")
    halves = {"outcome": "generator.start.fails", "into": "fails,starts_late"}
    workspace.revise("clinic", "divide_outcome", message="It may start late", question=asked, **halves)
    edge = {"outcome": "generator.start.starts_late", "prompt": "ups.regain_input", "when": "battery > 0"}
    workspace.revise("clinic", "add_edge", message="A guess", after="1h", priority=1, **edge)
    workspace.undo("clinic")
    workspace.simulate("clinic")
    workspace.search("clinic", {"battery": "1h..8h"}, when="unserved_kwh < 150", hypothesis="battery > 0", samples=6)


def answers(workspace: whatelse.Workspace) -> Any:
    """Return what a workspace says of all that it holds, as JSON data."""
    found: dict[str, Any] = {"search": workspace.stored_search()}
    for model in (latest.model for latest in workspace.models()):
        runs = [workspace.run(run.id) for run in workspace.runs(model)]
        found[model] = {
            "history": workspace.history(model),
            "team": [workspace.stakeholders(model), workspace.answers(model), workspace.incidents(model)],
            "criteria": workspace.criteria(model),
            "runs": [[run, run.timelines(worst=2), run.subsets()[:8]] for run in runs],
        }
    return to_json(found)


def graph(workspace: whatelse.Workspace) -> set[str]:
    """Return each label and relationship in the database with each of its properties, but none that users name."""
    nodes = "MATCH (it) UNWIND labels(it) AS label WITH DISTINCT '(:' + label + ')' AS holder, keys(it) AS keys"
    links = "MATCH ()-[it]->() WITH DISTINCT '[:' + type(it) + ']' AS holder, keys(it) AS keys"
    rows = [row for query in (nodes, links) for row in workspace.cypher(f"{query} RETURN holder, keys")]
    own = """CALL () { MATCH (metric:Metric) RETURN metric.name AS name
        UNION MATCH (search:Search) UNWIND search.variables AS name RETURN name } RETURN name"""
    named = {row["name"] for row in workspace.cypher(own)}
    found = {row["holder"] for row in rows}
    for row in rows:
        keys = {"name", "label"} if row["holder"] == "(:Element)" else set(row["keys"])
        keys -= named if row["holder"] in ("(:Step)", "(:End)", "(:Sample)") else set()
        found |= {f"{row['holder']} {key}" for key in keys if key[0] != "_" and "." not in key}
    return {line for line in found if line[2] != "_"}


def keep(folder: Path) -> None:
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        try:
            with whatelse.connect(home="home", author="modeller") as workspace:
                fill(workspace)
                workspace.backup(folder / "everything.backup")
                (folder / "answers.json").write_text(json.dumps(answers(workspace), separators=(",", ":")) + "\n")
                (folder / "exported.yaml").write_text(workspace.export("site"))
                pinned = folder.parent / "graph.txt"
                lines = {*(pinned.read_text().splitlines() if pinned.exists() else ()), *graph(workspace)}
                pinned.write_text("".join(f"{line}\n" for line in sorted(lines)))
            Accounts(Path("home")).add("administrator", Role.administrator, PASSWORD)
            shutil.copy("home/accounts.json", folder)
        finally:
            EmbeddedServer(Path("home")).stop()


if __name__ == "__main__":
    keep(Path(sys.argv[1]).resolve())
