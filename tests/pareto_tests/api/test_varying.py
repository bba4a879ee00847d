"""A study's values become the limits and bounds of a model that is built already."""

import gurobipy as gp
import pytest
from helpers import assert_points

import pareto


@pytest.mark.parametrize("kind", ["S", "N"])
def test_a_semi_continuous_variable_that_is_fixed_cannot_be_off(kind):
    model = gp.Model()
    x, y = model.addVar(0, 3, vtype="I"), model.addVar(0, 9, vtype="I")
    size, switch = model.addVar(2, 4, vtype=kind, name="size"), model.addVar(vtype="B")
    model.addConstr(x + y + size + switch <= 5)
    model.addRange(x + y, 1, 4)
    model.addGenConstrIndicator(switch, True, y <= 8)  # so that only Gurobi takes it
    objectives = {"rest": (x + size + switch, "max"), "y": (y, "max")}
    study = pareto.study(model, objectives, grid={"size": [1]}, workers=1)
    assert_points(study.sel(size=1), [(5 - k, k) for k in range(5)])
