"""Sweeps and studies on a real Dask cluster, also when one of its workers is killed."""

import os
import signal
import subprocess
import sys

import pytest
import xarray as xr
from distributed import Client, WorkerPlugin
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

    def fill_up(self):
        for _ in range(2 - len(self.client.nthreads())):
            self.start("worker", "--no-nanny", "--nthreads", "1")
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
        file = str(cluster.folder / "s.json")
        with Client(scheduler_file=file, timeout=120, set_as_default=False) as cluster.client:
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
        assert_same(pareto.sweep(example, scheduler=address), pareto.sweep(example))
    cluster.kill_the_first_worker_to_start(tasks=6)
    hurt = pareto.sweep("depots", scheduler=address, solver="highs", tree=False)
    cluster.assert_one_was_killed()
    assert_same(hurt, pareto.sweep("depots"))


def test_a_study_gives_the_local_result_also_when_a_worker_is_killed(run, cluster):
    address = cluster.client.scheduler.address
    write_study("least = [1, 2, 3, 4, 6, 0]")
    assert "Stored in local.nc.\n" in run("study", "s.toml", "-o", "local.nc").stderr
    run("study", "s.toml", "-o", "whole.nc", "--scheduler", address)
    cluster.kill_the_first_worker_to_start(tasks=3)
    run("study", "s.toml", "-o", "hurt.nc", "--scheduler", address)
    cluster.assert_one_was_killed()
    local, *others = (
        xr.load_dataset(f"{n}.nc").drop_vars("seconds") for n in ("local", "whole", "hurt")
    )
    assert local["points"].values.tolist() == [2, 3, 2, 1, 0, 0]
    assert local["status"].values[-2:].tolist() == ["infeasible", "failed"]
    for other in others:
        xr.testing.assert_equal(local, other)
