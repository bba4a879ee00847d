"""Facility location, which the shared tree of weighted sums solves with no help from the solver."""

import itertools

import gurobipy as gp
import numpy as np
import pytest
from helpers import non_dominated, values
from helpers.within import assert_within_is_true

import pareto
from pareto.solvers import relaxation
from pareto.solvers.assistance import lagrangian

SITES, USERS = 4, 14


def location(seed):
    draw = np.random.default_rng(seed)
    serving, opening = draw.integers(1, 60, (2, USERS, SITES)), draw.integers(40, 200, (2, SITES))
    model = gp.Model()
    x, y = model.addMVar((USERS, SITES), vtype="B"), model.addMVar(SITES, vtype="B")
    model.addConstr(x.sum(axis=1) == 1)
    model.addConstr(x <= y)
    front = []
    for size in range(1, SITES + 1):
        for sites in map(list, itertools.combinations(range(SITES), size)):
            sums = [tuple(opening[:, sites].sum(axis=1).tolist())]
            for user in range(USERS):
                options = serving[:, user, sites].T.tolist()
                sums = non_dominated((a + c, b + d) for a, b in sums for c, d in options)
            front += sums
    totals = {name: (serving[k] * x).sum() + opening[k] @ y for k, name in enumerate("ab")}
    return (model, totals), non_dominated(front)


@pytest.fixture(params=["warm", "timed"])
def answered(request, monkeypatch):
    """What each search by the tree came to. The LPs of a large model are timed."""
    if request.param == "timed":
        monkeypatch.setattr(relaxation, "_LARGE", 0)
    search, results = lagrangian.LagrangianTree.search, []

    def spy(*given):
        results.append(search(*given))
        return results[-1]

    monkeypatch.setattr(lagrangian.LagrangianTree, "search", spy)
    return results


@pytest.mark.parametrize("seed", range(3))
def test_samples_and_approximations(answered, seed):
    given, truth = location(seed)
    sample = pareto.sweep(*given, points=8, solver="highs", tree=False)
    assert len(set(values(sample)) & set(truth)) == min(8, len(truth))
    rough = pareto.sweep(*given, within=0.02, solver="highs", tree=False)
    assert rough.within <= 0.02
    for front in (sample, rough):
        assert_within_is_true(front, np.array(truth))
    assert np.mean(answered) > 0.5


def test_the_whole_front(answered):
    given, truth = location(3)
    assert values(pareto.sweep(*given, solver="highs", tree=False)) == truth
    assert any(answered)
