import subprocess
import sys
import threading
import time

import gurobipy as gp
import pytest
from click.testing import CliRunner

from pareto.cli import main
from pareto.exact import portfolio
from pareto.solvers.branch_and_bound import driver


@pytest.fixture(scope="session", autouse=True)
def quiet_gurobi():
    gp.setParam("OutputFlag", 0)


@pytest.fixture(params=["gurobi", "highs"])
def solver(request):
    return request.param


@pytest.fixture
def eager_tree(monkeypatch):
    """The tree is ready from the first solve, where it would wait for a sweep to prove slow."""
    driver.load()
    original = portfolio.Portfolio.__init__

    def ready(self, *arguments):
        original(self, *arguments)
        self._loaded = True

    monkeypatch.setattr(portfolio.Portfolio, "__init__", ready)


@pytest.fixture(params=["gurobi", "highs", "tree"])
def engine(request):
    """Options for a sweep that one solver does alone, or that the tree does most of."""
    if request.param == "tree":
        request.getfixturevalue("eager_tree")
        return {"solver": "gurobi"}
    return {"solver": request.param, "tree": False}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(main, list(map(str, arguments)))


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler on loopback, and two workers that start in a folder of their own."""
    from distributed import Client

    folder, dask = tmp_path / "elsewhere", [sys.executable, "-m", "dask"]
    folder.mkdir()
    quiet = {"cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    local = (
        "--host 127.0.0.1 --dashboard-address 127.0.0.1:0 --no-dashboard --scheduler-file s.json"
    )
    processes = [subprocess.Popen([*dask, "scheduler", "--port", "0", *local.split()], **quiet)]
    try:
        worker = [*dask, "worker", "--no-nanny", "--nthreads", "1", *local.split()]
        processes += [subprocess.Popen(worker, **quiet) for _ in range(2)]
        with Client(
            scheduler_file=str(folder / "s.json"), timeout=60, set_as_default=False
        ) as client:
            client.wait_for_workers(2, timeout=60)
            yield Cluster(client, processes[1:])
    finally:
        for process in processes:
            process.kill()
            process.wait()


class Cluster:
    def __init__(self, client, workers):
        self.address, self._client, self.workers = client.scheduler.address, client, workers

    def kill_a_busy_worker_soon(self):
        def kill():
            deadline = time.monotonic() + 60
            while time.monotonic() < deadline:
                if all(self._client.processing().values()):
                    self.workers[0].kill()
                    return
                time.sleep(0.02)

        threading.Thread(target=kill, daemon=True).start()
