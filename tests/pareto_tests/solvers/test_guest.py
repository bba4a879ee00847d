"""A sweep leaves the user's licence, callbacks and HiGHS as they are."""

import threading

import gurobipy as gp
import highspy
import pytest
from helpers import THREE, pick_one, values

import pareto


def in_a_new_thread(work):
    results = []
    thread = threading.Thread(target=lambda: results.append(work()))
    thread.start()
    thread.join()
    return results[0]


def users_own_solve(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", threads)
    highs.minimize(highs.addVariable(0, 1))
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


@pytest.mark.parametrize("example", ["heating", "jandaghi10"])
def test_highs_works_before_and_after_a_sweep(example):
    assert (
        in_a_new_thread(lambda: users_own_solve(2) and pareto.sweep(example)).status == "complete"
    )
    assert in_a_new_thread(lambda: (pareto.sweep(example), users_own_solve(3)))[1]


def three_in(environment):
    model = gp.Model(env=environment)
    x = model.addVar(1, 3, vtype="I")
    return model, {"a": x, "b": 4 - x}


@pytest.fixture
def opened(monkeypatch):
    """The parameters of each environment that a sweep asks for. None is granted."""
    asked = []

    def refuse(**given):
        asked.append(given["params"])
        raise gp.GurobiError(10009, "Single-use license. Another Gurobi process is running.")

    with gp.Env(params={"OutputFlag": 0, "Seed": 7}) as environment:
        monkeypatch.setattr("pareto.solvers.gurobi.gp.Env", refuse)
        yield environment, asked
        monkeypatch.undo()


def test_a_single_use_licence_gets_one_worker(opened):
    environment, asked = opened
    front = pareto.sweep(*three_in(environment), workers=4)
    assert (front.solver, values(front)) == ("gurobi", THREE)
    assert [each["Seed"] for each in asked] == [7]


def test_a_counted_licence_is_not_opened_again(opened, monkeypatch):
    environment, asked = opened
    monkeypatch.setattr("pareto.solvers.gurobi._LICENCE", ("Seed",))  # in place of a real server
    assert values(pareto.sweep(*three_in(environment), workers=4)) == THREE
    assert not asked


class Pool(list):
    def __call__(self, model, where):
        if where == gp.GRB.Callback.MIPSOL and model.cbGetSolution(self.x)[1] > 0.5:
            model.cbLazy(self.x[1] <= 0)


def test_a_callback_that_is_empty_as_a_list_is_called():
    model, objectives = pick_one(*THREE)
    model.update()
    pool = Pool()
    pool.x = model.getVars()
    assert values(pareto.sweep(model, objectives, callback=pool)) == [(1, 3), (3, 1)]


def test_lazy_constraints_with_no_callback_are_warned_of(caplog):
    model, objectives = pick_one(*THREE)
    model.Params.LazyConstraints = 1
    pareto.sweep(model, objectives)
    assert "sets LazyConstraints, but pareto was given no callback" in caplog.text
