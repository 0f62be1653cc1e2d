import socket
import subprocess
import sys

import pytest

import samples
from whatelse import Progress
from whatelse.engine.explore import Plan, explore
from whatelse.engine.search import Bounds


@pytest.fixture
def cluster(tmp_path):
    """A Dask scheduler and two workers, each a process of its own, on loopback."""
    from distributed import Client

    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address, local = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    worker = ["worker", address, "--nthreads", "1", "--no-nanny", "--local-directory", str(tmp_path)]
    lines = [["scheduler", "--port", str(port)], worker, worker]
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *line, *local], stderr=subprocess.DEVNULL) for line in lines
    ]
    try:
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[0], processes[1]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_same_answer_if_a_worker_dies_and_keeps_what_it_found_if_its_scheduler_does(cluster):
    address, scheduler, worker = cluster
    notes = []

    class Killer(Progress):
        note = notes.append

        def __init__(self, victim):
            super().__init__()
            self.victim, self.steps = victim, 0

        def advance(self, units):
            self.steps += units
            if self.steps > 10_000:
                self.victim.kill()

    chosen = samples.setup(samples.campus(20, shared=True))
    shared = explore(chosen, Plan(Bounds(2), scheduler=address), Killer(worker)).timelines
    alone = explore(chosen, Plan(Bounds(2))).timelines
    assert (shared.count, shared.steps, shared.metrics) == (1_911, alone.steps, alone.metrics)
    assert any("died" in note for note in notes)

    stopped = explore(chosen, Plan(Bounds(2), scheduler=address), Killer(scheduler))
    assert stopped.stopped.startswith("its cluster failed")
    assert explore(chosen, Plan(Bounds(2)), graphs=stopped.graphs).timelines.metrics == alone.metrics
