"""A kill comes at a known point, when part of the work is in the database and the rest is not."""

import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import samples
import whatelse
from samples import CLINIC
from whatelse.store.embedded import EmbeddedServer

CLIENT = """
import os, signal, sys, whatelse

class Fatal(whatelse.Progress):
    def advance(self, units):
        os.kill(os.getpid(), signal.SIGKILL)

space, (job, name, file) = whatelse.connect(progress=Fatal()), sys.argv[1:]
space.import_files(file, name=name) if job == "import" else space.revise(name, "add_element", message="Cut", name="x")
"""


def held(space, name):
    """Return all that can be read of a model: its versions, and its runs' timelines and subsets."""
    runs = [(run.id, run.timelines(), run.subsets()) for run in space.runs(name)]
    return [(version, space.export(str(version))) for version in space.history(name)], runs


def drafts(space):
    return space.cypher("MATCH (n:_Unfinished)-->() RETURN count(DISTINCT n) AS n")[0]["n"]


@pytest.mark.parametrize("job", ["revise", "import"])
def test_a_killed_client_leaves_everything_whole_and_no_lock_behind(home, workspace, write, name, job):
    workspace.simulate(workspace.import_files(CLINIC, name=name).model)
    before = held(workspace, name)
    client = subprocess.Popen([sys.executable, "-c", CLIENT, job, name, write(samples.INVENTORY, "site.csv")])
    assert client.wait() == -signal.SIGKILL
    with whatelse.connect(home=home) as fresh:
        assert held(fresh, name) == before
        assert fresh.revise(name, "add_element", message="Again", name="x").number == 2
        assert not fresh.cypher("MATCH (n:_Unfinished {_pid: $pid}) RETURN n._pid", {"pid": client.pid})


def test_a_database_killed_during_a_revision_an_import_and_a_run_leaves_everything_whole(tmp_path):
    server, halfway, killed = EmbeddedServer(tmp_path), threading.Barrier(4), threading.Event()

    class Pausing(whatelse.Progress):
        storing = False

        def stage(self, what, total=None):
            self.storing = what.startswith("Storing")

        def advance(self, units):
            if self.storing and not killed.is_set():
                halfway.wait(120)
                killed.wait()

    def work(job):
        with whatelse.connect(home=tmp_path, progress=Pausing()) as space:
            job(space)

    site = tmp_path / "site.csv"
    site.write_text(samples.INVENTORY)
    jobs = (
        lambda space: space.revise("a", "add_element", message="Cut", name="x"),
        lambda space: space.import_files(site, name="b"),
        lambda space: space.simulate("c"),
    )
    try:
        with whatelse.connect(home=tmp_path) as space, ThreadPoolExecutor(3) as threads:
            for name in "abc":
                space.simulate(space.import_files(CLINIC, name=name).model, deviations=0)
            before, working = [held(space, name) for name in "abc"], [threads.submit(work, job) for job in jobs]
            try:
                halfway.wait(120)
                assert drafts(space) == 3
                server.process().kill()
                while server.process():
                    time.sleep(0.05)
            finally:
                killed.set()
            assert all("does not answer" in str(each.exception()) for each in working)
        with whatelse.connect(home=tmp_path) as space:
            assert [held(space, name) for name in "abc"] == before
            for job in jobs:
                job(space)
            assert (len(space.history("a")), len(space.history("b")), len(space.runs("c"))) == (2, 2, 2)
    finally:
        server.stop()
