"""A Python model gets the modules beside it, and leaves those of the process as they were."""

import importlib
import statistics
import sys
import types

import numpy as np
import pytest

import pareto

MODEL = """import gurobipy as gp
{head}
model = gp.Model()
x = model.addVar(vtype="B")
objectives = {{"cost": COST * x, "gain": (x, "max")}}
"""
LAZY = """import gurobipy as gp
model = gp.Model()
x = model.addVars(3, vtype="B")
objectives = {"cost": x.sum(), "gain": (x.sum(), "max")}
class Rule(list):
    def __call__(self, model, where):
        import limits
        if where == gp.GRB.Callback.MIPSOL:
            if sum(model.cbGetSolution(x).values()) > limits.MOST + 0.5:
                model.cbLazy(x.sum() <= limits.MOST)
callback = Rule()
"""


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder / next(iter(files))


def cost(folder, head, files, name="model.py"):
    return pareto.sweep(write(folder, {name: MODEL.format(head=head)} | files))["value"][1, 0]


@pytest.mark.parametrize(
    ("head", "module", "others"),
    [
        ("from prices import COST", "prices.py", {}),
        ("from prices.fuel import COST", "prices/fuel.py", {"prices/__init__.py": ""}),
        ("from prices.fuel import COST", "prices/fuel.py", {}),
        ("from facts import COST", "prices.py", {"facts.py": "from prices import COST"}),
        (
            "import sys; sys.path.append(__file__[:-8] + 'lib'); from prices import COST",
            "lib/prices.py",
            {},
        ),
    ],
)
def test_each_model_gets_its_own(tmp_path, head, module, others):
    path = sys.path[:]
    for folder, value in (("a", 3), ("b", 7), ("b", 8)):
        assert cost(tmp_path / folder, head, {module: f"COST = {value}"} | others) == value
    assert sys.path == path and not [key for key in sys.modules if key.startswith("prices")]


def test_the_users_modules_come_back_also_after_an_error(tmp_path, monkeypatch):
    theirs = {key: types.ModuleType(key) for key in ("prices", "prices.fuel")}
    for key, module in theirs.items():
        monkeypatch.setitem(sys.modules, key, module)
    files = {"prices/__init__.py": "", "prices/fuel.py": "COST = 4"}
    assert cost(tmp_path, "from prices.fuel import COST", files) == 4
    with pytest.raises(pareto.InputError, match="ZeroDivisionError"):
        cost(tmp_path, "import prices.fuel; 1 / 0", files)
    assert all(
        sys.modules[key] is each and not hasattr(each, "fuel") for key, each in theirs.items()
    )


def test_libraries_stay_loaded(tmp_path, monkeypatch):
    installed = tmp_path / "env/site-packages"
    write(installed, {"some_library.py": ""})
    monkeypatch.syspath_prepend(installed)
    files = {"statistics.py": "COST = 5", "numpy/notes.txt": ""}
    head = "import some_library, numpy; numpy.zeros; from statistics import COST"
    assert cost(tmp_path, head, files) == 5
    assert sys.modules["statistics"] is statistics and sys.modules["numpy"] is np
    assert sys.modules.pop("some_library")


def test_a_library_installed_beside_the_model_stays_loaded(tmp_path):
    files = {"wheel_of/__init__.py": "", "wheel_of-1.dist-info/RECORD": "wheel_of/__init__.py,,"}
    assert cost(tmp_path, "import wheel_of; COST = 2", files) == 2
    assert sys.modules.pop("wheel_of")


def test_a_model_named_like_a_library_may_import_it(tmp_path):
    assert (
        cost(tmp_path, "import statistics; COST = statistics.mean([1, 3])", {}, "statistics.py")
        == 2
    )


def test_a_neighbour_that_the_user_has_imported_is_shared(tmp_path, monkeypatch):
    write(tmp_path, {"tariff.py": "COST = 1"})
    monkeypatch.syspath_prepend(tmp_path)
    importlib.import_module("tariff").COST = 6
    assert cost(tmp_path, "from tariff import COST", {}) == 6
    assert sys.modules.pop("tariff").COST == 6


def test_a_falsy_callback_may_import_a_neighbour_late(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "limits", theirs := types.ModuleType("limits"))
    for most in (1, 2):
        files = {"model.py": LAZY, "limits.py": f"MOST = {most}"}
        front = pareto.sweep(write(tmp_path / str(most), files))
        assert (front.status, front.sizes["point"]) == ("complete", most + 1)
    assert sys.modules["limits"] is theirs
