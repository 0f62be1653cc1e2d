"""Measures the workbench: `python benchmarks/workbench.py [FOLDER OF THE FEEDER'S TABLES]`.

It times the first screens of large models in Chromium, on a server that has just started, and then twenty
signed-in clients that browse during a run. It works in a home of its own, or on the server that NEO4J_URI names.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from http.cookiejar import CookieJar
from itertools import cycle, islice
from pathlib import Path
from statistics import median, quantiles
from urllib.parse import urlencode
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import psutil
from campus import campus
from playwright.sync_api import sync_playwright

import whatelse
from whatelse.store.embedded import EmbeddedServer
from whatelse.web.accounts import Accounts, Role

CLIENTS, PAGES_EACH, SECONDS_TO_READ = 20, 25, 0.5
FEEDER = ("buses.csv", "substation.csv", "line_sections.csv", "transformers.csv", "loads.csv")
PASSWORD = os.urandom(12).hex()


class Client:
    """A signed-in person. A page counts as loaded with every piece that it fetches afterwards."""

    def __init__(self, url: str) -> None:
        self._url, self._opener = url, build_opener(ProxyHandler({}), HTTPCookieProcessor(CookieJar()))
        self.ask("/sign-in", {"name": "bench", "password": PASSWORD})
        self.proof = re.findall(r'name="proof" value="([^"]+)"', self.ask("/account"))[0]

    def ask(self, path: str, form: dict[str, str] | None = None) -> str:
        with self._opener.open(self._url + path, urlencode(form).encode() if form else None) as response:
            return str(response.read().decode())

    def load(self, path: str) -> None:
        for piece in re.findall(r'data-(?:load|player|layers)="([^"]+)"', self.ask(path)):
            self.load(piece.replace("&amp;", "&"))

    def browse(self, paths: list[str]) -> list[float]:
        seconds = []
        for path in paths:
            began = time.perf_counter()
            self.load(path)
            seconds.append(time.perf_counter() - began)
            time.sleep(SECONDS_TO_READ)
        return seconds


def first_screens(url: str, server: psutil.Process, screens: list[tuple[str, str, str]]) -> None:
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"]).new_page()
        page.set_default_timeout(300_000)
        page.request.post(f"{url}/sign-in", form={"name": "bench", "password": PASSWORD})
        page.goto(f"{url}/account")
        for title, path, last_thing in screens:
            began, used = time.perf_counter(), sum(server.cpu_times()[:2])
            page.goto(url + path)
            first = time.perf_counter() - began
            page.wait_for_selector(last_thing, state="attached")
            whole, used = time.perf_counter() - began, sum(server.cpu_times()[:2]) - used
            print(f"{title}: first screen {first:.2f} s (target 3), filled in {whole:.2f} s, server CPU {used:.2f} s")


def crowd(url: str, server: psutil.Process, run: whatelse.Run, endless: str) -> None:
    clients = [Client(url) for _ in range(CLIENTS)]
    model, of_run = f"model={run.model}", f"run={run.id}"
    paths = [f"/model?{model}", f"/run?{of_run}", f"/model/group?{model}&name=gen", f"/timelines?{of_run}", "/"]
    paths += [f"/model/element?{model}&name=ups7", f"/timeline?{of_run}", f"/runs?{model}", f"/layers?{of_run}"]
    paths += [f"/timelines?{of_run}&view=tree", f"/model/search?{model}&q=gen1", f"/model/versions?{model}"]
    clients[0].browse(paths)
    job = re.findall(r"id=(\w+)", clients[0].ask("/runs/start", {"proof": clients[0].proof, "model": endless}))[-1]
    used, turns = sum(server.cpu_times()[:2]), [list(islice(cycle(paths), n, n + PAGES_EACH)) for n in range(CLIENTS)]
    with ThreadPoolExecutor(CLIENTS) as pool:
        seconds = [each for some in pool.map(Client.browse, clients, turns) for each in some]
    used = (sum(server.cpu_times()[:2]) - used) / len(seconds)
    running = "data-active" in clients[0].ask(f"/job?id={job}")
    print(
        f"{CLIENTS} clients, {len(seconds)} pages that someone has opened before: median {median(seconds):.2f} s, "
        f"95% under {quantiles(seconds, n=20)[-1]:.2f} s (target 1), server CPU {used * 1000:.0f} ms a page; "
        f"the run {'went on throughout' if running else 'ENDED EARLY'}"
    )


def measure(home: Path, feeder: Path | None) -> None:
    with whatelse.connect() as workspace:
        stored = {version.model for version in workspace.models()}
        for name, data in (("web-campus", campus(200, False)), ("web-endless", campus(12, True))):
            (file := home / f"{name}.json").write_text(json.dumps(data | {"name": name}))
            if name not in stored:
                workspace.import_files(file)
        run = (workspace.runs("web-campus") or [workspace.simulate("web-campus")])[0]
        if feeder and "web-feeder" not in stored:
            workspace.import_files(*(feeder / name for name in FEEDER), name="web-feeder", two_way=True)
            workspace.simulate("web-feeder", deviations=0)
    screens = [
        ("200-building run", f"/run?run={run.id}", ".finding"),
        ("  its timelines", f"/timelines?run={run.id}", "a.timeline"),
        ("  its tree", f"/timelines?run={run.id}&view=tree", ".branch"),
        ("  its model", "/model?model=web-campus", ".box"),
    ]
    screens += [
        ("Feeder", "/model?model=web-feeder", ".box"),
        ("  a search", "/model/search?model=web-feeder&q=p3rlv33", ".box"),
        ("  an element", "/model/element?model=web-feeder&name=st_mat", ".box"),
        ("  its layers", "/layers?model=web-feeder", "[data-drawn]"),
        ("  its timelines", "/timelines?model=web-feeder", "a.timeline"),
    ] * bool(feeder)
    Accounts(home).add("bench", Role.modeller, PASSWORD)
    with subprocess.Popen(
        [sys.executable, "-m", "whatelse", "serve", "--port", "0", "--json"], stdout=subprocess.PIPE
    ) as child:
        try:
            assert child.stdout
            url, server = json.loads(child.stdout.readline())["url"], psutil.Process(child.pid)
            first_screens(url, server, screens)
            crowd(url, server, run, "web-endless")
        finally:
            child.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WHATELSE_HOME"] = folder
        try:
            measure(Path(folder), Path(sys.argv[1]) if sys.argv[1:] else None)
        finally:
            EmbeddedServer(Path(folder)).stop()
