"""Python files that build a model in any library, and what holds for all the adapters."""

import subprocess
import sys

import gurobipy as gp
import pytest
from helpers import values

import pareto

SCRIPTS = {
    "pyomo": """import pyomo.environ as pyo
model = pyo.AbstractModel()
model.top = pyo.Param()
model.x = pyo.Var(within=pyo.Integers, bounds=lambda m: (0, m.top))
model.a = pyo.Objective(rule=lambda m: m.x)
model.b = pyo.Objective(rule=lambda m: 2 * m.x, sense=pyo.maximize)
def build(top=2):
    return model.create_instance({None: {"top": {None: top}}})
""",
    "pulp": """import pulp
def build(top=2):
    model = pulp.LpProblem()
    x = model.add_variable("x", 0, cat="Integer")
    model += x <= top
    return model, {"a": x, "b": (2 * x, "max")}
""",
    "linopy": """import linopy
def build(top=2):
    model = linopy.Model()
    x = model.add_variables(0, top, name="x", integer=True)
    return model, {"a": x, "b": (2 * x, "max")}
""",
}
FRONT = [(0, 0), (1, 2), (2, 4)]


def script(folder, library, more=""):
    (path := folder / "plants.py").write_text(SCRIPTS[library] + more)
    return path


@pytest.mark.parametrize("library", SCRIPTS)
def test_a_file_is_swept_with_no_gurobi_licence(library, tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise gp.GurobiError(gp.GRB.Error.NO_LICENSE, "No Gurobi license found")

    monkeypatch.setattr(gp, "Env", refuse)
    front = pareto.sweep(script(tmp_path, library), settings={"top": "3"})
    assert (values(front), front.solver.lower()) == ([*FRONT, (3, 6)], "highs")


def test_an_instance_goes_before_the_abstract_model_that_it_came_from(tmp_path):
    assert values(pareto.sweep(script(tmp_path, "pyomo", "instance = build(1)"))) == FRONT[:2]
    with pytest.raises(pareto.InputError, match=r"plants.py: .* abstract model with no data"):
        pareto.sweep(script(tmp_path, "pyomo", "del build"))


def test_a_callback_is_refused_rather_than_ignored(tmp_path):
    with pytest.raises(pareto.InputError, match="a callback needs a gurobipy model"):
        pareto.sweep(script(tmp_path, "pulp", "def callback(model, where): pass"))


def test_a_library_that_is_missing_or_too_old_gets_a_remedy(tmp_path, monkeypatch):
    monkeypatch.setattr("linopy.__version__", "0.3.15")
    with pytest.raises(pareto.InputError, match=r"not 0.3.15. Run `pip install --upgrade linopy"):
        pareto.sweep(script(tmp_path, "linopy"))
    monkeypatch.setitem(sys.modules, "pulp", None)
    with pytest.raises(pareto.InputError, match=r"line 1: ModuleNotFoundError.*pip install"):
        pareto.sweep(script(tmp_path, "pulp"))


def test_no_library_is_imported_before_its_model_arrives():
    code = (
        "import sys, pareto.api.loading, pareto.problems.readers.python_file; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pyomo", "pulp", "linopy", "gurobipy"} & set(loaded)
