import pytest
import typer

import samples
from samples import CLINIC
from whatelse.cli.app import app

LOOPING = """whatelse: 1
elements:
  a:
    states: {n: 0}
    prompts:
      begin: {outcomes: {begun: {schedule: [{prompt: a.tick, after: 1}]}}}
      tick: {outcomes: OUTCOMES}
scenarios: {s: {calendar: [{prompt: a.begin}]}}
"""


def test_the_commands_print_the_promised_json(cli, write, name):
    imported = cli.json("import", CLINIC, "--name", name)
    assert imported.items() >= {"model": name, "version": 1, "elements": 3, "warnings": []}.items()
    run = cli.json("simulate", f"{name}@1", "--set", "battery=1h")
    assert (
        run.items() >= {"model": name, "version": 1, "scenario": "outage", "timelines": "2", "complete": True}.items()
    )
    assert run["metrics"] == {"unserved_kwh": {"mean": 140, "min": 0, "max": 280, "expected": pytest.approx(2.8)}}
    assert run["seconds"].keys() == {"explore", "store"}
    (worst,) = cli.json("timelines", run["run"], "--with", "GEN-1A.start.fails", "--without", "ups.regain_input")
    assert (worst["deviations"], worst["metrics"], worst["steps"][-1]["time"]) == (1, {"unserved_kwh": 280}, 3600)
    assert cli.json("subset", run["run"], "GEN-1A") == [
        {"name": "generator", "kind": "element", "label": "GEN-1A", "timelines": "2", "share": 1}
        | {"mean": {"unserved_kwh": 140}, "mean_of_rest": {"unserved_kwh": None}}
    ]
    assert cli.json("review", run["run"])[0].keys() >= {"id", "question", "subject", "value", "text"}
    query = "MATCH (:Run {id: $run})-[:HAS_PART]->()-[:THEN]->+(e:End) WHERE e.unserved_kwh > $x RETURN e.time AS t"
    assert cli.json("cypher", query, "--param", f"run={run['run']}", "--param", "x=100") == [{"t": 28_800}]
    assert cli.json("import", write(cli("export", name).stdout))["version"] == 1
    assert [each["run"] for each in cli.json("runs", name)] == cli.json("delete", run["run"])["deleted"]


@pytest.mark.parametrize(
    ("outcomes", "said"),
    [
        ("{o: {set: {n: 1 / n}}}", ['a.tick.o, set.n: "1 / n" met a division by zero', "a.begin.begun"]),
        ("{o: {schedule: [{prompt: a.tick, after: n - 5}]}}", ['"n - 5" gives a negative delay', "a.begin.begun"]),
        ("{o: {probability: n + 0.7}, p: {probability: n + 0.7}}", ["a.tick: the probabilities add up to 1.4"]),
        ("{o: {schedule: [{prompt: a.tick}]}}", ["a loop at one instant", "a.tick.o -> a.tick.o"]),
        ("{o: {}, p: {schedule: [{prompt: a.tick}]}}", ["a loop at one instant", "a.tick.p"]),
        ("{o: {set: {n: n * n + 2}, schedule: [{prompt: a.tick, after: 1}]}}", ["more than 18 digits"]),
        ("{o: {schedule: [{prompt: a.tock}]}}", ['there is no prompt "a.tock"']),
    ],
)
def test_a_faulty_model_gives_status_2_with_its_line_and_stores_no_run(cli, workspace, write, name, outcomes, said):
    message = cli("simulate", write(LOOPING.replace("OUTCOMES", outcomes)), status=2).stderr
    assert all(text in message for text in [f"{name}.yaml:7: ", *said]), message
    assert not [run for run in workspace.runs() if run.model == name]


def test_a_model_that_never_ends_stops_at_its_limit_with_status_3(cli, write):
    file = write(LOOPING.replace("OUTCOMES", "{o: {schedule: [{prompt: a.tick, after: 1}]}}"))
    run = cli.json("simulate", file, status=3)
    assert (run["complete"], run["timelines"]) == (False, "0")
    assert "may never end (a.tick.o)" in run["stopped"]
    assert "Wrote" in cli("report", run["run"]).stdout


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("simulate", "no-such-model"), 'no model or file "no-such-model"'),
        (("simulate", CLINIC, "--scenario", "outtage"), 'did you mean "outage"'),
        (("simulate", CLINIC, "--set", "battery=long"), "takes a number"),
        (("simulate", CLINIC, "--deviations", "-1"), "--deviations"),
        (("review", "run-0"), 'no run "run-0"'),
        (("check", "missing.yaml"), "missing.yaml: there is no such file"),
    ],
)
def test_a_wrong_call_gives_status_2(cli, arguments, said):
    assert said in cli(*arguments, status=2).stderr


def test_a_table_with_no_rows_is_a_sentence(cli, name):
    cli("import", CLINIC, "--name", name)
    assert cli("incidents", "list", name).stdout == "No incidents.\n"


def test_a_server_that_does_not_answer_gives_status_1(cli):
    import socket

    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        uri = f"bolt://127.0.0.1:{closed.getsockname()[1]}"
        assert "does not answer" in cli("models", status=1, NEO4J_URI=uri, NEO4J_PASSWORD="x").stderr


def test_other_clients_connect_with_the_printed_variables(cli, workspace, tmp_path):
    from py2neo import Graph

    run, variables = workspace.simulate(CLINIC), cli.json("db", "env")
    graph = Graph(variables["NEO4J_URI"], auth=(variables["NEO4J_USERNAME"], variables["NEO4J_PASSWORD"]))
    assert graph.evaluate("MATCH (run:Run {id: $id}) RETURN run.scenario", id=run.id) == "outage"
    assert cli.json("timelines", run.id, WHATELSE_HOME=str(tmp_path / "unused"), **variables)[0]["id"] == "3.1"
    assert not (tmp_path / "unused").exists()


def test_outcomes_are_ruled_out_and_in_by_pattern(workspace, write):
    file = write(samples.campus(2, shared=False))
    deviating = ["gen*.start.fails", "*.trips", "ats?.transfer.sticks"]
    assert workspace.simulate(file, disable=deviating).count == 1
    assert workspace.simulate(file, disable=deviating, enable=["gen1", "ats1"]).count == 29


def test_find_tells_the_timeline_and_a_cutoff_what_it_left_out(cli):
    assert "GEN-1A fails" in cli("simulate", CLINIC, "--find", "unserved_kwh > 100").stdout
    run = cli.json("simulate", CLINIC, "--cutoff", "0.05")
    assert (run["timelines"], run["left_out"]) == ("1", pytest.approx(0.01))
    assert "expected" not in run["metrics"]["unserved_kwh"]


def test_the_first_help_fits_a_screen_and_names_every_command(cli):
    lines = cli("--help").stdout.splitlines()
    assert len(lines) < 24
    assert max(map(len, lines)) < 80
    named = [word for line in lines[4:-1] for word in (line.split()[:1] if line[:1] == " " else line.split()[1:])]
    assert sorted(word.strip(",") for word in named) == sorted(typer.main.get_command(app).commands)


def test_compare_alone_takes_the_run_before_and_a_bare_number_is_said_to_be_seconds(cli, workspace, name):
    workspace.import_files(CLINIC, name=name)
    first = workspace.simulate(name)
    assert "8 is taken as seconds" in cli("simulate", name, "--set", "battery=8").stderr
    assert cli.json("compare")["before"]["run"] == first.id
