"""Limits, failures and Ctrl-C never give `complete`, and lose nothing."""

import itertools
import os
import signal
import threading

import pytest
from helpers import SIX, pick_one, values

import pareto
from pareto.solvers.base import Answer, Status
from pareto.solvers.gurobi import Gurobi
from pareto.solvers.highs import Highs

METHODS = [{}, {"method": "weighted"}, {"points": 4}, {"tolerance": 0.01}, {"weights": [(1, 1)]}]


def sabotage(monkeypatch, solver, call, act):
    """Make the nth solve do something else."""
    kind, calls = {"gurobi": Gurobi, "highs": Highs}[solver], itertools.count(1)
    solve = kind.solve
    monkeypatch.setattr(
        kind, "solve", lambda s, q: act(s, q) if next(calls) == call else solve(s, q)
    )


def crash(*_):
    raise RuntimeError("out of memory")


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize(
    "act",
    [crash, lambda *_: Answer(Status.FAILED), lambda *_: Answer(Status.OUT_OF_TIME)],
    ids=["crash", "error", "limit"],
)
def test_a_solve_that_ends_badly_is_not_taken_for_a_proof(solver, options, act):
    options = options | {"solver": solver, "workers": 1, "tree": False}
    solves, kept = pareto.sweep(*pick_one(*SIX), **options).solves, []
    for call in range(1, solves + 1):
        with pytest.MonkeyPatch.context() as patch:
            sabotage(patch, solver, call, act)
            front = pareto.sweep(*pick_one(*SIX), **options)
        assert front.status == "partial"
        assert front.stopped
        assert set(values(front)) <= set(SIX)
        assert front.gap > 0 or values(front) == SIX
        kept.append(front.sizes["point"])
    assert kept == sorted(kept)
    assert kept[-1] >= 3


@pytest.mark.parametrize("options", METHODS)
def test_a_limit_of_zero_solves_nothing(solver, options):
    front = pareto.sweep(*pick_one(*SIX), solver=solver, time_limit=0, **options)
    assert (front.status, front.gap, front.solves, front.sizes["point"]) == ("partial", 1, 0, 0)


@pytest.mark.parametrize("call", [1, 2, 3])
def test_a_solver_that_hangs_is_left_behind(solver, monkeypatch, skip_time, call):
    release, returned = threading.Event(), threading.Event()

    def hang(*_):
        skip_time(3600)
        release.wait(120)
        returned.set()

    sabotage(monkeypatch, solver, call, hang)
    monkeypatch.setattr("pareto.exact.search._GRACE_SECONDS", 0.05)
    front = pareto.sweep(*pick_one(*SIX), solver=solver, time_limit=3600, workers=1, tree=False)
    assert not returned.is_set()
    release.set()
    assert (front.status, front.stopped) == ("partial", "time limit")


def test_ctrl_c_keeps_the_points(solver, monkeypatch):
    def press(*_):
        os.kill(os.getpid(), signal.SIGINT)
        threading.Event().wait(0.3)
        return Answer(Status.INTERRUPTED)

    sabotage(monkeypatch, solver, 4, press)
    front = pareto.sweep(*pick_one(*SIX), solver=solver, workers=1, tree=False)
    assert (front.status, front.stopped) == ("partial", "interrupted")
    assert 3 <= front.sizes["point"] < len(SIX)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
