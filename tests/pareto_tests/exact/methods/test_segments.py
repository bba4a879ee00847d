"""Mixed-integer fronts, against the lower envelope of all integer assignments."""

import gurobipy as gp
import numpy as np
import pytest
from helpers import assert_points
from helpers.mixed_oracle import MixedModel

import pareto
from pareto.analysis.outline import outline_of


@pytest.mark.parametrize("seed", range(60))
def test_the_front_equals_the_oracle(seed):
    case, solver = MixedModel.draw(seed), ("gurobi", "highs")[seed // 2 % 2]
    front = pareto.sweep(*case.build(), solver=solver, workers=1 + seed % 2)
    assert (front.status, front.method) == ("complete", "segments")
    assert (np.diff(front["value"].values[:, 0]) >= 0).all()
    points, joins = front["value"].values * case.signs, front["joins_next"].values
    # No solution is missed, and each point and line is as good as can be.
    corners = case.chords[:, 0]
    firsts = np.concatenate(
        [np.unique(corners[:, 0]), points[:, 0], np.linspace(*np.sort(points[[0, -1], 0]), 60)]
    )
    firsts = np.concatenate([firsts + 1e-4, firsts - 1e-4])
    np.testing.assert_allclose(
        outline_of(front).height(firsts), [case.best(x) for x in firsts], atol=1e-4
    )
    assert front["attained"].values.tolist() == [case.is_efficient(point) for point in points]
    for place in np.flatnonzero(joins):
        middle = 0.3 * points[place] + 0.7 * points[place + 1]
        assert case.is_efficient(middle)
        chosen = pareto.pick(front, cap={"a": middle[0] * case.signs[0]})
        found = pareto.solution(chosen, chosen["point"].item())
        x = np.array([found.get(f"x[{j}]", 0.0) for j in range(7)])
        assert case.allows(x)
        np.testing.assert_allclose(case.costs @ x + 5, middle, atol=1e-6)


def three_pieces():
    """(0,10) to (4,6); (2,5) to (3,4), which cuts the first short; (5,6) to (9,0)."""
    model = gp.Model()
    on, along = model.addMVar(3, vtype="B"), model.addMVar(3)
    model.addConstr(on.sum() == 1)
    model.addConstr(along <= on)
    first = np.array([0, 2, 5]) @ on + np.array([4, 1, 4]) @ along
    return model, {"a": first, "b": np.array([10, 5, 6]) @ on - np.array([4, 1, 6]) @ along}


def test_a_drop_and_a_gap_worked_out_on_paper(solver, run):
    front = pareto.sweep(*three_pieces(), solver=solver, output="f.nc")
    np.testing.assert_allclose(
        front["value"], [(0, 10), (2, 8), (2, 5), (3, 4), (19 / 3, 4), (9, 0)]
    )
    assert front["joins_next"].values.tolist() == [True, False, True, False, True, False]
    assert front["attained"].values.tolist() == [True, False, True, True, False, True]
    # Under (10, 10): a triangle, a trapezium, a rectangle, a trapezium and a rectangle.
    area = 2 + 5.5 + 6 * 10 / 3 + 8 * 8 / 3 + 10
    assert pareto.compare(front, reference=(10, 10))["hypervolume"].item() == pytest.approx(area)
    assert_points(pareto.pick(front, cap={"a": 6}), [(3, 4)])
    for command in ("export f.nc -o f.csv", "plot f.nc -o f.html", "report f.nc -o r.html"):
        assert run(*command.split()).exit_code == 0
    assert pareto.compare("f.csv", reference=(10, 10))["hypervolume"].item() == pytest.approx(area)


def test_a_semi_continuous_variable_leaves_a_gap(solver):
    model = gp.Model()
    size = model.addVar(2, 5, vtype="S")
    front = pareto.sweep(model, {"cost": 3 * size, "output": (size, "max")}, solver=solver)
    assert_points(front, [(0, 0), (6, 2), (15, 5)])
    assert front["joins_next"].values.tolist() == [False, True, False]


def test_both_solvers_agree_on_a_model_with_big_m():
    gurobi, highs = (
        pareto.sweep("heating", solver=name, settings={"plants": 6}) for name in ("gurobi", "highs")
    )
    assert (gurobi.status, highs.status) == ("complete", "complete")
    np.testing.assert_allclose(gurobi["value"], highs["value"], rtol=1e-8)
    assert not gurobi["attained"].all()
