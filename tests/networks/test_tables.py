"""Networks that come as tables, and the rescue case."""

import runpy
import sys

import pytest

import whatelse
from samples import ROOT
from whatelse.api import allowing

MAPPING = """
name: {name}
networks:
  water:
    nodes: {{file: nodes.csv, id: ID, balance: Net}}
    edges: {{file: pipes.csv, id: ID, from: A, to: B, capacity: Size}}
"""


@pytest.fixture
def tables(write, name):
    def files(nodes="ID,Net\n1,10\n2,-7.5\n", pipes="ID,A,B,Size\n1,2,1,6.5\n"):
        return [write(nodes, "nodes.csv"), write(pipes, "pipes.csv")], write(MAPPING.format(name=name), "mapping.yaml")

    return files


def test_tables_read_the_same_however_they_were_saved(workspace, tables, name):
    files, mapping = tables("Nodes\n id ;NET\n1;10\n2;-7,5\n", "\ufeffID\tA\tB\tSize\n1\t2.0\t1\t6.5\n")
    workspace.import_files(*files, mapping=mapping)
    assert [each.flow for each in workspace.flows(name)] == [6.5, -6.5, -6.5]


@pytest.mark.parametrize(
    ("pipes", "message"),
    [
        ("ID,A,B,Size\n1,2,3,6\n", 'pipes.csv:2: water has no node "3"'),
        ("ID,A,B,Size\n1,2,1,big\n", 'pipes.csv:2: the capacity "big" is not a number'),
        ("ID,A,B,Size\n1,2,1,6\n1,1,2,6\n", 'pipes.csv:3: the id "1" is there already'),
        ("ID,A,B,Size\n1,2,1,6\nTotal,,,6\n", "pipes.csv:3: this row is a total"),
        ("ID,A,B,Sizes\n1,2,1,6\n", 'pipes.csv:1: the column "Size" is missing; did you mean "Sizes"'),
    ],
)
def test_a_fault_in_a_table_is_named_with_its_line(tables, pipes, message):
    files, mapping = tables(pipes=pipes)
    with pytest.raises(whatelse.InputError, match=message):
        whatelse.check(*files, mapping=mapping)


def test_a_mapping_reads_only_the_files_that_were_given(tables):
    files, mapping = tables()
    with pytest.raises(whatelse.InputError, match="is not among the files"):
        whatelse.check(files[0], mapping=mapping)


def test_calls_for_rescue_take_time_and_are_lost_with_the_dispatchers_router(workspace, write, monkeypatch, tmp_path):
    monkeypatch.setenv("WHATELSE_FEDERATES", str(tmp_path / "federates.yaml"))
    allowing.allow("packets", None, [sys.executable, str(ROOT / "examples/rescue/packets.py")])
    data = runpy.run_path(str(ROOT / "examples/rescue/rescue.py"))["model"](10, 0)
    calm = data["scenarios"]["reference"]
    down = {"prompt": "internet.change", "priority": 1, "with": {"thing": "router_0", "key": "works", "value": False}}
    data["scenarios"] = {"calm": calm, "cut": calm | {"calendar": [*calm["calendar"], down], "until": "1h"}}
    path = write(data)
    steps = workspace.simulate(path, scenario="calm").timeline("0").steps
    heard = [step.time for step in steps if step.outcome == "dispatcher.receive.forwards"]
    assert heard[:3] == [0, 0, 0.013]  # two are at its own router; a hop is 8 ms to send and 5 ms on the way
    assert workspace.simulate(path, scenario="cut").metrics["dead"].mean == pytest.approx(0.3)
