import random
import runpy

import numpy
import pandas
import pytest

from samples import CLINIC, ROOT
from whatelse import InputError
from whatelse.causes.claims import Claim
from whatelse.causes.factors import Factor
from whatelse.causes.resampling import random_sampling, uniform_divide


def table(count, seed=0):
    chance = random.Random(seed)
    rows = [{name: chance.random() for name in "abc"} for _ in range(count)]
    rows = [row | {"m": 1 - 4 * (row["a"] - row["b"]) ** 2 + chance.gauss(0, 0.1)} for row in rows]
    return [row | {"y": row["m"] + 2 * row["c"] + chance.gauss(0, 0.1)} for row in rows]


def test_resampling_turns_a_crowded_sample_into_an_even_one():
    chance = numpy.random.default_rng(0)
    positions = numpy.vstack([chance.random((200, 2)), 0.9 + 0.1 * chance.random((800, 2))])
    buckets = uniform_divide(positions, [Factor("a"), Factor("b")])
    assert len(buckets) > 20
    assert sorted(numpy.concatenate(buckets)) == list(range(1_000))
    drawn = numpy.concatenate([random_sampling(buckets, chance) for _ in range(50)])
    assert positions[drawn].mean(axis=0) == pytest.approx([0.5, 0.5], abs=0.04)


def test_a_sample_is_nearer_to_a_condition_the_less_it_misses_it_by():
    claim = Claim("x > 10 and not (y != 0 and 1 / y > 3)", "condition")
    near, far, met = (claim.distance({"x": x, "y": 0}) for x in (9, 2, 11))
    assert met == 0 < near < far


def test_a_search_finds_a_narrow_condition_stores_its_samples_and_judges_a_hypothesis(workspace):
    opened = {"battery": "10min..8h", "generator.start.fails": None}
    condition = "1 < unserved_kwh.max < 7"
    found = workspace.search(CLINIC, opened, when=condition, hypothesis="battery > hours(7.8)", samples=140)
    assert (found.verdict, found.meeting > 2) == ("passes", True)
    assert found.example["unserved_kwh.max"] == pytest.approx(40 * (8 - found.example["battery"] / 3600), abs=1e-3)
    assert workspace.stored_search(found.id) == found
    query = "MATCH (:Version)-[:HAS_SEARCH]->(:Search {id: $id})-[:HAS_SAMPLE]->(s {meets_condition: true}) RETURN s"
    assert len(workspace.cypher(query, {"id": found.id})) == found.meeting

    prediction = workspace.causes(found).predict({"battery": 7_200, "generator.start.fails": True})
    run, measured = workspace.try_setting(found, prediction.setting)
    assert (run.count, measured) == (2, {"unserved_kwh.max": 240})
    assert prediction.estimates["unserved_kwh.max"].value == pytest.approx(240, rel=0.01)


@pytest.mark.parametrize(("condition", "verdict"), [("y > 0.5", "fails"), ("y > 2", "undecided")])
def test_one_counterexample_refutes_a_hypothesis_and_no_evidence_decides_nothing(workspace, condition, verdict):
    found = workspace.search(lambda x: {"y": x * x}, {"x": (-1, 1)}, when=condition, hypothesis="x > 0", samples=20)
    assert found.verdict == verdict
    assert verdict == "undecided" or found.example["x"] < -0.7


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"factors": {"battery": "2h..1h"}}, "from low to high"),
        ({"factors": {"batery": "1h..2h"}}, 'did you mean "battery"'),
        ({"when": "unserved > 1"}, 'did you mean "unserved_kwh"'),
        ({"hypothesis": "open('x')"}, "not allowed"),
    ],
)
def test_a_wrong_search_is_refused(workspace, options, said):
    with pytest.raises(InputError, match=said):
        workspace.search(CLINIC, **{"factors": {"battery": "1h..2h"}, "when": "unserved_kwh > 1"} | options)


def test_a_known_graph_is_recovered_from_a_table_with_its_ranking_and_honest_intervals(workspace, tmp_path):
    pandas.DataFrame(table(1_000)).to_csv(tmp_path / "samples.csv", index=False, sep=";", decimal=",")
    found = workspace.causes(tmp_path / "samples.csv", factors=["a", "b", "c"])
    assert {link.cause + link.effect for link in found.links if link.settled} == {"am", "bm", "my", "cy"}
    assert {each.factor: each.direction for each in found.ranking} == {
        "a": "either way",
        "b": "either way",
        "c": "raises",
    }
    fresh = [
        (found.predict({name: row[name] for name in "abc"}).estimates["y"], row["y"]) for row in table(100, seed=1)
    ]
    assert sum(estimate.low <= real <= estimate.high for estimate, real in fresh) >= 88
    assert max(estimate.high - estimate.low for estimate, _ in fresh) < 1.5
    assert found.predict({"m": 0, "c": 0.5}).estimates["y"].value == pytest.approx(1, abs=0.1)
    with pytest.raises(InputError, match="say nothing of a"):
        found.predict({"a": 2})


def test_it_says_when_samples_are_too_few_and_when_a_direction_cannot_be_settled(workspace):
    assert "too few" in workspace.causes(table(25), factors=["a", "b", "c"]).warnings[0]
    twins = [{"a": row["a"], "hours": row["a"] ** 2, "kwh": 40 * row["a"] ** 2} for row in table(200)]
    twins = [
        row | {"hours": (h := row["hours"] + random.Random(n).gauss(0, 0.1)), "kwh": 40 * h}
        for n, row in enumerate(twins)
    ]
    found = workspace.causes(twins, factors=["a"])
    assert sorted(link.settled for link in found.links) == [False, True]
    assert "cannot settle" in found.warnings[-1]


def test_the_boat_outsails_the_wind_when_its_sail_is_full(home, capsys):
    runpy.run_path(ROOT / "examples/boat.py", run_name="__main__")
    printed = capsys.readouterr().out
    assert "The hypothesis passes" in printed
    assert "sheet -> fullness" in printed


def test_the_epidemic_follows_the_equations_only_where_the_rates_match():
    agents = runpy.run_path(ROOT / "examples/epidemic.py")["agents"]
    matched, crowded = (agents(side, side, 0.25, 0.2, 7, 10) for side in (63, 25))
    assert matched["rate"] == pytest.approx(8, rel=0.1)
    assert matched["gap"] < 5 < crowded["gap"]
