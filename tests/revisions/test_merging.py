import subprocess
import sys
from dataclasses import replace

import pytest

import samples
from samples import CLINIC, INVENTORY
from whatelse.api.files import load
from whatelse.revisions.differences import differences
from whatelse.revisions.merging import ConflictError, merge

WRITER = """
import sys, whatelse
name, me = sys.argv[1:]
space = whatelse.connect(author=me)
for turn in range(4):
    details = {"parameter": "battery", "value": f"{me[1:]}{turn}s"} if turn == 0 else {"name": f"{me}_{turn}"}
    try:
        space.revise(f"{name}@1", "add_element" if turn else "change_parameter", message=f"{me} {turn}", **details)
    except whatelse.InputError as error:
        print(type(error).__name__)
"""


@pytest.fixture
def clinic(workspace, name):
    return workspace.import_files(CLINIC, name=name).model


def battery(workspace, model, value):
    return workspace.revise(model, "change_parameter", message=f"It lasts {value}", parameter="battery", value=value)


def changed(workspace, name):
    return [change.text for change in workspace.diff(f"{name}@1", name)]


def test_changes_to_different_things_merge_even_inside_one_outcome(workspace, clinic):
    fails = {"outcome": "generator.start.fails", "message": "Seen"}
    workspace.revise(f"{clinic}@1", "add_edge", prompt="ups.run_flat", **fails)
    workspace.revise(f"{clinic}@1", "add_edge", prompt="utility.fail", after="9h", **fails)
    assert workspace.revise(f"{clinic}@1", "change_outcome", probability=0.1, **fails).based_on == 1
    assert changed(workspace, clinic) == [
        "Changed probability of generator.start.fails from 0.01 to 0.1",
        "Added edge to ups.run_flat from generator.start.fails",
        "Added edge to utility.fail from generator.start.fails: {after: 9h}",
    ]


def test_changes_to_the_same_thing_conflict_and_show_both(workspace, clinic):
    battery(workspace, clinic, "20min")
    with pytest.raises(ConflictError, match=r"(?s)It lasts 20min.*was: +15min.*theirs: 20min.*mine: +1h") as caught:
        battery(workspace, f"{clinic}@1", "1h")
    (clash,) = caught.value.clashes
    assert (clash.what, clash.base, clash.theirs, clash.mine) == ("parameter battery", "15min", "20min", "1h")
    assert battery(workspace, f"{clinic}@1", "20min").number == 3
    battery(workspace, clinic, "1h")
    with pytest.raises(ConflictError):
        workspace.undo(f"{clinic}@2")
    workspace.undo(f"{clinic}@2", prefer="mine")
    assert changed(workspace, clinic) == []


def test_changes_that_are_unsound_together_conflict(workspace, clinic):
    workspace.revise(clinic, "remove", message="It has none", subject="ups.run_flat")
    with pytest.raises(ConflictError, match=r"(?s)no prompt.*theirs: Removed prompt ups.run_flat.*mine: +Added edge"):
        workspace.revise(
            f"{clinic}@1", "add_edge", message="Seen", outcome="generator.start.fails", prompt="ups.run_flat"
        )
    assert len(workspace.history(clinic)) == 2


def test_true_is_not_one_order_counts_and_two_edits_of_a_term_never_add_up():
    text = CLINIC.read_text()
    base, one, other = (samples.model_of(text.replace("else 40", f"else {kw}")) for kw in (40, 50, 60))
    assert [clash.what for clash in merge(base, one, other)[1]] == ["metric unserved_kwh term"]
    assert len(differences(base, samples.model_of(text.replace("{up: true}", "{up: 1}")))) == 1
    fails = "          fails: {probability: 0.01}\n"
    swapped = samples.model_of(text.replace(fails, "").replace("          runs:\n", f"{fails}          runs:\n"))
    assert [change.action for change in differences(base, swapped)] == ["reordered"]
    for sides in ((swapped, one), (one, swapped)):
        merged, clashes = merge(base, *sides)
        assert (list(merged.prompts["generator.start"].outcomes), clashes) == (["fails", "runs"], [])
        assert merged.metrics == one.metrics


def test_sections_survive_and_merge_key_by_key(workspace, write, name):
    workspace.import_files(write(f"{CLINIC.read_text()}end_states: {{dark: unserved_kwh > 0}}\n"), name=name)
    text = workspace.export(name)
    battery(workspace, name, "20min")
    for key in ("bad", "worse"):
        workspace.import_files(write(text.replace("{dark:", f"{{{key}: unserved_kwh > 9, dark:"), f"{key}.yaml"))
    assert load([write(workspace.export(name))]).model.sections["end_states"].keys() == {"dark", "bad", "worse"}
    base = samples.model_of(CLINIC)
    one, other = (replace(base, sections={"curve": points}) for points in ([1, 2], [1, 3]))
    assert [(clash.theirs, clash.mine) for clash in merge(base, one, other)[1]] == [([1, 2], [1, 3])]


def test_an_exported_file_merges_each_time_that_it_is_edited(workspace, clinic, write):
    text = workspace.export(clinic)
    battery(workspace, clinic, "20min")
    untouched = workspace.import_files(write(text))
    assert (untouched.version, untouched.new, len(untouched.warnings)) == (2, False, 1)
    workspace.import_files(write(text.replace("0.01", "0.02")))
    again = workspace.import_files(write(text.replace("0.01", "0.03")))
    assert again.changes == ["Changed probability of generator.start.fails from 0.02 to 0.03"]
    assert "Changed parameter battery from 15min to 20min" in changed(workspace, clinic)
    with pytest.raises(ConflictError, match=r"(?s)theirs: 0.03.*mine: +0.5"):
        workspace.import_files(write(text.replace("0.01", "0.5"), "a colleague's.yaml"))


def test_an_export_is_the_same_model_under_another_name_or_in_another_database(workspace, clinic, write):
    battery(workspace, clinic, "20min")
    file = write(workspace.export(clinic))
    assert [workspace.import_files(file, name=f"{clinic} b").new for _ in range(2)] == [True, False]
    assert workspace.diff(clinic, f"{clinic} b") == []
    # As if from elsewhere: version 1 there is not version 1 here, so nothing may be taken for its base.
    foreign = workspace.export(f"{clinic} b").replace(f"{clinic} b", clinic).replace("20min", "15min")
    imported = workspace.import_files(write(foreign))
    assert (imported.version, changed(workspace, clinic)) == (3, [])
    assert "replaces" in imported.warnings[0]


def test_importing_an_inventory_again_shows_what_changed_and_keeps_what_people_added(workspace, write, name):
    def imported(text):
        return workspace.import_files(write(text, "site.csv"), name=name)

    imported(INVENTORY)
    workspace.revise(name, "add_element", message="Asked", name="door", prompt="lock", scheduled_by="GRID.fail.fails")
    workspace.revise(name, "change_parameter", message="Timed", parameter="UPS-1.runtime", value="9min")
    assert not imported(INVENTORY).new
    march = INVENTORY.replace(",40,", ",45,") + "LIGHTS,Load,ATS-1,5,,Lab,low\n"
    assert imported(march).changes == [
        "Added LIGHTS",
        "FREEZERS: changed parameter load from 40.0 to 45.0",
        "LIGHTS now depends on ATS-1",
    ]
    assert not imported(march).new
    assert "Removed LIGHTS" in imported(INVENTORY).changes
    assert workspace.diff(f"{name}@3", name) == []
    workspace.undo(name)
    assert "Removed LIGHTS" in imported(INVENTORY).changes


def test_assets_added_and_removed_on_both_sides_still_fail_in_every_pair(workspace, write, name):
    head, *rows = ["Tag,Type,Fed From,Load (kW)", "GRID,Utility,,", "A,Load,GRID,1", "B,Load,GRID,2"]
    workspace.import_files(write("\n".join([head, *rows]), "site.csv"), name=name)
    workspace.revise(name, "remove", message="Scrapped", subject="A")
    workspace.revise(name, "attach", message="Found", type="load", name="c", fed_from="GRID", parameters="load=4")
    file = write("\n".join([head, "D,Load,GRID,8", *rows, "E,Load,GRID,16"]), "site.csv")
    assert [workspace.import_files(file, name=name).new for _ in range(2)] == [True, False]
    chosen = samples.setup(workspace.export(name), "any_failure", failures=2)
    assert len(samples.every_timeline(chosen)) == 1 + 5 + 10


@pytest.mark.parametrize(("prefer", "runtime"), [("mine", "30min"), ("theirs", "9min")])
def test_a_conflict_with_an_inventory_is_settled_once(workspace, write, name, prefer, runtime):
    workspace.import_files(write(INVENTORY, "site.csv"), name=name)
    workspace.revise(name, "change_parameter", message="Timed", parameter="UPS-1.runtime", value="9min")
    file = write(INVENTORY.replace("15 min", "30 min"), "site.csv")
    with pytest.raises(ConflictError, match=r"(?s)runtime of ups_1.*theirs: 9min.*mine: +30min"):
        workspace.import_files(file, name=name)
    assert f"kept {runtime}" in workspace.import_files(file, name=name, prefer=prefer).warnings[-1]
    assert [change.after for change in workspace.diff(f"{name}@1", name)] == [runtime]
    assert not workspace.import_files(file, name=name).new


def test_processes_that_revise_at_once_lose_nothing(workspace, clinic):
    line = [sys.executable, "-c", WRITER, clinic]
    writers = [subprocess.Popen([*line, f"w{n}"], stdout=subprocess.PIPE, text=True) for n in (1, 2, 3)]
    refused = [word for writer in writers for word in writer.communicate()[0].split()]
    assert ([writer.returncode for writer in writers], refused) == ([0] * 3, ["ConflictError"] * 2)
    history = workspace.history(clinic)
    assert [version.number for version in history] == list(range(1, 12))
    assert all(version.message.startswith(version.author) for version in history[1:])
    sizes = [len(samples.model_of(workspace.export(str(version))).elements) for version in history]
    assert (sizes, sizes[-1]) == (sorted(sizes), 3 + 9)
