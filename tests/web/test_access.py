"""Who may see and do what, tried with requests that no page would send."""

import stat

import pytest

from whatelse.errors import InputError
from whatelse.web.accounts import Accounts, Role
from whatelse.web.server import ROUTES

OPEN = {("GET", "/"), ("GET", "/welcome"), ("POST", "/welcome"), ("POST", "/sign-in")}
HARMLESS = {"/sign-out", "/account", "/cypher/rows", "/cypher/csv"}
POSTS = {route.path for route in ROUTES if route.method == "POST"} - HARMLESS - {path for _, path in OPEN}


def test_signed_out_nothing_gives_model_data(person, clinic):
    nobody, fields = person(), {"model": clinic.model, "run": clinic.id, "query": "MATCH (m:Model) RETURN m.name"}
    for route in ROUTES:
        answer = (nobody.get if route.method == "GET" else nobody.post)(route.path, **fields)
        assert clinic.model not in answer.text(), route.path
        if (route.method, route.path) not in OPEN:
            assert answer.status == (303 if route.method == "GET" else 401), route.path
    assert nobody.visit("/").locator("[type=password]").count() == 1


@pytest.mark.parametrize(
    ("role", "refused"),
    [
        ("viewer", POSTS),
        ("stakeholder", POSTS - {"/review/answer"}),
        ("modeller", {path for path in POSTS if path.startswith("/people")}),
    ],
)
def test_an_action_that_is_sent_directly_is_refused_to_a_lesser_role(person, workspace, clinic, role, refused):
    one = person(role)
    fields = {"model": clinic.model, "run": clinic.id, "kind": "change_parameter", "message": "Because", "name": "x"}
    fields |= {"detail:parameter": "battery", "detail:value": "1h"}
    assert {path: one.post(path, **fields).status for path in refused} == dict.fromkeys(refused, 403)
    assert (len(workspace.history(clinic.model)), len(workspace.runs(clinic.model))) == (1, 1)
    if role == "modeller":
        assert one.post("/model/revise", **fields | {"proof": "from another site"}).status == 403
        assert one.post("/model/revise", **fields).status == 303
        assert workspace.history(clinic.model)[-1].author == "modeller"


def test_the_console_only_reads_and_its_csv_holds_no_formula(person, workspace, clinic):
    viewer = person("viewer")
    assert viewer.post("/cypher/rows", query=f"MATCH (r:Run {{id: '{clinic.id}'}}) DETACH DELETE r").status == 400
    assert workspace.run(clinic.id).count == 2
    assert viewer.post("/cypher/csv", query="RETURN '=1+1' AS a, -2 AS b").text() == "\ufeffa,b\r\n'=1+1,-2\r\n"


def test_a_model_is_never_taken_for_a_file_on_the_server(person, write, workspace, name):
    file = write("whatelse: 1\nelements: {}\n")
    modeller = person("modeller")
    assert modeller.get("/model/export", model=file).status == modeller.post("/runs/start", model=file).status == 400
    assert name not in [version.model for version in workspace.models()]


def test_guessing_is_slowed_for_that_name_alone(person, accounts, workbench):
    accounts.add("guessed", Role.viewer, workbench.password)
    nobody = person()
    statuses = [nobody.post("/sign-in", name="guessed", password=f"guess {n}").status for n in range(12)]
    assert statuses[:3] == [400] * 3
    assert statuses.count(429) >= 6
    assert person("viewer").get("/account").status == 200


def test_the_first_link_works_once(person, workbench):
    key = workbench.first_account.partition("key=")[2]
    assert person().post("/welcome", key=key, name="second", password=workbench.password).status == 400


def test_a_change_to_an_account_holds_at_once(person, accounts, workbench):
    administrator = person("administrator")
    administrator.post("/people/add", name="passing", role="modeller", password=workbench.password)
    one = person("passing")
    administrator.post("/people/change", name="passing", role="viewer")
    assert one.post("/demo").status == 403
    administrator.post("/people/change", name="passing", role="viewer", password="another password")
    assert one.get("/account").status == 303


def test_passwords_are_hashed_in_a_private_file_and_an_administrator_always_stays(tmp_path):
    accounts = Accounts(tmp_path)
    accounts.add("Chief", Role.administrator, "a long password")
    accounts.add("Bo", Role.viewer, "a long password")
    file = tmp_path / "accounts.json"
    assert "a long password" not in file.read_text()
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert accounts.verify(" chief", "a long password").name == "Chief"
    with pytest.raises(InputError, match="no administrator"):
        accounts.remove("Chief")
    with pytest.raises(InputError, match="a password has 10"):
        accounts.add("Guest", Role.viewer, "short")


def test_someone_is_added_changes_their_password_signs_out_and_is_removed(person, workbench):
    administrator, one = person("administrator"), person()
    form = administrator.visit("/people").locator("form", has_text="Add someone")
    form.get_by_label("Name").fill("night shift")
    form.get_by_label("First password").fill(workbench.password)
    administrator.press("Add")
    administrator.reads("night shift can now sign in")

    def sign_in(password):
        one.page.fill("[name=name]", "night shift")
        one.page.fill("[name=password]", password)
        one.page.press("[name=password]", "Enter")

    one.visit("/")
    sign_in(workbench.password)
    one.page.click("a.me")
    one.page.get_by_label("Present password").fill(workbench.password)
    one.page.get_by_label("New password").fill("another password")
    one.press("Change it")
    one.reads("Your password is changed")
    one.page.click("a.me")
    one.press("Sign out")
    sign_in(workbench.password)
    one.page.wait_for_selector(".error")
    assert one.get("/account").status == 303
    sign_in("another password")
    one.page.wait_for_selector("a.me")

    administrator.page.locator(".row", has_text="night shift").get_by_text("Remove").click()
    administrator.reads("Removed night shift")
    assert one.get("/account").status == 303
