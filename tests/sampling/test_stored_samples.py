"""A sample is stored like any run."""

import pytest

from samples import ROOT
from whatelse import InputError


@pytest.fixture
def file(write, name):
    def copy(example):
        lines = (ROOT / f"examples/sampling/{example}.yaml").read_text().splitlines()
        return write("\n".join(line for line in lines if not line.startswith("name:")))

    return copy


@pytest.mark.parametrize("example", ["generator", "levels"])
def test_stored_timelines_replay_with_their_drawn_delays_and_levels(workspace, file, tmp_path, example):
    run = workspace.run(workspace.sample(file(example), runs=300, seed=3, keep=12).id)
    assert (run.sampled, run.seed, run.count) == (300, 3, 12)
    stored = run.timelines(worst=20)
    assert len({tuple((step.time, step.outcome) for step in timeline.steps) for timeline in stored}) == 12
    assert [run.timeline(timeline.id) for timeline in stored] == list(stored)
    paths = "MATCH p = (:Run {id: $run})-[:HAS_PART]->()-[:THEN]->+(:End) RETURN count(p) AS n"
    assert workspace.cypher(paths, {"run": run.id})[0]["n"] == run.subset("generator").timelines == 12
    assert "sample of 300 timelines" in run.report(tmp_path / "report.html").read_text()
    workspace.delete_run(run.id)
    with pytest.raises(InputError, match="there is no run"):
        workspace.run(run.id)


def test_the_command_prints_intervals_and_its_suggestions_join_the_review(workspace, cli, file):
    facts = cli.json("sample", file("feeds"), "--runs", 500, "--seed", 1)
    assert list(facts["metrics"]["unserved_kwh"]) == ["expected", "low", "high"]
    assert facts["end_states"]["dark"]["expected"] == pytest.approx(5.584e-7, rel=0.2)
    run = workspace.run(facts["run"])
    assert run.metrics["unserved_kwh"].expected == facts["metrics"]["unserved_kwh"]["expected"]
    assert "generator.keep_running.trips" in [each.subject for each in run.review() if each.question == "unplanned"]


def test_a_model_with_no_plan_shows_a_derived_one(workspace, file):
    found = workspace.plan(file("generator"))
    assert found.derived
    assert ("generator.break_down.stops",) in [scenario.outcomes for scenario in found.scenarios]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"runs": 1}, "--runs takes a whole number"),
        ({"seed": -1}, "--seed takes a whole number"),
        ({"cutoff": 2}, "--cutoff takes a probability"),
        ({"absorb": "hall.power"}, 'did you mean "powered"'),
        ({"level": "fine"}, "has none"),
    ],
)
def test_wrong_options_are_refused(workspace, file, options, message):
    with pytest.raises(InputError, match=message):
        workspace.sample(file("feeds"), **options)
