"""Gurobi first, and HiGHS where the licence fails."""

import os
import subprocess
import sys

import gurobipy as gp
import pytest
from helpers import THREE, pick_one, values

import pareto


@pytest.fixture
def crowded():
    """A model that fits the size-limited licence until our two rows are added."""
    with gp.Model() as probe:
        probe.addVars(2001)
        try:
            probe.optimize()
            pytest.skip("this machine's Gurobi licence has no size limit")
        except gp.GurobiError:
            pass
    model, objectives = pick_one(*THREE)
    model.addConstrs(objectives["a"] <= 3 + k / 1000 for k in range(1999))
    return model, objectives


def test_gurobi_comes_first():
    assert pareto.sweep(*pick_one(*THREE)).solver == "gurobi"


def test_our_own_rows_count_against_the_licence(crowded, caplog):
    front = pareto.sweep(*crowded)
    assert (front.solver, values(front)) == ("highs", THREE)
    assert len(caplog.messages) == 1
    with pytest.raises(pareto.NoAnswerError, match="licence is too small"):
        pareto.sweep(*crowded, solver="gurobi")


def test_the_fallback_drops_nothing(crowded):
    model, objectives = crowded
    model.update()
    model.addSOS(1, model.getVars())
    with pytest.raises(pareto.NoAnswerError, match=r"too small.*HiGHS cannot represent SOS"):
        pareto.sweep(model, objectives)


def test_a_file_needs_no_licence_at_all(tmp_path):
    (licence := tmp_path / "gurobi.lic").write_text("TYPE=NODE\nEXPIRATION=2001-01-01\n")
    result = subprocess.run(
        [sys.executable, "-m", "pareto", "sweep", "retrofit"],
        env=os.environ | {"GRB_LICENSE_FILE": str(licence)},
        capture_output=True,
        text=True,
        check=True,
    )
    [line] = result.stderr.splitlines()
    assert "no usable licence" in line and "using HiGHS" in line
    assert "the complete front" in result.stdout
