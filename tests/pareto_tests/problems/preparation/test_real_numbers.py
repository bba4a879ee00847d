"""Money in the billions, totals, big-M rows and penalties. Answers are worked out by listing."""

import itertools
from fractions import Fraction

import gurobipy as gp
import numpy as np
import pytest
from helpers import assert_points, non_dominated, pick_one, values

import pareto


def total(model, expression, **bounds):
    variable = model.addVar(**bounds)
    model.addConstr(variable == expression)
    return variable


@pytest.mark.parametrize(
    ("dear", "dirty", "constants"),
    [(8_000_000, 10**9, (6460911.97, 101217742.06)), (3 * 10**9, 7 * 10**11, (0.25, 4e10))],
)
def test_totals_that_rows_define_lose_no_point(solver, dear, dirty, constants):
    model = gp.Model()
    a, b = model.addVars(2, vtype="B").values()
    model.addConstr(5 * a + 9 * b >= 4)
    cost = total(model, total(model, a + dear * b) + constants[0], name="cost")
    front = pareto.sweep(
        model, {"cost": cost, "co2": total(model, dirty * a + constants[1])}, solver=solver
    )
    assert (front.status, front["tolerance"].values.tolist()) == ("complete", [0, 0])
    assert_points(front, np.array([(1, dirty), (dear, 0)]) + constants)
    assert pareto.solution(front, 1)["cost"] == dear + constants[0]


def test_a_bound_on_a_total_still_holds(solver):
    model, given = pick_one((1, 9), (4, 5), (7, 2))
    capped = {"a": total(model, 1e9 * given["a"], ub=6.5e9), "b": given["b"]}
    assert values(pareto.sweep(model, capped, solver=solver)) == [(1e9, 9), (4e9, 5)]


def test_totals_do_not_keep_a_model_from_the_built_in_branch_and_bound(eager_tree):
    model, given = pick_one(*[(k, (9 - k) ** 2) for k in range(10)])
    front = pareto.sweep(model, {name: total(model, each) for name, each in given.items()})
    assert front.tree_solves and front.sizes["point"] == 10


@pytest.mark.parametrize("far", [7 * 10**6, 9 * 10**8])
@pytest.mark.parametrize("whole", [True, False])
def test_large_integers_keep_every_point(engine, far, whole):
    draw = np.random.default_rng(far)
    costs = draw.integers(-80_000, 80_000, (2, 4)) if whole else draw.uniform(-30, 30, (2, 4))
    costs[1] -= costs[0]
    row = np.array([-4, -7, 2, -7])
    model = gp.Model()
    x = model.addMVar(4, lb=far, ub=far + 3, vtype="I")
    model.addConstr(row @ x <= row.sum() * far - 22)
    every = [v for v in itertools.product(range(4), repeat=4) if row @ v <= -22]
    exact = [
        tuple(sum(Fraction(c) * (far + k) for c, k in zip(cost, v, strict=True)) for cost in pair)
        for pair in [costs.tolist()]
        for v in every
    ]
    front = pareto.sweep(model, {"a": costs[0] @ x, "b": costs[1] @ x}, **engine)
    assert front.status == "complete"
    assert_points(front, non_dominated(exact), 0 if whole else 1e-4)


@pytest.mark.parametrize("size", [4e-7, 3.1e-11, np.pi * 1e-9])
def test_a_row_in_tiny_units_holds(engine, size):
    model = gp.Model()
    x = model.addMVar(3, vtype="B")
    model.addConstr(size * x.sum() <= 1.25 * size)
    gains = {"a": (np.array([5, 4, 3]) @ x, "max"), "b": (np.array([1, 2, 4]) @ x, "max")}
    assert values(pareto.sweep(model, gains, **engine)) == [(3, 4), (4, 2), (5, 1)]


@pytest.mark.parametrize("demand", [1e-6, 1e5, 1e8, 1e12])
@pytest.mark.parametrize("has_binary", [False, True])
def test_fuels_meet_a_demand_of_any_size(solver, demand, has_binary):
    model = gp.Model()
    x = model.addMVar(3)
    model.addConstr(np.array([0.97, 0.95, 1]) @ x == demand)
    model.addVars(int(has_binary), vtype="B")
    cost, co2 = np.array([52.48, 77.5, 95]), np.array([1, 0.5, 0.45])
    front = pareto.sweep(model, {"cost": cost @ x, "co2": co2 @ x}, solver=solver, workers=1)
    assert front.status == "complete"
    alone = np.column_stack([cost, co2]) * demand / [[0.97], [0.95], [1]]
    np.testing.assert_allclose(front["value"], alone, rtol=1e-12)
    assert (front["tolerance"] < 1e-4 * np.ptp(alone, axis=0)).all()


@pytest.mark.parametrize(("long", "short"), [(1e9, 2), (3e5, 1e-3), (1e12, 1)])
def test_the_tolerance_covers_a_vertex_that_is_left_out(solver, long, short):
    model = gp.Model()
    x = model.addMVar(3, ub=[long, short, long])
    front = pareto.sweep(model, {"a": x.sum(), "b": np.array([-3, -2, -1]) @ x}, solver=solver)
    across, up = front["tolerance"].values
    for a, b in np.cumsum([(0, 0), (long, -3 * long), (short, -2 * short), (long, -long)], axis=0):
        assert np.interp(a + across, *front["value"].values.T) <= b + up
    assert front.status == "complete" and across < 1e-9 * long


@pytest.mark.parametrize("penalty", [1e9, 1e13])
@pytest.mark.parametrize("kinds", ["CC", "IC", "II", "CI"])
def test_an_unused_penalty_does_not_blur_the_front(solver, penalty, kinds, caplog):
    model = gp.Model()
    x, shed = model.addMVar(3, ub=[10, 10, 6], vtype=kinds[0]), model.addVar(vtype=kinds[1])
    model.addConstr(x.sum() + shed == 10)
    cost, co2 = np.array([20, 50, 80]), np.array([1, 0.4, 0])
    objectives = {"cost": cost @ x + penalty * shed, "co2": co2 @ x + shed}
    front = pareto.sweep(model, objectives, solver=solver, tree=False)
    every = [(10 - g - w, g, w) for w in range(7) for g in range(11 - w)]
    points = non_dominated((cost @ v, round(co2 @ v, 9)) for v in np.array(every))
    assert_points(front, points if kinds[0] == "I" else [(200, 10), (500, 4), (680, 1.6)], 1e-6)
    assert front.status == "complete" and (front["tolerance"] < [0.048, 1e-3]).all()
    assert not caplog.messages


def test_a_blur_that_stays_is_blamed_on_its_coefficient(solver, caplog):
    model = gp.Model()
    x = model.addVars(3, vtype="B", name="offer")
    model.addConstr(x.sum() >= 2)
    costs = x.prod({0: 4e11 + 1, 1: 4e11 + 30, 2: 4e11 + 7})
    gains = x.prod({0: 9, 1: 1, 2: 5})
    front = pareto.sweep(model, {"cost": costs, "late": gains}, solver=solver, tree=False)
    assert front["tolerance"].values[0] >= 29
    assert "coefficient 4e+11 of 'offer[1]'" in caplog.text


@pytest.mark.parametrize("big", [1e6, 1e9, 1e13])
def test_nothing_leaks_through_a_big_m_that_no_bound_tightens(solver, big):
    model = gp.Model()
    built, made, sold = model.addVar(vtype="B"), model.addVar(), model.addVar()
    extra = model.addVar(ub=3, vtype="I")
    model.addConstr(made <= big * built)
    model.addConstr(made - sold == extra)
    objectives = {"cost": 10 * built + extra, "extra": (extra, "max")}
    front = pareto.sweep(model, objectives, solver=solver)
    assert (front.status, values(front)) == ("complete", [(0, 0), (11, 1), (12, 2), (13, 3)])


@pytest.mark.parametrize(("scale", "budget"), [(1e-4, 1), (1e-6, 1), (1e-10, 1), (1e3, 1e9)])
def test_a_variance_of_any_size_gives_a_sampled_curve(scale, budget):
    model = gp.Model()
    w = model.addMVar(3)
    model.addConstr(w.sum() == budget)
    risk, gain = w @ np.diag(scale * np.array([4, 1, 9])) @ w, np.array([2e-3, 1e-3, 3e-3]) @ w
    front = pareto.sweep(model, {"variance": risk, "return": (gain, "max")})
    assert (front.status, front.sizes["point"]) == ("sampled", 25)
    ends = front["value"].values[[0, -1], 0] / (scale * budget**2)
    np.testing.assert_allclose(ends, [1 / (1 / 4 + 1 + 1 / 9), 9], rtol=1e-4)
    assert (front["tolerance"] < 1e-3 * np.ptp(front["value"].values, axis=0)).all()


@pytest.mark.parametrize("large", [8000, 8e6])
def test_a_limit_exactly_on_a_solution_is_no_failure(solver, large):
    model = gp.Model()
    x = model.addMVar(4, lb=[-1, 0, -5, 0], ub=[1, 1, 5, 10], vtype=list("IICC"))
    model.addConstr(np.array([-5.3, 1.5, 0, -1.8]) @ x <= -3.7)
    gains = np.array([[-30, 5, large, 90], [-5000, 1000, 40, -large]])
    objectives = {"a": (gains[0] @ x, "max"), "b": (gains[1] @ x, "max")}
    front = pareto.sweep(model, objectives, method="epsilon", solver=solver)
    assert (front.status, front.sizes["point"]) == ("sampled", 25)
    assert front["value"].values[-1, 0] == pytest.approx(5 * large + 935)


@pytest.mark.parametrize("kind", "CB")
def test_a_faint_way_to_gain_without_limit_is_seen(solver, kind):
    model = gp.Model()
    built, sold, bought = model.addVar(ub=1, vtype=kind), model.addVar(), model.addVar()
    model.addConstr(sold - bought <= 9.4)
    with pytest.raises(pareto.NoAnswerError, match="unbounded: 'cost' can fall"):
        pareto.sweep(model, {"cost": 3e12 * built - sold, "use": (built, "max")}, solver=solver)


@pytest.mark.parametrize("is_fixed", [False, True], ids=["switched", "fixed"])
@pytest.mark.parametrize("idle", [20.0, 7.3, 61 / 3, 2**0.5])
@pytest.mark.parametrize(("big", "units"), [(1e9, (1e-4, 1)), (1e8, (0.03, 1e-3)), (1e9, (7, 0.1))])
def test_two_big_m_rows_that_form_an_equation_stay_one(solver, big, units, idle, is_fixed):
    # Each side's last bits are lost beside the big-M, and differently in the two rows' units.
    model = gp.Model()
    output, fuel = model.addVar(10, 80), model.addVar()
    good = model.addVar(lb=is_fixed, vtype="B")
    for mode, slope in ((good, 2.67), (1 - good, 4.75)):
        excess, room = fuel - slope * output - idle, big * (1 - mode)
        model.addConstr(units[0] * (excess - room) <= 0)
        model.addConstr(units[1] * (excess + room) >= 0)
    front = pareto.sweep(model, {"fuel": fuel, "output": (output, "max")}, solver=solver)
    assert front.status == "complete"
    assert_points(front, [(26.7 + idle, 10), (213.6 + idle, 80)], 1e-5)


@pytest.mark.parametrize("is_reversed", [False, True], ids=["opens", "closes"])
@pytest.mark.parametrize(("big", "demand"), [(1e9, 0.8), (1e10, 3.0), (1e12, 40.0)])
def test_a_switch_is_kept_though_a_tiny_share_of_it_would_do(solver, big, demand, is_reversed):
    model = gp.Model()
    flows, switches = model.addVars(2), model.addVars(2, vtype="B")
    opened = [1 - each if is_reversed else each for each in switches.values()]
    model.addConstrs(flows[k] <= big * opened[k] for k in range(2))
    bought = model.addVar(vtype="B")
    model.addConstr(flows.sum() + demand * bought == demand)
    given = {"cost": 5 * opened[0] + 9 * opened[1], "co2": 7 * opened[0] + 2 * opened[1]}
    given = {name: each + 20 * bought for name, each in given.items()}
    front = pareto.sweep(model, given, solver=solver)
    assert (front.status, values(front)) == ("complete", [(5, 7), (9, 2)])


def test_a_semi_integer_with_a_fractional_bound_is_no_big_m_switch(solver, tmp_path):
    # From a file, because gurobipy rounds such a bound by itself.
    (path := tmp_path / "model.lp").write_text(
        "Maximize multi-objectives\n a: 20 x - y\n b: y\nSubject To\n 100 x + y <= 550\n"
        "Bounds\n 2 <= x <= 5.5\n y <= 10\nGenerals\n x y\nSemi-continuous\n x\nEnd\n"
    )
    assert values(pareto.sweep(path, solver=solver)) == [(100 - y, y) for y in range(10, -1, -1)]


@pytest.mark.parametrize("demand", [400_000, 370_000, 123_456])
def test_a_limit_among_large_values_does_not_hide_a_plant(solver, demand):
    model = gp.Model()
    dirty, clean = model.addVars(2).values()
    first, second = model.addVars(2, vtype="B").values()
    model.addConstr(dirty <= 450_000 * first)
    model.addConstr(clean <= 440_000 * second)
    model.addConstr(dirty + clean >= demand)
    cost = 60 * dirty + 80 * clean + 800_000 * first + 7_200_000 * second
    given = {"cost": cost, "co2": 8.726 * dirty + 0.772 * clean}
    front = pareto.sweep(model, given, solver=solver, workers=1)
    assert values(front)[-1] == pytest.approx((80 * demand + 7_200_000, 0.772 * demand))
