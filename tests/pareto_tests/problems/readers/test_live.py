"""gurobipy models in memory, and the Python files that build them."""

import itertools

import gurobipy as gp
import numpy as np
import pytest
from helpers import THREE, non_dominated, pick_one, values

import pareto


def snapshot(model, folder):
    for suffix in ("mps", "prm"):
        model.write(str(folder / f"model.{suffix}"))
    texts = [(folder / f"model.{suffix}").read_text() for suffix in ("mps", "prm")]
    return texts, model.Status, model.SolCount, sorted(vars(model))


def test_the_model_is_left_as_it_was(solver, tmp_path):
    model, objectives = pick_one(*THREE)
    model.setObjectiveN(objectives["a"], 0, priority=2, name="a")
    model.setObjectiveN(-objectives["b"], 1, weight=-3, name="b")
    model.addConstr(objectives["a"] <= 9, "R2")  # the name that an added row would get
    model.Params.MIPGap, model.Params.Cutoff = 0.5, 1.5
    model.optimize()
    before = snapshot(model, tmp_path)
    front = pareto.sweep(model, solver=solver)
    assert values(front) == [(1, -3), (2, -2), (3, -1)]
    assert front["sense"].values.tolist() == ["min", "max"]
    assert values(pareto.sweep(model, objectives, solver=solver)) == THREE
    assert snapshot(model, tmp_path) == before


def test_it_is_left_as_it_was_after_a_failure_too(solver, tmp_path):
    model, objectives = pick_one(*THREE)
    model.addConstr(objectives["a"] >= 9)
    before = snapshot(model, tmp_path)
    with pytest.raises(pareto.NoAnswerError):
        pareto.sweep(model, objectives, solver=solver)
    assert snapshot(model, tmp_path) == before


def test_an_earlier_objective_plays_no_part(solver):
    model, objectives = pick_one(*THREE)
    model.update()
    model.setObjective(objectives["a"] * objectives["a"] + 50, gp.GRB.MAXIMIZE)
    assert values(pareto.sweep(model, objectives, solver=solver)) == THREE
    model.setObjective(0)
    model.setPWLObj(model.getVars()[0], [0, 1], [0, 100])
    assert values(pareto.sweep(model, objectives, solver=solver)) == THREE


@pytest.mark.parametrize("style", ["attribute", "closure", "matrix"])
@pytest.mark.parametrize("options", [{}, {"points": 99}])
def test_lazy_constraints_hold_at_every_point(tmp_path, style, options):
    gains = np.random.default_rng(1).integers(1, 30, (2, 8))
    model = gp.Model()
    x = model.addMVar(8, vtype="B")
    model._items = gp.tupledict(enumerate(x.tolist()))

    def no_neighbours(given, where):
        if where != gp.GRB.Callback.MIPSOL:
            return
        target = model if style == "closure" else given
        items = x if style == "matrix" else target._items
        taken = target.cbGetSolution(items)
        for k in range(7):
            if taken[k] + taken[k + 1] > 1.5:
                target.cbLazy(items[k] + items[k + 1] <= 1)

    before = snapshot(model, tmp_path)
    objectives = {"a": (gains[0] @ x, "max"), "b": (gains[1] @ x, "max")}
    front = pareto.sweep(model, objectives, callback=no_neighbours, **options)
    allowed = [v for v in itertools.product((0, 1), repeat=8) if "11" not in "".join(map(str, v))]
    assert values(front) == non_dominated(map(tuple, (allowed @ gains.T).tolist()), (-1, -1))
    assert snapshot(model, tmp_path) == before
    with pytest.raises(pareto.InputError, match="HiGHS cannot represent a callback"):
        pareto.sweep(model, objectives, callback=no_neighbours, solver="highs")


def test_a_callback_that_raises_forbids_complete():
    front = pareto.sweep(*pick_one(*THREE), callback=lambda model, where: 1 / 0)
    assert (front.status, front.sizes["point"]) == ("partial", 0)
    assert "the callback raised ZeroDivisionError" in front.stopped


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda given: None, "only one objective"),
        (lambda given: {"a": given["a"]}, "needs two objectives, but 1"),
        (lambda given: given | {"b": "text"}, "'b' must be one linear or quadratic"),
        (lambda given: given | {"b": (given["b"], "up")}, '"min" or "max"'),
        (lambda given: given | {"b": given["b"] + np.inf}, "not finite"),
        (lambda given: given | {"b": pick_one(*THREE)[1]["b"]}, "variable that is not in it"),
    ],
)
def test_bad_objectives_are_explained(change, message):
    model, objectives = pick_one(*THREE)
    with pytest.raises(pareto.InputError, match=message):
        pareto.sweep(model, change(objectives))


def test_variables_with_one_name_are_kept_apart():
    model = gp.Model()
    x, y = model.addVar(1, 1, name="x"), model.addVar(2, 2, name="x")
    assert pareto.solution(pareto.sweep(model, {"a": x, "b": y}), 0) == {"x#0": 1, "x#1": 2}


BUILD = """import gurobipy as gp
def build(top=2):
    model = gp.Model()
    x = model.addVar(ub=top, vtype="I")
    print("chatter")
    return model, {"a": x, "b": (x, "max", "kg")}
"""


def test_a_script_takes_settings_and_keeps_stdout_clean(tmp_path, capsys):
    (path := tmp_path / "model.py").write_text(BUILD)
    front = pareto.sweep(path, settings={"top": "1"})
    assert values(front) == [(0, 0), (1, 1)]
    assert front["unit"].values.tolist() == ["", "kg"]
    assert capsys.readouterr().out == ""
    with pytest.raises(pareto.InputError, match=r"key 'tops'. Did you mean 'top'"):
        pareto.sweep(path, settings={"tops": 1})


@pytest.mark.parametrize("own", ["[x, 2 * x]", "['x', 'y']"])
def test_the_users_choice_of_objectives_goes_before_a_list_in_the_script(tmp_path, own):
    (path := tmp_path / "model.py").write_text(
        "import gurobipy as gp\nmodel = gp.Model()\n"
        "x, y = (model.addVar(ub=1, vtype='I', name=name) for name in 'xy')\n"
        f"model.addConstr(y <= x)\nobjectives = {own}\n"
    )
    assert values(pareto.sweep(path)) == [(0, 0)]
    assert values(pareto.sweep(path, "x,y:max")) == [(0, 0), (1, 1)]


def test_a_script_may_build_its_model_at_the_top_level(tmp_path):
    (path := tmp_path / "model.py").write_text(BUILD + "m, objectives = build(3)\n")
    assert pareto.sweep(path).sizes["point"] == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1\n1 / 0", "line 2: ZeroDivisionError"),
        ("x = 1\ndef (", "line 2: SyntaxError"),
        ("raise SystemExit(0)", "line 1: SystemExit"),
        ("x = 1", "no gurobipy, Pyomo, PuLP or linopy model found"),
    ],
)
def test_a_broken_script_is_named_with_its_line(tmp_path, text, message):
    (path := tmp_path / "model.py").write_text(text)
    with pytest.raises(pareto.InputError, match=f"model.py.*{message}"):
        pareto.sweep(path)
