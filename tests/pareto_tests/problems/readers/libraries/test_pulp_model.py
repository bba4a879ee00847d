"""PuLP problems. The lock file gives version 3 to Python 3.11, and version 4 to later ones."""

import pulp
import pytest
from helpers import values

import pareto

IS_IN_RUST = hasattr(pulp.LpProblem, "toRustModel")
DIAGONAL = [(0, 0), (1, 1), (2, 2), (3, 3)]


def toy():
    model = pulp.LpProblem("toy", pulp.LpMaximize)
    x, y = (model.add_variable(name, 0, 3, "Integer") for name in "xy")
    model += y, "gain"
    model += y <= x
    return model, x, y


def test_the_problem_is_left_as_it_was(solver, caplog):
    model, x, y = toy()
    before = model.toDict()
    assert values(pareto.sweep(model, {"a": x, "b": (y, "max")}, solver=solver)) == DIAGONAL
    assert model.toDict() == before
    assert "Minimising 'a'" in caplog.text


def test_its_own_objective_keeps_its_sense_and_constant_beside_a_named_row():
    model, x, y = toy()
    model.setObjective(y + 10)
    model += 2 * x + 1 <= 3, "budget"
    assert values(pareto.sweep(model, "budget,1")) == [(0, 10), (2, 11), (4, 12), (6, 13)]


def test_an_unnamed_row_is_reported_as_pulp_names_it():
    model, x, y = toy()
    model += y >= x + 1, "more"
    with pytest.raises(pareto.NoAnswerError, match="_C1, more"):
        pareto.sweep(model, "x,1", solver="highs")


def test_the_variable_that_a_solve_adds_plays_no_part(tmp_path):
    model, x, y = toy()
    objectives = {"a": (x, "min"), "b": (y, "max")}
    earlier = pareto.sweep(model, objectives)
    model += pulp.lpSum([]) <= 1
    model.writeLP(str(tmp_path / "toy.lp"))
    front = pareto.sweep(model, objectives)
    assert values(front) == DIAGONAL
    assert front["variable_name"].values.tolist() == ["x", "y"]
    pareto.restore(model, earlier, 2)
    assert (x.value(), y.value(), model.valid()) == (2, 2, True)


def test_an_sos_constraint_is_refused():
    model, x, y = toy()
    if IS_IN_RUST:
        model.add_sos_group(pulp._rustcore.SosKind.Sos1, "either", {x: 1, y: 2})
    else:
        model.sos1["either"] = {x: 1, y: 2}
    with pytest.raises(pareto.InputError, match="'either' is an SOS constraint"):
        pareto.sweep(model, "x,1")


@pytest.mark.skipif(IS_IN_RUST, reason="from version 4 on, PuLP checks the category itself")
def test_a_category_that_pulp_would_take_for_continuous_is_refused():
    model, x, _ = toy()
    x.cat = "integer"
    with pytest.raises(pareto.InputError, match="'x' has the category 'integer'"):
        pareto.sweep(model, "x,1")


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        (lambda x, other: 2 * other, "'b' uses a variable that is not in it, 'x'"),
        (lambda x, other: 2 * toy()[1], "'b' .* another model"),
        (lambda x, other: x <= 2, "'b' must be an expression, without <="),
        (lambda x, other: [x], "'b' must be one linear PuLP expression, not a list"),
    ],
)
def test_a_bad_objective_is_named(expression, message):
    (model, x, y), other = toy(), toy()
    with pytest.raises(pareto.InputError, match=message):
        pareto.sweep(model, {"a": y, "b": expression(x, other[1])})
