"""The pages that show timelines, in a browser."""

from samples import ROOT

MARKUP = "<img src=x onerror=alert(1)>"


def test_markup_in_a_label_shows_as_text_everywhere(person, workspace, write, name):
    inventory = (ROOT / "examples/inventory.csv").read_text().replace("GEN-1", MARKUP).replace("Plant", MARKUP)
    file, model = write(inventory, "marked.csv"), name
    workspace.import_files(file, name=model, message=MARKUP)
    run = workspace.simulate(model, deviations=1)
    worst = run.timelines(including=f"{MARKUP}.start.fails_to_start")[0].id
    workspace.answer(run, workspace.inbox(run)[0], "something is missing", MARKUP)
    modeller = person("modeller")
    page = modeller.page

    def shows_it_as_text(where="main"):
        page.locator(where, has_text=MARKUP).first.wait_for(state="attached")
        assert page.locator("main img").count() == 0

    for path, fields in [
        ("/model", {"model": model}),
        ("/model/group", {"model": model, "name": MARKUP}),
        ("/model/element", {"model": model, "name": MARKUP}),
        ("/model/search", {"model": model, "q": MARKUP}),
        ("/model/parameters", {"model": model}),
        ("/model/versions", {"model": model}),
        ("/run", {"run": run.id}),
        ("/timelines", {"run": run.id, "with": MARKUP}),
        ("/timelines", {"run": run.id, "view": "tree"}),
        ("/review/answers", {"model": model}),
        ("/layers", {"run": run.id}),
        ("/what-if", {"model": model}),
        ("/timeline", {"run": run.id, "id": worst}),
    ]:
        modeller.visit(path, **fields)
        shows_it_as_text()
    for where in (".box title", "[data-story]"):
        shows_it_as_text(where)

    modeller.visit("/cypher", model=model)
    page.wait_for_load_state("networkidle")
    page.fill("[name=query]", "MATCH (:Model {name: $model})-->()-->(a:Element)-[:DEPENDS_ON]->(b) RETURN a, b")
    for view, where in (("table", "#rows td"), ("graph", "#rows .box")):
        page.select_option("[name=view]", view)
        modeller.press("Run the query")
        shows_it_as_text(where)

    report = modeller.get("/run/report", run=run.id).text()
    page.goto("about:blank")
    page.set_content(report)
    shows_it_as_text()


def test_the_tree_opens_and_a_story_colours_the_network(person, clinic):
    viewer = person("viewer")
    page = viewer.visit("/timelines", run=clinic.id, **{"with": "generator.start.fails"})
    assert page.inner_text(".tile .large") == "310 against 0 in the rest"
    viewer.press("Tree")
    page.click(".branch summary b")
    page.locator(".branch .last a").click()
    ups = page.locator('.box[data-element="ups"]')
    page.wait_for_selector(".box.down")
    page.locator("[type=range]").fill(page.locator("[type=range]").get_attribute("max"))
    assert "down" in ups.get_attribute("class")
    page.locator("[type=range]").fill("0")
    assert "normal" in ups.get_attribute("class")
    viewer.press("Change it")
    page.locator("[data-final]", has_text="310").wait_for()


def test_layers_place_elements_by_their_coordinates_and_tell_their_status(person, workspace, write, name):
    fail = {"fail": {"outcomes": {"fails": {"set": {"works": False}}}}}
    places = {"west": ("power", -1), "middle": ("water", 0), "east": ("gas", 1)}
    elements = {
        element: {"states": {"works": True}, "prompts": fail, "properties": {"network": network, "x": 500 * x, "y": 0}}
        for element, (network, x) in places.items()
    }
    scenarios = {"loss": {"calendar": [{"prompt": "middle.fail"}]}}
    run = workspace.simulate(write({"whatelse": 1, "elements": elements, "scenarios": scenarios}))
    viewer = person("viewer")
    scene = viewer.get("/layers/scene", model=name).json()
    assert {node[0]: (scene["planes"][node[2]], node[3]) for node in scene["nodes"]} == places
    page = viewer.visit("/layers", run=run.id)
    page.locator("#planes label", has_text="Water").get_by_text("1 of 1 out").wait_for()
    page.wait_for_selector("[data-drawn]")
    page.click("canvas")
    assert page.inner_text("#status .row").split() == ["middle", "down"]


def test_a_what_if_is_kept_as_a_scenario_that_ends_the_same(person, workspace, clinic):
    modeller = person("modeller")
    page = modeller.visit("/what-if", model=clinic.model)
    page.wait_for_selector("[data-story] li")
    modeller.press("Play")
    page.locator(".fork button", has_text="fails").click()
    page.locator("[data-final]", has_text="310").wait_for()

    def change(title, final, **fields):
        page.wait_for_selector("[data-story] li")
        page.get_by_text(title).click()
        for key, value in fields.items():
            page.fill(f"details[open] [name={key}]", value)
        page.click("details[open] button")
        page.locator("[data-final]", has_text=final).wait_for()

    change("Change a parameter", "280", name="battery", value="1h")
    change("Add a future event", "80", name="ups.regain_input", at="3h")
    page.locator(".change", has_text="At 3 h").wait_for()
    change("Change a state", "120", name="ups.supplying", value="false", at="7h")
    page.fill('[placeholder="Its name"]', "Bad night")
    modeller.press("Keep it")
    modeller.reads("Kept as bad_night")
    kept = workspace.simulate(clinic.model, scenario="bad_night")
    assert (kept.count, kept.metrics["unserved_kwh"].max) == (1, 120)
    assert workspace.simulate(clinic.model, scenario=clinic.scenario).metrics == clinic.metrics


def test_a_bad_address_gets_a_message_and_not_a_failure(person, clinic):
    viewer = person("viewer")
    for path, fields, message in [
        ("/model", {"model": "no such model"}, "no model"),
        ("/timeline/story", {"run": clinic.id, "id": "9.9"}, "no timeline"),
        ("/timelines/branches", {"run": clinic.id, "id": "9.9"}, "no timeline"),
        ("/timelines/branches", {"run": clinic.id, "skip": "-1"}, "whole number"),
        ("/what-if/board", {"run": clinic.id, "changes": "[[1]]"}, "cannot be read"),
        ("/what-if/change", {"run": clinic.id, "kind": "event", "name": "utility.fail", "at": "soon"}, "not a time"),
    ]:
        answer = viewer.get(path, **fields)
        assert (answer.status, message in answer.text()) == (400, True), path


def test_a_model_that_is_deleted_and_imported_anew_shows_nothing_of_the_old_one(person, workspace, clinic):
    viewer, name = person("viewer"), clinic.model
    assert "GEN-1A" in viewer.visit("/model", model=name).inner_text("main")
    viewer.visit("/run", run=clinic.id)
    workspace.delete_model(name)
    assert [viewer.get("/model", model=name).status, viewer.get("/run", run=clinic.id).status] == [400, 400]
    workspace.import_files(ROOT / "examples/inventory.csv", name=name)
    shown = viewer.visit("/model", model=name).inner_text("main")
    assert ("GEN-1A" in shown, "FREEZERS" in shown) == (False, True)
