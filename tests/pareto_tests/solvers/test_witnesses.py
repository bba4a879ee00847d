"""A solver that is wrong is caught, and the sweep recovers or says that it could not."""

import itertools
import math
from dataclasses import replace

import gurobipy as gp
import pytest
from helpers import SIX, pick_one, values

import pareto
from pareto.solvers.base import Answer, Status
from pareto.solvers.gurobi import Gurobi
from pareto.solvers.highs import Highs


def lying(monkeypatch, solver, lie, when=lambda call: True):
    """Only the integer solves lie."""
    kind, calls = {"gurobi": Gurobi, "highs": Highs}[solver], itertools.count(1)
    solve = kind.solve

    def changed(self, query, *more):
        answer = solve(self, query, *more)
        return lie(answer) if not self._source.is_lp and when(next(calls)) else answer

    monkeypatch.setattr(kind, "solve", changed)


def delicate():
    model, objectives = pick_one(*SIX)
    model.update()
    flow, back = model.addVar(), model.addVar()
    model.addConstr(flow <= 1e12 * model.getVars()[0] + 5)
    model.addConstr(flow - back == 2)
    model.addConstr(back - 2 * flow <= 1)
    return model, objectives


@pytest.mark.parametrize(
    "lie",
    [
        lambda _: Answer(Status.INFEASIBLE),
        lambda _: Answer(Status.UNSURE),
        lambda answer: replace(answer, solutions=[]),
        lambda answer: replace(answer, solutions=[0 * x for x in answer.solutions]),
        lambda answer: replace(answer, solutions=[math.nan * x for x in answer.solutions]),
    ],
    ids=["infeasible", "unsure", "no solution", "broken solution", "not a number"],
)
def test_one_false_answer_is_mended(solver, monkeypatch, lie):
    lying(monkeypatch, solver, lie, lambda call: call == 3)
    front = pareto.sweep(*pick_one(*SIX), solver=solver, workers=1, tree=False)
    assert (front.status, values(front)) == ("complete", SIX)


def test_on_delicate_numbers_a_false_optimum_is_caught_though_nothing_contradicts_it(
    solver, monkeypatch
):
    lying(monkeypatch, solver, lambda _: Answer(Status.INFEASIBLE))
    front = pareto.sweep(*delicate(), solver=solver, workers=1)
    assert (front.status, values(front)) == ("complete", SIX)


def test_with_no_witness_left_the_front_is_partial_and_the_row_is_named(solver, monkeypatch):
    for kind in (Gurobi, Highs):
        monkeypatch.setattr(kind, "solve", lambda *_: Answer(Status.UNSURE))
    monkeypatch.setattr("pareto.solvers.checked._LP_NODES", 1)
    monkeypatch.setattr("pareto.solvers.checked._SOLVER_NODES", 1)
    front = pareto.sweep(*delicate(), solver=solver, workers=1)
    assert (front.status, front.gap) == ("partial", 1)
    assert "In the row 'R1', the term of 'x[0]'" in front.stopped


def test_slices_that_cannot_be_solved_give_no_empty_complete_front(monkeypatch):
    monkeypatch.setattr(Highs, "solve", lambda *_: Answer(Status.INFEASIBLE))
    model = gp.Model()
    far, along = model.addVar(vtype="B"), model.addVar(ub=2)
    front = pareto.sweep(model, {"a": 6 * far + along, "b": 10 - 8 * far - along})
    assert front.status == "partial" and front.sizes["point"]
