"""The real Neo4j and the real browser that the tests share."""

import json
import os
import shutil
import subprocess
import sys
import uuid
from pathlib import Path

import hypothesis
import pytest

import whatelse
from whatelse.store.embedded import EmbeddedServer

# The tests' servers are short-lived, and Java's optimising compiler would cost them more time than it saves.
os.environ.setdefault("JDK_JAVA_OPTIONS", "-XX:TieredStopAtLevel=1")
hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """A home whose database is up. WHATELSE_TEST_HOME names one to keep running between test runs."""
    kept = os.environ.get("WHATELSE_TEST_HOME")
    path = Path(kept) if kept else tmp_path_factory.mktemp("home")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WHATELSE_HOME", str(path))
        for variable in ("NEO4J_URI", "WHATELSE_DEBUG"):
            patch.delenv(variable, raising=False)
        EmbeddedServer(path).start(whatelse.Progress())
        yield path
    if not kept:
        EmbeddedServer(path).stop()
        shutil.rmtree(path)


@pytest.fixture(scope="session")
def workspace(home):
    with whatelse.connect(home=home) as opened:
        yield opened


@pytest.fixture
def name():
    """A model's name that no other test uses."""
    return f"model-{uuid.uuid4().hex[:8]}"


@pytest.fixture
def write(tmp_path, name):
    """Writes text, or a model's data under the test's own name, to a file."""

    def write_file(content, file_name=None):
        is_text = isinstance(content, str)
        path = tmp_path / (file_name or f"{name}.{'yaml' if is_text else 'json'}")
        path.write_text(content if is_text else json.dumps(content | {"name": name}), encoding="utf-8")
        return path

    return write_file


class Commands:
    """Runs `whatelse` as a process, in the test's own folder."""

    def __init__(self, folder):
        self.folder = folder

    def start(self, *arguments, **variables):
        line = [sys.executable, "-m", "whatelse", *map(str, arguments)]
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen(line, cwd=self.folder, env=os.environ | variables, text=True, **pipes)

    def __call__(self, *arguments, status=0, **variables):
        process = self.start(*arguments, **variables)
        out, err = process.communicate()
        assert process.returncode == status, err
        assert "Traceback" not in err
        return subprocess.CompletedProcess(arguments, status, out, err)

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--json", **options).stdout)


@pytest.fixture
def cli(home, tmp_path):
    return Commands(tmp_path)


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import Error, sync_playwright

    installed = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        try:
            opened = playwright.chromium.launch(executable_path=installed, args=["--disable-quic", "--disable-gpu"])
        except Error:
            if installed or os.environ.get("WHATELSE_TEST_NEEDS_BROWSER"):
                raise
            pytest.skip("no Chromium is installed")
        yield opened
        opened.close()
