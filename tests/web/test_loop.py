"""The whole loop, in a browser."""

import runpy

from samples import ROOT

INVENTORY = """Tag,Type,Fed From,Draw,Runtime,Building
GRID,Utility,,,,
GEN-1,Big yellow thing,,,48h,Plant
ATS-1,Transfer switch,GRID; GEN-1,,,Plant
UPS-1,UPS,ATS-1,,15 min,Lab
FREEZERS,Load,UPS-1,40 kW,,Lab
"""


def test_two_people_upload_run_answer_revise_run_again_and_compare(person, workspace, write, name):
    modeller, stakeholder = person("modeller"), person("stakeholder", width=390)
    page = modeller.visit("/")
    page.set_input_files("[type=file]", write(INVENTORY, f"{name}.csv"))
    modeller.reads("not recognised")
    page.get_by_label("Treat Big yellow thing as").select_option("generator")
    page.get_by_text("not recognised").wait_for(state="detached")
    with page.expect_navigation():
        page.get_by_label("Read Draw as").select_option("load")
    modeller.press("Make the model")
    page.wait_for_url("**/model?*")

    modeller.press("Run")
    page.locator("#forecast").get_by_text("timelines").wait_for()
    modeller.press("Start the run")
    modeller.reads("GEN-1 fails to start")
    modeller.reads("Why it goes wrong")
    (before,) = workspace.runs(name)
    assert before.metrics["unserved_kwh"].max > 0

    modeller.visit("/review/stakeholders", model=name)
    page.fill("[name=name]", "stakeholder")
    page.fill("[name=knows]", "Plant")
    modeller.press("Save")
    modeller.reads("Knows Plant: 2 elements")
    modeller.press("Answers")
    modeller.reads("No answers yet")

    phone = stakeholder.visit("/review", model=name)
    stakeholder.reads("These are about what you know: Plant")
    assert phone.evaluate("document.documentElement.scrollWidth") <= 390
    stakeholder.press("Something is missing")
    stakeholder.reads("say in the note what is missing")
    phone.fill("[name=note]", "The fuel can be stale")
    stakeholder.press("Something is missing")
    stakeholder.reads("Your answer is kept")
    stakeholder.visit("/model/versions", model=name)

    modeller.press("Revise the model")
    modeller.press("Add an outcome")
    details = {"prompt": "GEN-1.start", "name": "stale_fuel", "says": "chokes on stale fuel", "probability": "0.02"}
    for detail, value in details.items():
        page.fill(f'[name="detail:{detail}"]', value)
    modeller.press("Save the revision")
    phone.locator("#versions").get_by_text("Add outcome by modeller").wait_for()

    modeller.press("Run again and compare")
    page.locator("section", has_text="New timelines").get_by_text("GEN-1 chokes on stale fuel").first.wait_for()
    (answer,), version, after = workspace.answers(name), workspace.history(name)[-1], workspace.runs(name)[0]
    assert (answer.by, answer.status) == ("stakeholder", "revised")
    assert (version.author, version.message) == ("modeller", "The fuel can be stale")
    assert (after.version, after.to_dict()["author"]) == (2, "modeller")
    assert after.count > before.count


def test_a_run_outlives_its_tab_and_keeps_what_it_found_when_cancelled(person, workspace, write, name):
    campus = runpy.run_path(ROOT / "benchmarks/campus.py")["campus"]
    workspace.import_files(write(campus(12, shared=True)))
    modeller = person("modeller")
    job = modeller.post("/runs/start", model=name).headers["location"]
    modeller.page.goto(job)
    modeller.page.close()

    modeller.open_tab()
    person("viewer").visit("/runs", model=name).get_by_text("begun by modeller").wait_for()
    modeller.page.goto(job)
    modeller.reads("Exploring")
    modeller.press("Cancel")
    modeller.reads("The run is incomplete: it was interrupted")
    assert [run.complete for run in workspace.runs(name)] == [False]


def test_an_incomplete_run_is_finished_and_then_deleted(person, workspace, write, name):
    campus = runpy.run_path(ROOT / "benchmarks/campus.py")["campus"]
    cut = workspace.simulate(write(campus(2, shared=True)), max_steps=300)
    modeller = person("modeller")
    modeller.visit("/run", run=cut.id)
    modeller.press("Go on with it")
    modeller.page.locator(".tile", has_text="841").wait_for()
    assert (cut.complete, workspace.run(cut.id).complete) == (False, True)
    modeller.press("Delete this run")
    modeller.reads("No runs yet")
    assert workspace.runs(name) == []
