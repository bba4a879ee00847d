"""Fixtures that tests of both packages use. Oracles and small models are in `helpers`."""

import copy
import gc
import os
import signal
import sys
import time
from types import SimpleNamespace

import gurobipy as gp
import pytest
from click.testing import CliRunner
from helpers import ROOT

from pareto.cli import main
from pareto.exact import portfolio
from pareto.fronts import store
from pareto.fronts.plain import as_xarray
from pareto.solvers.branch_and_bound import driver
from pareto.studies.scenario import solve_scenario

sys.path.append(str(ROOT / "scripts"))  # for its benchmarks and the differential test


def pytest_configure():
    # Test processes and their children share the cores, where BLAS's idle threads would spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A background job ignores Ctrl-C, and so would its children. Some tests press it.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_finish():
    """The libraries and the collected tests stay, so the garbage collector need not visit them."""
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def quiet_gurobi():
    gp.setParam("OutputFlag", 0)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def first_sweep_of_its_process():
    """Or the tree would take the solvers' small models, once any earlier test had loaded it."""
    driver.loaded.clear()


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
def run():
    """Runs the command in this process."""
    return lambda *arguments: CliRunner().invoke(main, list(map(str, arguments)))


@pytest.fixture
def skip_time(monkeypatch):
    """Moves every run's clock on by some seconds.

    With it a test sets a time limit that no slow machine reaches, and says itself when time passes.
    """
    skipped = []
    hurried = SimpleNamespace(monotonic=lambda: time.monotonic() + sum(skipped))
    monkeypatch.setattr("pareto.runtime.clock.time", hurried)
    return skipped.append


@pytest.fixture
def studies_in_process(monkeypatch):
    """Spares a study the seconds that starting Dask's workers takes."""

    def solved(due, files, *_):
        for key, scenario in due.items():
            yield key, solve_scenario(scenario, files)

    monkeypatch.setattr("pareto.studies.running._solved", solved)
    return solved


@pytest.fixture(scope="session")
def layouts_on_disk():
    return set()


@pytest.fixture
def checkpoints_in_memory(layouts_on_disk, monkeypatch):
    """For tests that stop a sweep at every step: a trip through NetCDF takes longer than the sweep.

    The first front of each layout, by its variables and which of them are empty, still makes it.
    """
    held = {}

    def save(front, path):
        layout = frozenset((name, not each.values.size) for name, each in front.variables.items())
        if layout in layouts_on_disk:
            held[path] = copy.deepcopy(front)
            path.touch()
        else:
            layouts_on_disk.add(layout)
            held.pop(path, None)
            store.save_front(front, path)

    def load(path):
        return as_xarray(held[path]) if path in held else store.open_front(path)

    monkeypatch.setattr("pareto.api.checkpoints.save_front", save)
    monkeypatch.setattr("pareto.api.sweeping.open_front", load)
