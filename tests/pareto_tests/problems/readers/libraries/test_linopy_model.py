"""linopy models: masks, coordinates and scaling survive, and the rest is refused by name."""

import linopy
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import assert_points, values
from linopy.testing import assert_model_equal

import pareto

HOURS = pd.date_range("2030-01-01", periods=2, freq="h", name="hour")
PLANTS = pd.Index(["coal", "solar"], name="plant")
COST, CO2 = xr.DataArray([1, 3], [PLANTS]), xr.DataArray([2, 0], [PLANTS])
ENDS = [(7, 14), (15, 6)]  # all coal, and solar in the one hour that has sun

pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")  # linopy's, about masks


def dispatch(variable=None, **constraint):
    model = linopy.Model()
    is_possible = xr.DataArray([[True, False], [True, True]], [HOURS, PLANTS])
    x = model.add_variables(0, 9, [HOURS, PLANTS], "x", mask=is_possible, **(variable or {}))
    demand = xr.DataArray([3, 4], [HOURS])
    model.add_constraints(x.sum("plant") == demand, name="demand", **constraint)
    model.add_objective((x * COST).sum())
    return model, x, {"cost": model.objective, "co2": (x * CO2).sum()}


def test_a_point_comes_back_with_dimensions_coordinates_and_masks(solver):
    model, x, objectives = dispatch()
    front = pareto.sweep(model, objectives, solver=solver)
    assert_model_equal(model, dispatch()[0])
    assert_points(front, ENDS)
    assert pareto.solution(front, 1) == {
        "x[2030-01-01 00:00:00,coal]": 3,
        "x[2030-01-01 01:00:00,solar]": 4,
    }
    pareto.restore(model, pareto.pick(front, cap={"co2": 12}))
    xr.testing.assert_allclose(x.solution, xr.DataArray([[3, np.nan], [3, 1]], [HOURS, PLANTS]))
    assert model.objective.value == pytest.approx(9)


@pytest.mark.parametrize("options", [{}, {"freeze": True}])
def test_a_row_is_named_by_its_coordinates_and_a_masked_one_is_absent(options):
    model, x, _ = dispatch()
    mask = xr.DataArray([False, True], [PLANTS])
    model.add_constraints(x.sum("hour") <= 1, name="most", mask=mask, **options)
    assert_points(pareto.sweep(model, "1,x[2030-01-01 01:00:00,coal]"), [(7, 4), (9, 3)])
    assert_points(pareto.sweep(model, "1,most[solar]:max"), [(7, 0), (15, 4)])


def test_names_follow_levels_bare_dimensions_and_a_transposed_limit():
    model = linopy.Model()
    steps = pd.MultiIndex.from_product([[2030, 2040], ["day"]], names=["year", "step"])
    coords = xr.Coordinates.from_pandas_multiindex(steps, "time")
    x = model.add_variables(
        0, xr.DataArray([[1, 2, 3], [4, 5, 6]], coords, ["time", "unit"]), name="x"
    )
    model.add_constraints(2 * x <= xr.full_like(x.upper, 9).T, name="most")
    front = pareto.sweep(model, "x[2040,day,0],most[2040,day,0]:max")
    assert_points(front, [(0, 0), (4, 8)])
    pareto.restore(model, front, 1)
    assert x.solution.sel(year=2040, step="day")[0] == 4


def test_scaling_for_the_solver_changes_nothing():
    model, x, objectives = dispatch({"scaling": 1000}, scaling=0.1)
    model.objective.scaling = 7
    assert_points(front := pareto.sweep(model, objectives), ENDS)
    pareto.restore(model, front, 0)
    assert (float(x.solution.sum()), model.objective.value) == (7, 7)


def test_any_kind_of_linear_expression_will_do():
    model, x, objectives = dispatch()
    model.add_expressions(x * CO2, name="co2")
    assert_points(pareto.sweep(model, "objective,co2"), ENDS)
    assert_points(
        pareto.sweep(model, objectives | {"co2": (x * CO2).sum("plant") + 1}), [(7, 16), (15, 8)]
    )
    one = x.at[HOURS[1], "coal"]
    assert_points(pareto.sweep(model, objectives | {"co2": one}), [(7, 4), (15, 0)])
    assert_points(pareto.sweep(model, objectives | {"co2": 2 * one}), [(7, 8), (15, 0)])


def test_semi_continuous_and_relaxed_variables(solver):
    model = linopy.Model()
    run = model.add_variables(2, 3, name="run", semi_continuous=True)
    count = model.add_variables(0, 3, name="count", integer=True)
    model.add_constraints(count <= run)
    front = pareto.sweep(model, "run,count:max", solver=solver)
    assert_points(front, [(0, 0), (2, 2), (3, 3)], 1e-6)
    model.add_constraints(count <= 2.5)
    count.relax()
    assert values(pareto.sweep(model, "run,count:max", solver=solver))[-1] == (2.5, 2.5)


def test_columns_stay_right_after_a_variable_is_removed():
    model = linopy.Model()
    gone, x = (model.add_variables(0, 2, name=name, integer=True) for name in ("gone", "x"))
    model.remove_variables("gone")
    assert values(pareto.sweep(model, {"a": x, "b": 5 - x})) == [(0, 5), (1, 4), (2, 3)]
    with pytest.raises(pareto.InputError, match="'b' uses a variable that is not in it"):
        pareto.sweep(model, {"a": x, "b": x + gone})


def nan_coefficient(model, x):
    model.add_constraints(x.sum("hour") <= 9, name="odd").data["coeffs"].values[0, 0] = np.nan


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda m, x: m.add_sos_constraints(m.add_variables(0, 1, [range(3)], "z"), 1, "dim_0"),
            "'z' has an SOS constraint",
        ),
        (
            lambda m, x: m.add_indicator_constraints(
                m.add_variables(binary=True), 1, x.sum() <= 1, name="odd"
            ),
            "'odd' is an indicator constraint",
        ),
        (
            lambda m, x: m.add_variables(0, xr.DataArray([1, np.nan], [PLANTS]), name="z"),
            r"'z\[solar\]' has the bounds 0 and nan",
        ),
        (nan_coefficient, r"'odd\[coal\]', the coefficient of 'x\[.*,coal\]' is nan"),
        (lambda m, x: {"co2": (x * x).sum()}, "'co2' is quadratic"),
        (lambda m, x: {"co2": dispatch()[1].sum()}, "'co2' uses a variable that is not in it"),
        (lambda m, x: {"co2": x.sum() <= 1}, "'co2' must be one linear linopy expression"),
    ],
)
def test_what_cannot_be_taken_is_named(change, message):
    model, x, objectives = dispatch()
    changed = change(model, x)
    with pytest.raises(pareto.InputError, match=message):
        pareto.sweep(model, objectives | (changed if isinstance(changed, dict) else {}))
