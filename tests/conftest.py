import gurobipy as gp
import pytest
from click.testing import CliRunner

from pareto.cli import main
from pareto.tree import driver, portfolio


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
