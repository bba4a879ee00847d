"""Ways in which front solvers are known to go wrong, each on the smallest model that shows it."""

import gurobipy as gp
import pytest
from helpers import THREE, assert_points, pick_one, values

import pareto


def test_a_large_constant_hides_no_point_behind_the_mip_gap(engine):
    model = gp.Model()
    x = model.addVars(5, vtype="B")
    model.addConstr(x.prod(dict(enumerate([8, 1, 7, 7, 1]))) <= 12)
    model.Params.MIPGap = 0.1
    first, second = (x.prod(dict(enumerate(c))) for c in ([3, 2, 5, 2, 8], [8, 8, 7, 4, 2]))
    front = pareto.sweep(model, {"a": (first + 1e6, "max"), "b": (second, "max")}, **engine)
    assert values(front) == [(1000013, 18), (1000015, 17)]


@pytest.mark.parametrize("method", ["epsilon", "weighted"])
def test_no_weakly_dominated_point(engine, method):
    front = pareto.sweep(*pick_one((1, 5), (1, 3), (2, 2), (4, 1), (6, 1)), method=method, **engine)
    assert values(front) == [(1, 3), (2, 2), (4, 1)]


def test_fractions_are_not_stepped_over(engine):
    points = [(1, 0.9), (2, 0.5), (3, 0.1)]
    assert values(pareto.sweep(*pick_one(*points), **engine)) == points


def test_a_tolerance_below_the_solvers_own_still_ends(engine):
    assert values(pareto.sweep(*pick_one(*THREE), tolerance=1e-7, **engine)) == THREE


@pytest.mark.parametrize("constants", [(100, 0), (-100, 0), (0, 100), (0, -100)])
def test_constants_count_in_the_bound(engine, constants):
    front = pareto.sweep(*pick_one(*THREE, constants=constants), **engine)
    assert values(front) == [(a + constants[0], b + constants[1]) for a, b in THREE]


def test_the_worst_value_is_not_needed(engine):
    model = gp.Model()
    x, y = model.addVar(vtype="I"), model.addVar(vtype="I")
    model.addConstr(x + y >= 2)
    assert values(pareto.sweep(model, {"x": x, "y": y}, **engine)) == [(0, 2), (1, 1), (2, 0)]


@pytest.mark.parametrize("kind", "CI")
@pytest.mark.parametrize("options", [{}, {"method": "weighted"}, {"weights": [(1, 1)]}])
def test_a_bounded_sum_hides_no_unbounded_objective(solver, kind, options):
    model = gp.Model()
    x = model.addVar(lb=-gp.GRB.INFINITY, vtype=kind)
    with pytest.raises(pareto.NoAnswerError, match="'up' can fall and 'down' can fall"):
        pareto.sweep(model, {"up": x, "down": -x}, solver=solver, **options)


def test_only_the_unbounded_objective_is_named(solver):
    model = gp.Model()
    x = model.addVar(vtype="I")
    with pytest.raises(pareto.NoAnswerError, match="unbounded: 'gain' can rise without"):
        pareto.sweep(model, {"cost": x, "gain": (x, "max")}, solver=solver)


@pytest.mark.parametrize("kind", "CI")
@pytest.mark.parametrize("options", [{}, {"method": "weighted"}, {"points": 5}])
def test_no_conflict_gives_one_point(engine, kind, options):
    model = gp.Model()
    x = model.addVar(ub=3, vtype=kind)
    front = pareto.sweep(model, {"a": x, "b": 2 * x}, **options, **engine)
    assert values(front) == [(0, 0)]
    assert front.gap == 0


def test_a_constant_objective_gives_one_point(engine):
    model, objectives = pick_one(*THREE)
    assert values(pareto.sweep(model, {"a": 7, "b": objectives["b"]}, **engine)) == [(7, 1)]


def test_mixed_senses(engine):
    model = gp.Model()
    x, y = model.addVar(ub=2, vtype="I"), model.addVar(ub=2, vtype="I")
    model.addConstr(y >= x)
    front = pareto.sweep(model, {"x": (x, "max"), "y": y}, **engine)
    assert values(front) == [(0, 0), (1, 1), (2, 2)]
    assert front["payoff"].values.tolist() == [[2, 2], [0, 0]]


@pytest.mark.parametrize("method", ["epsilon", "weighted"])
def test_float_twins_are_one_point(engine, method):
    front = pareto.sweep(*pick_one((0.1 + 0.2, 1), (0.3, 1 + 1e-13)), method=method, **engine)
    assert_points(front, [(0.3, 1)])


def test_huge_coefficients_that_differ_by_one_are_told_apart(engine):
    points = [(10**9 + k, 10**9 + 5 - k) for k in range(6)]
    front = pareto.sweep(*pick_one(*points), **engine)
    assert values(front) == points
    assert not front["tolerance"].any()


def test_a_big_m_row_admits_no_false_point(solver):
    model = gp.Model()
    built, made = model.addVar(vtype="B"), model.addVar(ub=3, vtype="I")
    spare = model.addVar(ub=1e7)
    model.addConstr(made + spare <= 1e7 * built)
    front = pareto.sweep(model, {"cost": 10 * built + made, "made": (made, "max")}, solver=solver)
    assert values(front) == [(0, 0), (11, 1), (12, 2), (13, 3)]


@pytest.mark.parametrize("kind", "CI")
def test_infeasibility_names_the_rows(solver, kind):
    model = gp.Model()
    x, y = model.addVar(vtype=kind, name="x"), model.addVar(vtype=kind, name="y")
    model.addConstr(x + y >= 5, "demand")
    model.addConstr(x - y <= 90, "harmless")
    model.addConstr(x + y <= 3, "capacity")
    with pytest.raises(pareto.NoAnswerError, match=r"infeasible.*demand, capacity") as caught:
        pareto.sweep(model, {"x": x, "y": -y}, solver=solver)
    assert "harmless" not in str(caught.value)
