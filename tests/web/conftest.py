"""A real workbench on a port of its own, and people who visit it with a browser or with bare requests."""

import json
import os
import re
import subprocess
import sys
from urllib.parse import urlencode

import pytest

from whatelse.store.embedded import EmbeddedServer
from whatelse.web.accounts import Accounts, Role

PASSWORD = "correct horse"


class Workbench:
    """`whatelse serve` on the tests' database, with a home of its own for the accounts."""

    password = PASSWORD

    def __init__(self, database_home, home):
        address = EmbeddedServer(database_home).address()
        variables = {"NEO4J_URI": address.uri, "NEO4J_USERNAME": address.username, "NEO4J_PASSWORD": address.password}
        self.home, self.accounts = home, Accounts(home)
        self.process = subprocess.Popen(
            [sys.executable, "-m", "whatelse", "serve", "--port", "0", "--json"],
            env=os.environ | variables | {"WHATELSE_HOME": str(home)},
            stdout=subprocess.PIPE,
            text=True,
        )
        printed = json.loads(self.process.stdout.readline())
        self.url, self.first_account = printed["url"], printed["first_account"]

    def stop(self):
        self.process.terminate()
        self.process.wait()
        self.process.stdout.close()


class Person:
    """Has a browser of their own, and notes whatever a page should never do."""

    def __init__(self, browser, url, width):
        self.url, self.faults, self.proof = url, [], ""
        self.context = browser.new_context(base_url=url, viewport={"width": width, "height": 800})
        self.context.set_default_timeout(90_000)
        self.context.on("request", lambda sent: sent.url.startswith((url, "blob:")) or self.faults.append(sent.url))
        self.context.on("response", lambda got: got.status < 500 or self.faults.append(f"{got.status} {got.url}"))
        self.open_tab()

    def open_tab(self):
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on(
            "dialog", lambda dialog: dialog.accept() if dialog.type == "confirm" else self.faults.append(dialog)
        )

    def get(self, path, **fields):
        return self.context.request.get(f"{path}?{urlencode(fields)}", max_redirects=0)

    def post(self, path, **fields):
        return self.context.request.post(path, form={"proof": self.proof} | fields, max_redirects=0)

    def sign_in(self, name):
        assert self.post("/sign-in", name=name, password=PASSWORD).status == 303
        self.proof = re.search(r'name="proof" value="([^"]+)"', self.get("/account").text())[1]

    def visit(self, path, **fields):
        self.page.goto(f"{path}?{urlencode(fields)}")
        return self.settled()

    def settled(self):
        self.page.wait_for_selector("p.waiting", state="detached")
        assert self.page.locator(".error").all_inner_texts() == []
        return self.page

    def press(self, words):
        self.page.locator("button, a").get_by_text(words, exact=True).first.click()

    def reads(self, words):
        self.page.get_by_text(words).first.wait_for()


@pytest.fixture(scope="session")
def workbench(home, tmp_path_factory):
    """Its first account is made with the link that it prints; each other one is named after its role."""
    started = Workbench(home, tmp_path_factory.mktemp("workbench"))
    yield started
    started.stop()


@pytest.fixture(scope="session")
def accounts(workbench, browser):
    first = Person(browser, workbench.url, 1280)
    first.page.goto(workbench.first_account)
    first.page.fill("[name=name]", "administrator")
    first.page.fill("[name=password]", PASSWORD)
    first.press("Make the account")
    first.reads("What else could happen?")
    first.page.wait_for_selector(".side")
    first.context.close()
    for role in (Role.viewer, Role.stakeholder, Role.modeller):
        workbench.accounts.add(role.name, role, PASSWORD)
    return workbench.accounts


@pytest.fixture
def person(workbench, accounts, browser):
    """Makes a person, signed in under a name or signed out."""
    people = []

    def arrive(name=None, width=1280):
        people.append(one := Person(browser, workbench.url, width))
        if name:
            one.sign_in(name)
        return one

    yield arrive
    for one in people:
        one.context.close()
    assert [fault for one in people for fault in one.faults] == []


@pytest.fixture
def clinic(workspace, name):
    """A run of the clinic: 0 kWh unserved if its generator runs, and 310 if it fails."""
    from samples import ROOT

    workspace.import_files(ROOT / "tests/cases/clinic.yaml", name=name)
    return workspace.simulate(name)
