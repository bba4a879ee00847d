"""Evolved fronts of linear models."""

import gurobipy as gp
import numpy as np
import pytest
from helpers import SAMPLES, assert_points, non_dominated, pick_one, shared

import pareto
from pareto.evolution.options import ALGORITHMS


@pytest.mark.parametrize("seed", range(9))
def test_small_models_against_enumeration(seed):
    draw, model = np.random.default_rng(seed), gp.Model()
    costs, rows = draw.integers(-9, 10, (2, 5)), draw.integers(-2, 8, (2, 5))
    x = model.addMVar(5, lb=-1, ub=2, vtype="I")
    model.addConstr(rows @ x <= 9)
    model.addConstr(x[0] + x[1] - x[2] == 1)
    grid = np.array(list(np.ndindex(*[4] * 5))) - 1
    grid = grid[(grid @ rows.T <= 9).all(axis=1) & (grid @ [1, 1, -1, 0, 0] == 1)]
    expected = non_dominated(map(tuple, (grid @ costs.T + [7, 0]).tolist()), (1, -1))
    objectives = {"a": costs[0] @ x + 7, "b": (costs[1] @ x, "max")}
    front = pareto.evolve(model, objectives, algorithm=ALGORITHMS[seed % 3], generations=25)
    assert_points(front, expected)
    assert (front.status, front["proven"].any()) == ("heuristic", False)


def test_a_published_knapsack_front():
    front = pareto.evolve(shared("data/models/2kp50.lp"), generations=30)
    assert pareto.compare(shared("data/models/2kp50.front.csv"), front)["share"][1] > 0.99


def test_continuous_variables_are_completed_by_the_lp():
    model = gp.Model()
    opened, flow = model.addMVar(2, vtype="B"), model.addMVar(2)
    model.addConstr(flow <= 10 * opened)
    model.addConstr(flow.sum() == 7.5)
    objectives = {"cost": np.array([5, 9]) @ opened, "co2": np.array([4, 1]) @ flow}
    assert_points(pareto.evolve(model, objectives, generations=3), [(5, 30), (9, 7.5)])


def test_a_needle_in_a_haystack_gives_an_answer_or_a_message():
    model = gp.Model()
    x = model.addMVar(50, vtype="B")
    model.addConstr(x.sum() == 50)
    objectives = {"a": x[:20].sum(), "b": x[20:].sum()}
    assert_points(pareto.evolve(model, objectives, generations=1), [(20, 30)])
    with pytest.raises(pareto.NoAnswerError, match="no feasible solution was found in 40"):
        pareto.evolve(model, objectives, generations=1, without="all")


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        (lambda m, x: m.addConstr(x >= 9), pareto.NoAnswerError, "infeasible"),
        (lambda m, x: m.addConstr(2 * x == 3), pareto.NoAnswerError, "no feasible solution"),
        (lambda m, x: x.setAttr("UB", float("inf")), pareto.NoAnswerError, "'b' can fall"),
        (lambda m, x: m.addConstr(x * x <= 4), pareto.InputError, "linear models only"),
    ],
)
def test_models_with_no_front(change, error, words):
    model = gp.Model()
    x = model.addVar(ub=5, vtype="I")
    change(model, x)
    with pytest.raises(error, match=words):
        pareto.evolve(model, {"a": x, "b": -x}, generations=2)


def test_the_history_ends_at_the_hypervolume_worked_out_on_paper():
    front = pareto.evolve(*pick_one((1, 3), (2, 2), (3, 1)), generations=4)
    np.testing.assert_allclose(front["hypervolume_reference"], [3.2, 3.2])
    assert front["hypervolume"].values[0, -1] == pytest.approx(0.2 + 1.2 + 0.2 * 2.2)
    assert front["step_generation"].values[0].tolist() == [1, 2, 3, 4, 4]


def test_the_stored_sample_still_opens():
    front = pareto.open_front(SAMPLES / "evolved_front_v1.nc")
    assert (front.status, front.sizes["seed"]) == ("heuristic", 2)
    assert pareto.compare(front, reference=(4, 4))["hypervolume"].item() == 6
