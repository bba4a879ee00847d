"""Proofs outlast a stop and a resumed run, but not a solution that contradicts them."""

import math
from itertools import count

import gurobipy as gp
import numpy as np
import pytest
from helpers import SIX, assert_points, pick_one
from helpers.stopping import stopped_at
from helpers.within import assert_within_is_true

import pareto
from pareto.exact import driver
from pareto.exact.methods import hull, marching
from pareto.exact.search import Search, minimise
from pareto.solvers.checked import CheckedSolver

ANGLES = np.linspace(0, math.pi / 2, 40)
ARC = 2 - np.column_stack([np.cos(ANGLES), np.sin(ANGLES)])
ALONE = {"workers": 1, "tree": False}


def mixtures():
    """The LP whose front runs through the points of the arc."""
    model = gp.Model()
    shares = model.addMVar(len(ARC))
    model.addConstr(shares.sum() == 1)
    return model, {name: gp.LinExpr(ARC[:, k], shares.tolist()) for k, name in enumerate("ab")}


@pytest.mark.parametrize("by_limits", [False, True])
def test_a_resumed_lp_is_as_good_as_asked_for(monkeypatch, by_limits):
    if by_limits:
        monkeypatch.setattr(hull, "_WARM_ENTRIES", 0)
        monkeypatch.setattr(marching, "_WASTED", 1e9)
    first = pareto.sweep(*mixtures(), within=0.002, output="f.nc", **ALONE)
    again = pareto.sweep(*mixtures(), within=0.002, output="f.nc", resume=True, **ALONE)
    assert (again.stopped, again.solves) == ("as good as asked for", 0)
    assert again.within == pytest.approx(first.within)
    finer = pareto.sweep(*mixtures(), within=0.001, output="f.nc", resume=True, **ALONE)
    assert finer.within <= 0.001
    assert_within_is_true(finer, ARC)


@pytest.mark.parametrize(
    ("build", "options"),
    [
        (mixtures, {}),
        (lambda: pick_one(*SIX), {"method": "weighted"}),
        (lambda: pick_one(*SIX), {"tolerance": 0.01}),
        (lambda: pick_one(*SIX), {"points": 5}),
    ],
)
def test_a_resumed_run_that_is_stopped_at_once_keeps_its_bound(build, options):
    part = stopped_at(Search, "start", 5, *build(), **options, **ALONE)
    again = pareto.sweep(*build(), output="f.nc", resume=True, time_limit=0, **options, **ALONE)
    assert again.within <= part.within + 1e-9 < math.inf


@pytest.mark.parametrize("gap", [0.1, 0.3, 0.5])
def test_an_lp_keeps_the_solution_that_reached_its_gap(monkeypatch, gap):
    note, found = Search.note_solution, set()

    def noted(*given, **named):
        found.add((point := note(*given, **named)).first)
        return point

    monkeypatch.setattr(Search, "note_solution", noted)
    front = pareto.sweep(*mixtures(), gap=gap, **ALONE)
    assert front.stopped == "gap reached" and front.gap <= gap
    assert front.sizes["point"] == len(found)


def test_a_solve_that_ends_after_the_proof_can_still_refute_it(monkeypatch):
    run_method, tries = driver._run_method, count()

    def wrong_at_first(search, result):
        if next(tries):
            return run_method(search, result)
        search.optima([minimise(0)])
        search.start(minimise(1), 1)
        search.note_bound(minimise(1), search.known.points[-1].second)  # as if nothing were lower
        result.status = "complete"
        return None

    monkeypatch.setattr(driver, "_run_method", wrong_at_first)
    monkeypatch.setattr(CheckedSolver, "interrupt", lambda _: None)
    front = pareto.sweep(*pick_one(*SIX), **ALONE)
    assert front.status == "complete"
    assert_points(front, SIX)


def test_a_semi_continuous_variable_from_zero_has_a_bound(solver):
    model = gp.Model()
    size = model.addVar(0, 2, vtype="S")
    objectives = {"left": 9 - 4 * size, "used": 1 + size}
    front = pareto.sweep(model, objectives, within=0.1, solver=solver)
    assert front.within <= 0.1
    assert_points(front, [(1, 3), (9, 1)])
