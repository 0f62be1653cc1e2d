from importlib.resources import files

import pytest

import whatelse
from samples import CLINIC, INVENTORY
from whatelse import InputError

END_STATES = """
end_states:
  dark: unserved_kwh > 0
  fine: {when: unserved_kwh == 0, label: the lights stay on, scenarios: outage}
"""


@pytest.fixture
def clinic(write, name):
    return lambda more="": write(CLINIC.read_text().replace("name: clinic", f"name: {name}") + more)


def test_the_commands_give_the_clinics_risk_its_cut_set_and_the_battery_as_the_time_left(workspace, cli, clinic):
    run = workspace.simulate(clinic(END_STATES)).id
    risk = cli.json("risk", run)
    assert {state["name"]: state["probability"] for state in risk["end_states"]} == {"dark": 0.01, "fine": 0.99}
    assert risk["end_states"][1]["text"] == "The chance that the lights stay on is 99%."
    assert [(level["value"], level["high"]) for level in risk["distribution"]] == [(0, 0.01), (310, 0)]
    found = cli.json("explain", run, "--when", "unserved_kwh > 0")
    assert found["cut_sets"] == [["generator.start.fails"]]
    (point,) = found["points_of_no_return"]
    assert (point["time"], point["time_left"], point["instead"]) == (10, 890, ["generator.start.runs"])
    assert found["importance"][0]["risk_reduction"] == "inf"
    assert "one single point of failure" in cli("explain", run, "--when", "dark").stdout
    assert workspace.run(run).explain(when="unserved_kwh > 40").points_of_no_return[0].time_left == 890 + 3_600


def test_a_condition_that_is_expected_gives_the_empty_set_and_one_never_met_gives_none(workspace, clinic):
    run = workspace.simulate(clinic())
    assert run.explain(when="unserved_kwh < 1").cut_sets == ((),)
    assert run.explain(when="true").points_of_no_return == ()
    never = run.explain(when="unserved_kwh > 1000")
    assert (never.cut_sets, never.low) == ((), 0)
    assert never.findings[0].text.startswith("There is no timeline")


@pytest.mark.parametrize("bound", [{"deviations": 0}, {"cutoff": 0.1}])
def test_what_a_run_left_out_widens_the_bounds(workspace, clinic, bound):
    risk = workspace.simulate(clinic(), **bound).risk()
    (state,) = risk.end_states
    assert (state.probability, state.low, state.high) == (None, 0, pytest.approx(0.01))
    assert "a probability of 0.01" in " ".join(risk.notes)


def test_a_run_without_probabilities_is_explained_but_has_no_risk(workspace, write, name):
    text = CLINIC.read_text().replace("{probability: 0.01}", "{}").replace("name: clinic", f"name: {name}")
    run = workspace.simulate(write(text))
    found = run.explain()
    assert (found.cut_sets, found.low, found.importance) == ((("generator.start.fails",),), None, ())
    with pytest.raises(InputError, match="has no probabilities"):
        run.risk()


def test_a_sample_is_refused(workspace, clinic):
    with pytest.raises(InputError, match="is a sample"):
        workspace.sample(clinic(), runs=20, seed=1).explain()


@pytest.mark.parametrize(
    ("when", "message"),
    [
        ("unserved_kw > 0", 'did you mean "unserved_kwh"'),
        ("unserved_kwh = 0", "write == to compare"),
        ("1 / unserved_kwh > 2", "zero"),
        ("open('x')", "not allowed"),
    ],
)
def test_a_wrong_condition_says_why(workspace, clinic, when, message):
    with pytest.raises(InputError, match=message):
        workspace.simulate(clinic()).explain(when=when)


def test_a_wrong_end_state_is_named_with_its_line(clinic):
    with pytest.raises(InputError) as raised:
        whatelse.check(clinic(END_STATES.replace("dark: unserved_kwh", "dark: kwh").replace("outage", "outrage")))
    first, second = raised.value.problems
    assert first.line == len(CLINIC.read_text().splitlines()) + 3
    assert 'reads "kwh", which is no metric' in first.message
    assert 'did you mean "outage"' in second.message


def test_on_the_demo_campus_two_faults_that_are_harmless_apart_meet_at_the_technician(workspace, name):
    workspace.import_files(files("whatelse_loaders") / "demo-campus.csv", name=name)
    run = workspace.simulate(name, scenario="utility_outage", deviations=3)
    found = run.explain(when="unserved_kwh > 0")
    (cause,) = [cause for cause in found.top_cut_sets if cause.shared]
    assert cause.shared == "technician"
    assert [outcome.rpartition(".")[2] for outcome in cause.outcomes] == ["fails_to_start"] * 2
    assert min(map(len, found.cut_sets)) == 2
    assert run.timeline(cause.timeline).metrics["unserved_kwh"] > 0
    assert any("they share TECHNICIAN" in finding.text for finding in found.findings)


FIXES = {
    "battery": {"cost": 8, "set": {"UPS-1.runtime": "3h"}},
    "huge_battery": {"cost": 30, "set": {"ups_1.runtime": "12h"}},
    "tests": {"cost": 2, "set": {"GEN-1.fails_to_start": 0.004}},
    "switch": {"cost": 6, "revise": {"kind": "change_parameter", "parameter": "ATS-1.sticks", "value": 0.001}},
    "paint": {"cost": 1, "set": {"GEN-1.runtime": "50h"}},
}


def test_fixes_are_ranked_by_what_real_runs_give_and_the_best_set_is_the_cheapest_of_the_best(workspace, write, name):
    site = write(INVENTORY, f"{name}.csv")

    def expected(**values):
        return workspace.simulate(site, set=values).metrics["unserved_kwh"].expected

    advice = workspace.fix(site, FIXES, budget=9)
    assert [option.fixes[0] for option in advice.ranking] == ["tests", "switch", "huge_battery", "battery", "paint"]
    assert advice.ranking[0].benefit == pytest.approx(expected() - expected(**FIXES["tests"]["set"]))
    assert (advice.best.fixes, advice.certain) == (("tests", "switch"), True)
    assert advice.best.value == pytest.approx(expected(**FIXES["tests"]["set"], **{"ats_1.sticks": 0.001}))
    assert workspace.fix(site, FIXES, budget=99).best.fixes == ("huge_battery", "tests", "switch")
    apart = FIXES | {"tests": FIXES["tests"] | {"excludes": "switch"}}
    by_chance = workspace.fix(site, apart, budget=99, when="unserved_kwh > 0")
    assert (by_chance.best.fixes, by_chance.best.value) == (("tests",), pytest.approx(1 - 0.996 * 0.995))


def test_with_too_many_sets_the_search_goes_by_steps_and_says_so(workspace, write, name, monkeypatch):
    monkeypatch.setattr("whatelse.explain.fixes.MOST_SETS", 8)
    advice = workspace.fix(write(INVENTORY, f"{name}.csv"), FIXES, budget=17)
    assert (advice.best.fixes, advice.certain) == (("battery", "tests", "switch"), False)
    assert "a better one may exist" in advice.notes[0]


def test_a_fix_may_be_another_file_and_a_wrong_one_is_named_with_its_line(workspace, cli, write, name):
    site = write(INVENTORY, f"{name}.csv")
    write(INVENTORY.replace("15 min", "30h"), "better.csv")
    fixes = write("rebuild: {cost: 5, model: better.csv}\n", "fixes.yaml")
    assert cli.json("fix", site, fixes, "--budget", 5)["best"]["value"] == 0
    write("rebuild: {cost: 5, model: better.csv}\ntypo: {cost: 1, set: {UPS-1.runtim: 1h}}\n", "fixes.yaml")
    with pytest.raises(InputError, match=r"fixes\.yaml:2: typo: .*runtim"):
        workspace.fix(site, fixes)


REDUNDANT = """Tag,Type,Fed From,Load (kW),Criticality
GRID,Utility,,,
LONG-1,Switchboard,GRID,,
LONG-2,Switchboard,LONG-1,,
SHORT,Switchboard,GRID,,
BOARD,Switchboard,LONG-2; SHORT,,
SERVERS,Load,BOARD,40,critical
KETTLE,Load,LONG-1,2,low
"""


def test_the_least_set_of_assets_takes_the_shorter_of_two_routes_and_drops_other_loads(workspace, write, name):
    found = workspace.essentials(write(REDUNDANT, f"{name}.csv"), scenario="any_failure")
    assert (found.assets, found.certain) == (("grid", "short", "board", "servers"), True)
    assert found.indispensable == ("grid", "board", "servers")
    assert found.findings[0].startswith("It takes 4 of ")


def test_a_condition_that_no_loss_of_assets_meets_is_pointed_out(workspace, write, name):
    found = workspace.essentials(write(REDUNDANT, f"{name}.csv"), scenario="any_failure", when="unserved_kwh > 1e9")
    assert found.assets == ()
    assert any("Losing every asset does not meet the condition" in note for note in found.notes)


def test_a_condition_in_plain_words_is_answered_with_an_example(workspace, write, name):
    with pytest.raises(InputError, match='compares metrics, as "unserved_kwh > 0" does'):
        workspace.essentials(write(REDUNDANT, f"{name}.csv"), scenario="any_failure", when="servers down")


TANKED = """Tag,Type,Fed From,Load (kW),Runtime
GRID,Utility,,,
TANK,Diesel tank,,,12h
GEN,Generator,TANK,,
A-LAMP,Load,GRID; GEN,1,
Z-RACK,Load,GRID; GEN,20,
"""


def test_harm_that_comes_even_as_expected_is_told_first_with_its_cause(workspace, write, name):
    first = workspace.simulate(write(TANKED, f"{name}.csv")).explain().findings[0]
    assert first.timeline == "0"
    assert first.text.endswith("The largest loss begins at 12 h 10 s, when TANK runs dry.")


def test_without_probabilities_the_most_harmful_single_failures_come_first(workspace, write, name):
    run = workspace.simulate(write(TANKED, f"{name}.csv"), scenario="any_failure", deviations=1)
    assert [outcome.rpartition(".")[2] for (outcome,) in run.explain().cut_sets] == ["z_rack", "grid", "a_lamp"]
