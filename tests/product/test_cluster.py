"""Sweeps and studies on a real Dask cluster, also when one of its workers is killed."""

import os
import signal
import subprocess
import sys

import pytest
import xarray as xr
from distributed import Client, WorkerPlugin
from helpers import whole_front
from helpers.stopping import assert_same
from helpers.studies import write_study

import pareto

pytestmark = pytest.mark.xdist_group("cluster")  # so that only one process starts it

LOOPBACK = "--host 127.0.0.1 --dashboard-address 127.0.0.1:0 --no-dashboard --scheduler-file s.json"


class Cluster:
    """A scheduler on loopback, and workers that start in a folder of their own."""

    def __init__(self, folder):
        self.folder, self.processes, self.client = folder, [], None

    def start(self, *arguments):
        command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK.split()]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.processes.append(subprocess.Popen(command, cwd=self.folder, **quiet))

    def add_workers(self, count):
        for _ in range(count):
            self.start("worker", "--no-nanny", "--nthreads", "1")

    def fill_up(self):
        self.add_workers(2 - len(self.client.nthreads()))
        self.client.wait_for_workers(2, timeout=120)

    def kill_the_first_worker_to_start(self, tasks):
        """It dies with that task in hand, so that Dask has to give it to the other."""
        note, doom = self.folder / "killed", signal.SIGKILL
        note.unlink(missing_ok=True)

        class Killer(WorkerPlugin):  # local, so that it travels to the workers by value
            started = 0

            def transition(self, key, start, finish, **_):
                self.started += finish == "executing"
                if self.started >= tasks and not note.exists():
                    with note.open("x") as file:  # fails for the second of two at once
                        file.write(str(os.getpid()))
                    os.kill(os.getpid(), doom)

        self.client.register_plugin(Killer(), name="killer")

    def assert_one_was_killed(self):
        self.client.unregister_worker_plugin("killer")
        pid = int((self.folder / "killed").read_text())
        [victim] = [process for process in self.processes if process.pid == pid]
        assert victim.wait(120) == -signal.SIGKILL


@pytest.fixture(scope="module")
def shared_cluster(tmp_path_factory):
    cluster = Cluster(tmp_path_factory.mktemp("elsewhere"))
    try:
        cluster.start("scheduler", "--port", "0")
        cluster.add_workers(2)  # they wait for its file
        file = str(cluster.folder / "s.json")
        with Client(scheduler_file=file, timeout=120, set_as_default=False) as cluster.client:
            cluster.client.wait_for_workers(2, timeout=120)
            yield cluster
    finally:
        for process in cluster.processes:
            process.kill()
            process.wait()


@pytest.fixture
def cluster(shared_cluster):
    shared_cluster.fill_up()
    return shared_cluster


def test_a_sweep_gives_the_local_front_also_when_a_worker_is_killed(cluster):
    address = cluster.client.scheduler.address
    for example in ("heating", "retrofit"):
        assert_same(pareto.sweep(example, scheduler=address), whole_front(example))
    cluster.kill_the_first_worker_to_start(tasks=6)
    hurt = pareto.sweep("depots", scheduler=address, solver="highs", tree=False)
    cluster.assert_one_was_killed()
    assert_same(hurt, whole_front("depots"))


def test_a_study_gives_the_local_result_also_when_a_worker_is_killed(run, cluster, request):
    address = cluster.client.scheduler.address
    write_study("least = [1, 2, 3, 4, 6, 0]")
    run("study", "s.toml", "-o", "whole.nc", "--scheduler", address)
    cluster.kill_the_first_worker_to_start(tasks=3)
    run("study", "s.toml", "-o", "hurt.nc", "--scheduler", address)
    cluster.assert_one_was_killed()
    request.getfixturevalue("studies_in_process")
    assert "Stored in local.nc.\n" in run("study", "s.toml", "-o", "local.nc").stderr
    local, *others = (
        xr.load_dataset(f"{n}.nc").drop_vars("seconds") for n in ("local", "whole", "hurt")
    )
    assert local["points"].values.tolist() == [2, 3, 2, 1, 0, 0]
    assert local["status"].values[-2:].tolist() == ["infeasible", "failed"]
    for other in others:
        xr.testing.assert_equal(local, other)
