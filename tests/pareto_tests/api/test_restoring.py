"""`restore` finds the point and the variables, or says why it cannot."""

import gurobipy as gp
import pytest

import pareto


def model_of(*names):
    model = gp.Model()
    variables = [model.addVar(ub=2, vtype="I", name=name) for name in names]
    model.addConstr(variables[0] + variables[1] == 2)
    return model, variables


@pytest.fixture(scope="module")
def swept():
    return pareto.sweep(model_of("x", "y")[0], "x,y")


def test_variables_are_matched_by_name_in_a_stored_or_selected_front(swept, tmp_path):
    model, (y, x) = model_of("y", "x")
    pareto.save_front(swept, tmp_path / "front.nc")
    pareto.restore(model, tmp_path / "front.nc", 2)
    assert (x.Start, y.Start) == (2, 0)
    pareto.restore(model, swept.sel(point=0))
    assert (x.Start, y.Start) == (0, 2)
    pareto.restore(model, swept.sel(point=[1, 2]), 1)
    assert (x.Start, y.Start) == (1, 1)


def test_an_earlier_solution_cannot_be_mistaken_for_the_point(swept):
    model, _ = model_of("x", "y")
    model.optimize()
    pareto.restore(model, swept, 1)
    assert model.SolCount == 0


@pytest.mark.parametrize(
    ("names", "point", "message"),
    [
        ("xy", 3, "no point 3. Its points run from 0 to 2"),
        ("xy", [0, 1], r"no point \[0, 1\]"),
        ("xy", None, "has 3 points"),
        ("xz", 0, "The model has a variable 'z', but the front has none"),
        ("xx", 0, "The front has a variable 'y', but the model has none"),
        ("xyx", 0, "share a name"),
    ],
)
def test_a_wrong_point_or_model_is_refused(swept, names, point, message):
    with pytest.raises(pareto.InputError, match=message):
        pareto.restore(model_of(*names)[0], swept, point)


def test_other_things_than_a_model_and_its_front_are_refused(swept):
    model, _ = model_of("x", "y")
    with pytest.raises(pareto.InputError, match="linopy model, not a Dataset"):
        pareto.restore(swept, model, 0)
    with pytest.raises(pareto.InputError, match="holds no values of variables"):
        pareto.restore(model, swept.drop_dims("entry"), 0)
