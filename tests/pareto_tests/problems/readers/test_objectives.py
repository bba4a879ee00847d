"""Files as other tools write them: one objective, the second in a row or a variable, and packed."""

import bz2
import gzip
import lzma
from pathlib import Path

import gurobipy as gp
import pytest
from helpers import values

import pareto

TEXT = """Minimize
 cost: 3 coal + 5 gas + 9 wind
Subject To
 demand: coal + gas + wind = 2
 co2_cap: 10 coal + 4 gas <= 1
Bounds
 coal <= 2
 gas <= 2
 wind <= 2
Generals
 coal gas wind
End
"""
FRONT = [(6, 20), (8, 14), (10, 8), (14, 4), (18, 0)]


@pytest.fixture
def file():
    Path("m.lp").write_text(TEXT)
    return "m.lp"


def test_a_row_is_freed_of_its_limit_and_a_line_says_so(run, file):
    result = run("sweep", file, "--objectives", "1,co2_cap", "-o", "f.nc")
    front = pareto.open_front("f.nc")
    assert values(front) == FRONT
    assert front["objective"].values.tolist() == ["cost", "co2_cap"]
    assert "'co2_cap' is now an objective, and is freed of its limit" in result.stderr


def test_a_variable_can_be_maximised(file):
    Path(file).write_text(TEXT.replace("<= 1\n", "<= 14\n"))
    assert values(pareto.sweep(file, "cost,wind:max")) == [(8, 0), (12, 1), (18, 2)]


def test_a_gurobipy_model_is_taken_alike_and_left_as_it_was(file, solver):
    model = gp.read(file)
    assert values(pareto.sweep(model, ["1", "co2_cap"], solver=solver)) == FRONT
    assert model.getConstrByName("co2_cap").RHS == 1


@pytest.mark.parametrize("form", ["object", "m.lp", "m.mps", "read from RANGES"])
def test_a_range_stands_for_its_terms_without_the_slack_that_gurobi_adds(form):
    model = gp.Model()
    x = model.addVar(ub=2, vtype="I", name="x")
    model.addRange(3 * x, 1, 5, "output")
    if form.startswith("m."):
        model.write(form)
    elif form != "object":
        Path("r.mps").write_text(
            "NAME\nROWS\n N cost\n L output\nCOLUMNS\n x output 3\nRHS\n r output 5\n"
            "RANGES\n r output 4\nBOUNDS\n UI b x 2\nENDATA\n"
        )
        model = gp.read("r.mps")
    front = pareto.sweep(form if form.startswith("m.") else model, "x,output:max")
    assert values(front) == [(0, 0), (1, 3), (2, 6)]


def test_a_name_may_hold_a_comma(file):
    Path(file).write_text(TEXT.replace("co2_cap", "co2(de,2030)"))
    assert values(pareto.sweep(file, "1,co2(de,2030)")) == FRONT


@pytest.mark.parametrize(("typed", "meant"), [("co2cap", "co2_cap"), ("Wind:max", "wind")])
def test_an_unknown_name_gets_the_nearest(run, file, typed, meant):
    result = run("sweep", file, "--objectives", f"1,{typed}")
    assert result.exit_code == 2
    assert f"Did you mean {meant!r}" in result.stderr


def test_one_objective_alone_is_told_the_way_out(run, file):
    result = run("sweep", file)
    assert result.exit_code == 2 and "--objectives 1,NAME" in result.stderr


@pytest.mark.parametrize(("suffix", "packer"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_packed_files_are_read_and_cut_ones_are_refused(run, suffix, packer):
    path, packed = Path(f"m.lp.{suffix}"), packer.compress(TEXT.encode())
    path.write_bytes(packed)
    assert values(pareto.sweep(path, "1,co2_cap")) == FRONT
    path.write_bytes(packed[:-20])
    result = run("sweep", path, "--objectives", "1,co2_cap")
    assert result.exit_code == 2 and "cut off or damaged" in result.stderr
