"""Models with continuous variables."""

import itertools
import random
from fractions import Fraction

import gurobipy as gp
import numpy as np
import pytest
from helpers import assert_points, non_dominated, supported, values
from helpers.integer_oracle import COEFFICIENTS, RandomModel

import pareto


@pytest.mark.parametrize("seed", range(15))
def test_an_lp_gets_its_vertices(solver, seed):
    # The corners of this polytope are the 0/1 vectors with three ones, so they can be listed.
    draw = random.Random(seed)
    costs = [[Fraction(draw.randint(0, 300), 7) for _ in range(9)] for _ in range(2)]
    model = gp.Model()
    x = model.addMVar(9, ub=1)
    model.addConstr(x.sum() == 3)
    front = pareto.sweep(
        model, dict(zip("ab", (np.array(c, float) @ x for c in costs), strict=True)), solver=solver
    )
    corners = [
        tuple(sum(c[j] for j in ones) for c in costs)
        for ones in itertools.combinations(range(9), 3)
    ]
    assert_points(front, supported(non_dominated(corners), strictly=True))
    assert (front.status, front.gap) == ("complete", 0)
    assert front["joins_next"].values.tolist() == [True] * (front.sizes["point"] - 1) + [False]


def test_points_on_a_line_are_evenly_spread(solver):
    model = gp.Model()
    x = model.addVar(ub=12)
    front = pareto.sweep(model, {"a": x, "b": 600 - 50 * x}, points=7, solver=solver)
    assert_points(front, [(2 * k, 600 - 100 * k) for k in range(7)], 1e-3)
    assert front.status == "sampled"
    assert not front["joins_next"].any()


def test_the_epsilon_method_samples_segments_and_says_so(solver, caplog):
    # Two segments: (0,10) to (2,8), and (6,2) to (8,0).
    model = gp.Model()
    far, along = model.addVar(vtype="B"), model.addVar(ub=2)
    front = pareto.sweep(
        model, {"a": 6 * far + along, "b": 10 - 8 * far - along}, solver=solver, method="epsilon"
    )
    assert front.status == "sampled"
    assert front.sizes["point"] == 25
    assert "continuous stretches" in caplog.text
    for a, b in values(front):
        assert (a <= 2 + 1e-6 or a >= 6 - 1e-6) and a + b == pytest.approx(10 if a < 4 else 8)
    flagged = [
        a for (a, _), flag in zip(values(front), front["supported"].values, strict=True) if flag
    ]
    assert flagged == [a for a, _ in values(front) if a < 1e-6 or a > 4]


@pytest.mark.parametrize("continuous", ["a", "b", "ab"])
@pytest.mark.parametrize("seed", range(8))
def test_objectives_held_in_continuous_variables_still_give_the_whole_front(
    solver, seed, continuous
):
    case = RandomModel.draw(seed, COEFFICIENTS["decimal"])
    model, objectives = case.build()
    for name in continuous:
        (expression, sense), total = objectives[name], model.addVar(lb=-1e4, ub=1e4)
        model.addConstr(total >= expression if sense == "min" else total <= expression)
        objectives[name] = (total, sense)
    front = pareto.sweep(model, objectives, solver=solver)
    assert front.status == "complete"
    assert_points(front, case.front(), 1e-5)


def test_a_semi_continuous_variable_keeps_its_gap(solver):
    model = gp.Model()
    size, units = model.addVar(2.5, 4, vtype="S"), model.addVar(vtype="I")
    model.addConstr(units <= size)
    front = pareto.sweep(model, {"size": size, "units": (units, "max")}, solver=solver)
    assert_points(front, [(0, 0), (2.5, 2), (3, 3), (4, 4)], 1e-6)


def test_a_quadratic_objective_of_integers_is_exact():
    model = gp.Model()
    x = model.addVars(2, ub=4, vtype="I")
    front = pareto.sweep(
        model, {"risk": 0.5 * x[0] ** 2 + x[1] ** 2 - x[0], "gain": (x.sum(), "max")}
    )
    every = [(0.5 * a * a + b * b - a, a + b) for a in range(5) for b in range(5)]
    assert values(front) == non_dominated(every, (1, -1))
    assert front.status == "complete"


def test_a_curved_front_is_sampled():
    model = gp.Model()
    x = model.addVar(ub=2, name="x")
    front = pareto.sweep(model, {"risk": x * x, "gain": (x, "max")})
    assert front.status == "sampled"
    assert all(risk == pytest.approx(gain**2, abs=1e-4) for risk, gain in values(front))
    assert front["variable_name"].values.tolist() == ["x"]
