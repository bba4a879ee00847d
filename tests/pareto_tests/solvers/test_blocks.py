"""Models whose parts share no row."""

import itertools

import gurobipy as gp
import numpy as np
import pytest
from helpers import assert_points, non_dominated, supported
from helpers.within import assert_within_is_true

import pareto
from pareto.solvers import blocks


@pytest.fixture(autouse=True)
def split(monkeypatch):
    """Whether each solve went through the blocks, which here may be tiny."""
    monkeypatch.setattr(blocks, "_LEAST_LP", 4)
    monkeypatch.setattr(blocks, "_LEAST_WITH_INTEGERS", 4)
    solve, answers = blocks.HighsByBlocks._solve_apart, []

    def spy(self, query):
        answers.append(solve(self, query))
        return answers[-1]

    monkeypatch.setattr(blocks.HighsByBlocks, "_solve_apart", spy)
    return answers


def regions(seed, kind, count=2):
    """Each of four regions takes some of its five offers, and one more offer stands alone."""
    costs = np.random.default_rng(seed).integers(-9, 60, (2, 21))
    model = gp.Model()
    x = model.addMVar(21, ub=1, vtype=kind)
    sums = [(0, 0), tuple(costs[:, 20])]
    for region in range(4):
        model.addConstr(x[region:20:4].sum() >= count)
        model.addConstr(x[region:20:4].sum() <= 3)
        sizes = (itertools.combinations(range(region, 20, 4), size) for size in (2, 3))
        own = [costs[:, ones].sum(axis=1) for ones in itertools.chain(*sizes)]
        sums = non_dominated(tuple((each + other).tolist()) for each in own for other in sums)
    return (model, {"a": costs[0] @ x, "b": costs[1] @ x}), sums


@pytest.mark.parametrize("seed", range(3))
def test_an_lp(split, seed):
    given, truth = regions(seed, "C")
    assert_points(pareto.sweep(*given, solver="highs"), supported(truth, strictly=True))
    assert split and all(split)


@pytest.mark.parametrize("seed", range(3))
def test_with_integers(split, seed):
    given, truth = regions(seed, "B")
    options = {"solver": "highs", "tree": False}
    assert_points(pareto.sweep(*given, **options), truth)
    assert_points(
        pareto.sweep(*given, method="weighted", **options), supported(truth, strictly=True)
    )
    assert_within_is_true(pareto.sweep(*given, within=0.05, **options), np.array(truth))
    assert split and all(split)


def test_one_infeasible_block_makes_the_model_infeasible():
    given, _ = regions(0, "C", count=4)
    with pytest.raises(pareto.NoAnswerError, match="infeasible"):
        pareto.sweep(*given[:2], solver="highs")
