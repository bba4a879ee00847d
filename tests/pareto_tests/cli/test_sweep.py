"""The sweep command, as a user meets it."""

import errno
import itertools
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from helpers import assert_points, non_dominated
from helpers.stopping import press_ctrl_c

import pareto
from pareto.files.examples import examples
from pareto.solvers.gurobi import Gurobi

INFEASIBLE = "min multi-objectives\n a: x\n b: - x\nst\n low: x <= 1\n high: x >= 2\nend"


def test_the_stored_front_opens_in_plain_xarray_and_matches_a_listing(run):
    result = run("sweep", "retrofit", "-o", "f.nc")
    assert result.exit_code == 0
    assert "the complete front, proven" in result.stdout
    x = np.array(list(itertools.product(*[range(2)] * 5, range(4), range(2))))
    x = x[(x[:, 3] + x[:, 4] <= 1) & (x[:, 3] <= x[:, 1]) & (x @ [2, 5, 8, 6, 3, 2, 1] <= 22)]
    tenths = x @ np.array([[185, 420, 960, 1200, 640, 275, 120], [62, 95, 118, 410, 144, 51, 47]]).T
    with xr.open_dataset("f.nc") as front:
        assert_points(front, non_dominated(map(tuple, tenths / 10), (1, -1)))
        assert front["sense"].values.tolist() == ["min", "max"]
        assert front["supported"].dtype == bool
        assert (front.status, front.gap, front.format_version) == ("complete", 0, 1)


@pytest.mark.parametrize("name", [n for n, path in examples().items() if path.suffix != ".toml"])
def test_every_example_is_listed_and_can_be_copied_out_and_swept(run, name):
    assert name in run("instances").stdout
    assert run("instances", name).exit_code == 0
    assert run("instances", name).exit_code == 2  # it would overwrite the copy
    assert "the complete front" in run("sweep", examples()[name].name).stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.lp"], "missing.lp: no such file"),
        (["retrofits"], "Did you mean the example 'retrofit'"),
        (["."], "cannot be read"),
        (["retrofit", "--method", "magic"], "'magic' is not one of"),
        (["retrofit", "--points", "1"], "--points must be"),
        (["retrofit", "--time-limit", "nan"], "--time-limit must be"),
        (["retrofit", "--workers", "0"], "--workers must be"),
        (["retrofit", "--weights", "1,-1"], "--weights needs"),
        (["retrofit", "--weights", "1,x"], "give two numbers"),
        (["retrofit", "--objectives", "investment"], "two different"),
        (["retrofit", "--set", "a=1"], "has no settings"),
        (["retrofit", "--set", "a"], "KEY=VALUE"),
    ],
)
def test_bad_usage_exits_2_and_spares_the_output(run, arguments, message):
    Path("f.nc").write_text("precious")
    result = run("sweep", *arguments, "-o", "f.nc")
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert [(p.name, p.read_text()) for p in Path().iterdir()] == [("f.nc", "precious")]


@pytest.mark.parametrize(
    ("output", "message"),
    [("nowhere/f.nc", "no folder"), ("folder.nc", "is a folder"), ("f.csv", "must end in .nc")],
)
def test_an_unwritable_output_is_found_before_solving(run, output, message):
    Path("folder.nc").mkdir()
    Path("model.lp").write_text(INFEASIBLE)
    result = run("sweep", "model.lp", "-o", output)
    assert result.exit_code == 2
    assert message in result.stderr


def test_an_infeasible_model_exits_1_with_its_cause(run, solver):
    Path("model.lp").write_text(INFEASIBLE)
    result = run("sweep", "model.lp", "--solver", solver, "-o", "f.nc")
    assert result.exit_code == 1
    assert "These cannot all hold: low, high" in result.stderr
    assert not Path("f.nc").exists()


def test_a_solver_failure_keeps_both_the_old_file_and_the_new_points(run, monkeypatch):
    solve, calls = Gurobi.solve, itertools.count()
    monkeypatch.setattr(Gurobi, "solve", lambda *given: solve(*given) if next(calls) < 4 else 1 / 0)
    Path("f.nc").write_text("precious")
    result = run("sweep", "retrofit", "-o", "f.nc", "--no-tree")
    assert result.exit_code == 1
    assert Path("f.nc").read_text() == "precious"
    assert pareto.open_front("f.partial.nc").sizes["point"] >= 2


def test_a_full_disk_spares_the_old_file_and_still_shows_the_front(run, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("f.nc").write_text("precious")
    monkeypatch.setattr("os.fsync", full)
    result = run("sweep", "retrofit", "-o", "f.nc")
    assert result.exit_code == 2
    assert "No space left" in result.stderr and "the complete front" in result.stdout
    assert [(p.name, p.read_text()) for p in Path().iterdir()] == [("f.nc", "precious")]


def test_a_front_of_no_points_can_be_stored_drawn_and_exported(run):
    assert run("sweep", "retrofit", "--time-limit", 0, "-o", "f.nc").exit_code == 0
    assert pareto.open_front("f.nc").status == "partial"
    assert run("plot", "f.nc", "-o", "f.svg").exit_code == 0
    assert run("export", "f.nc", "-o", "f.xlsx").exit_code == 0


LONG_SWEEP = """import gurobipy as gp, pathlib, pareto.exact.search as search
model = gp.Model()
x = model.addVar(ub=1e6, vtype="I")
objectives = {"a": x, "b": -x}
record = search.Search._record
def announce(self, *given):
    record(self, *given)
    if self.solves > 5:
        pathlib.Path("under_way").touch()
search.Search._record = announce
"""


def test_ctrl_c_stores_a_partial_front(solver):
    Path("long.py").write_text(LONG_SWEEP)
    code = press_ctrl_c("-m", "pareto", "sweep", "long.py", "-o", "f.nc", "--solver", solver)
    front = pareto.open_front("f.nc")
    assert (code, front.status, front.stopped) == (0, "partial", "interrupted")
    assert front["proven"].sum() >= 2
    assert 0 < front.gap < 1
