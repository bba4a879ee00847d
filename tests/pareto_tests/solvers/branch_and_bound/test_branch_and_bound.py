"""The built-in branch and bound, against the solvers and against enumeration."""

import itertools

import gurobipy as gp
import numpy as np
import pytest
from helpers import assert_points, non_dominated, values
from helpers.integer_oracle import RandomModel

import pareto
from pareto.problems.readers.gurobipy_model import read_live
from pareto.solvers.branch_and_bound import driver
from pareto.solvers.branch_and_bound.findings import Findings
from pareto.solvers.branch_and_bound.layout import finite_bounds


def partitioning(seed, sense):
    draw = np.random.default_rng(seed)
    rows = 70 if seed % 4 == 0 else 12  # more than one word of row bits, and fewer
    columns = [draw.choice(rows, draw.integers(2, 5), replace=False) for _ in range(110)]
    cover = np.array([np.isin(np.arange(rows), column) for column in columns]).T
    cover = np.hstack([cover, np.eye(rows)])
    costs = draw.integers(1, 12, (2, cover.shape[1])) * (-1 if sense == "<" else 1)
    model = gp.Model()
    x = model.addMVar(cover.shape[1], vtype="B")
    model.addMConstr(cover, x, sense, np.ones(rows))
    return model, {"a": costs[0] @ x, "b": costs[1] @ x}


@pytest.mark.parametrize("sense", "=<>")
@pytest.mark.parametrize("seed", range(5))
def test_partitioning_packing_and_covering_agree_with_gurobi(eager_tree, seed, sense):
    with_tree = pareto.sweep(*partitioning(seed, sense))
    assert with_tree.tree_solves > 0
    assert values(with_tree) == values(pareto.sweep(*partitioning(seed, sense), tree=False))


def test_a_tree_that_is_in_memory_joins_without_waiting(monkeypatch):
    monkeypatch.setattr("pareto.exact.portfolio.WORTH_LOADING_SECONDS", np.inf)
    monkeypatch.setattr("pareto.exact.methods.epsilon_constraint.WORTH_LOADING_SECONDS", np.inf)
    assert pareto.sweep(*partitioning(1, "=")).tree_solves == 0
    driver.load()
    assert pareto.sweep(*partitioning(1, "=")).tree_solves > 0


@pytest.mark.parametrize("seed", range(5))
def test_knapsacks_agree_with_enumeration(eager_tree, seed):
    draw = np.random.default_rng(seed)
    gains, sizes = draw.integers(1, 100, (2, 16)), draw.integers(1, 100, (2, 16))
    every = np.array(list(itertools.product((0, 1), repeat=16)))
    fitting = every[(every @ sizes.T <= sizes.sum(axis=1) / 2).all(axis=1)]
    model = gp.Model()
    x = model.addMVar(16, vtype="B")
    model.addConstr(sizes @ x <= sizes.sum(axis=1) / 2)
    front = pareto.sweep(model, {"a": (gains[0] @ x, "max"), "b": (gains[1] @ x, "max")})
    assert values(front) == non_dominated(map(tuple, (fitting @ gains.T).tolist()), (-1, -1))


@pytest.mark.parametrize("seed", range(10))
def test_the_proof_does_not_rest_on_the_simplex_method(eager_tree, monkeypatch, seed):
    """With costs this wrong, every relaxation is solved for another objective."""
    start = driver.Explorer.__init__

    def misled(self, matrix, *rest):
        noise = np.random.default_rng(seed).normal(size=len(matrix.perturbation))
        start(self, matrix._replace(perturbation=noise), *rest)

    monkeypatch.setattr(driver.Explorer, "__init__", misled)
    case = RandomModel.draw(seed)
    front = pareto.sweep(*case.build())
    assert_points(front, case.front())


def test_the_solver_takes_over_where_the_tree_gives_up(eager_tree, monkeypatch):
    monkeypatch.setattr(driver.Explorer, "search", lambda *_: Findings())
    case = RandomModel.draw(3)
    front = pareto.sweep(*case.build())
    assert front.tree_solves > 0
    assert_points(front, case.front())


def test_bounds_are_derived_from_the_rows_where_they_can_be():
    model = gp.Model()
    x, y = model.addVar(vtype="I"), model.addVar(lb=-gp.GRB.INFINITY, ub=4, vtype="I")
    model.addConstr(2 * y >= -3)
    assert finite_bounds(read_live(model, {"x": x, "y": y})) is None
    model.addConstr(3 * x + y <= 10)
    assert np.array(finite_bounds(read_live(model, {"x": x, "y": y}))).tolist() == [[0, -1], [3, 4]]
