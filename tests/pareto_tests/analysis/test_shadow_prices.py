"""Shadow prices, against a dispatch solved by hand and against finite differences by scipy."""

import csv
import json
from pathlib import Path

import gurobipy as gp
import numpy as np
import openpyxl
import pytest
from helpers import SAMPLES
from scipy.optimize import linprog

import pareto


def dispatch(solver, **options):
    """100 MWh from coal (20 EUR, 1000 kg), gas (50 EUR, 400 kg) and wind (90 EUR, none)."""
    model = gp.Model()
    coal, gas, wind = (model.addVar(name=name) for name in ("coal", "gas", "wind"))
    coal.UB = 70
    model.addConstr(coal + gas + wind == 100, "demand")
    model.addConstr(-2 * gas >= -120, "=pipeline")
    model.addConstr(wind <= 500, "sites")
    cost, co2 = 20 * coal + 50 * gas + 90 * wind + 7, 1000 * coal + 400 * gas
    objectives = {"co2": (co2, "min", "kg"), "cost": (cost, "min", "EUR")}
    return pareto.sweep(model, objectives, solver=solver, **options)


def prices(chosen):
    return dict(zip(chosen["row_name"].values, chosen["shadow_price"].values, strict=True))


def test_at_a_carbon_price(solver):
    """At 60 a tonne the three cost 80, 74 and 90: gas is used up, and coal sets the price."""
    chosen = pareto.pick(dispatch(solver), carbon_price=60, duals=True)
    assert prices(chosen) == pytest.approx({"demand": 80, "=pipeline": 3, "sites": 0})
    assert chosen["reduced_cost"].values == pytest.approx([0, 0, 10])
    assert "in EUR, in the least cost plus 60 for each tonne of CO2" in chosen.shadow_prices_of


def test_under_a_cap_between_two_points(solver):
    """Wind replaces coal at 70 EUR a tonne, which makes gas worth 90 - 50 - 28 = 12 a MWh."""
    chosen = pareto.pick(dispatch(solver), cap={"co2": 40_000}, duals=True)
    assert prices(chosen) == pytest.approx({"demand": 90, "=pipeline": 6, "sites": 0})
    assert chosen.cap_price == pytest.approx(-0.07)


def test_a_cap_that_does_not_bind_has_no_price(solver):
    chosen = pareto.pick(dispatch(solver), cap={"co2": 1e6}, duals=True)
    assert (chosen.cap_price, prices(chosen)["demand"]) == pytest.approx((0, 50))
    assert chosen["reduced_cost"].values == pytest.approx([-30, 0, 40])


def test_the_knee_is_priced_at_the_average_between_the_ends(solver):
    """They are (2900, 82 t) and (9000, 0 t). At 74.4 a tonne, wind sets the price."""
    chosen = pareto.pick(dispatch(solver), duals=True)
    gas = 50 + 0.4 * 6100 / 82
    assert prices(chosen) == pytest.approx({"demand": 90, "=pipeline": (90 - gas) / 2, "sites": 0})


def test_a_cap_at_the_end_of_the_front_is_priced(solver):
    assert pareto.pick(dispatch(solver), cap={"co2": 0}, duals=True).cap_price <= -0.1 + 1e-9


def test_a_point_that_an_incomplete_front_offers_is_held_where_it_is():
    chosen = pareto.pick(dispatch("highs", weights=[(0.06, 1)]), carbon_price=500, duals=True)
    assert "with co2 at most 64000 kg" in chosen.shadow_prices_of
    assert -0.07 - 1e-9 <= chosen.cap_price <= -0.05 + 1e-9


@pytest.mark.parametrize("seed", range(8))
def test_random_programs_agree_with_finite_differences(solver, seed):
    draw = np.random.default_rng(seed)
    matrix, inside = draw.uniform(-1, 2, (4, 7)), draw.uniform(1, 2, 7)
    sides, costs = np.array([1, -1, 1, -1]), draw.uniform(-3, 3, (2, 7)) * [[1e3], [1e-2]]
    limits, signs = matrix @ inside + sides, np.array([(-1) ** seed, (-1) ** (seed // 2)])
    model = gp.Model()
    x = model.addMVar(7, ub=4)
    model.addMConstr(matrix, x, np.where(sides > 0, "<", ">"), limits)
    senses = np.where(signs > 0, "min", "max").tolist()
    objectives = {name: (costs[k] @ x + 5, senses[k]) for k, name in enumerate("ab")}
    front, capped = pareto.sweep(model, objectives, solver=solver), seed // 4
    cap = np.array([0.37, 0.63]) @ front["value"].values[[0, -1], capped]

    def best(change):
        rows = np.vstack([sides[:, None] * matrix, signs[capped] * costs[capped]])
        most = np.append(sides, signs[capped]) * (np.append(limits, cap - 5) + change)
        sign = signs[1 - capped]
        return sign * linprog(sign * costs[1 - capped], rows, most, bounds=(0, 4)).fun

    steps = 1e-5 * np.append(np.ones(4), abs(costs[capped]).max())
    expected = np.array([best(row) - best(-row) for row in np.diag(steps)]) / (2 * steps)
    chosen = pareto.pick(front, cap={"ab"[capped]: cap}, duals=True)
    assert [*chosen["shadow_price"].values, chosen.cap_price] == pytest.approx(expected, 1e-5, 1e-6)


def test_the_command_prints_and_writes_them(run):
    dispatch("highs", output="f.nc")
    for suffix in ("csv", "xlsx", "json"):
        result = run("pick", "f.nc", "--carbon-price", 60, "--duals", "-o", f"p.{suffix}")
    assert ["demand", "row", "80"] in map(str.split, result.stdout.splitlines())
    document = json.loads(Path("p.json").read_text())
    assert (document["shadow_prices"]["demand"], document["reduced_costs"]) == (80, {"wind": 10})
    assert ("=pipeline", "row", 3) in openpyxl.load_workbook("p.xlsx")["shadow prices"].values
    assert ["", "", "'=pipeline", "row", "3"] in csv.reader(Path("p.csv").read_text().splitlines())


def test_many_rows_keep_their_names_on_disk():
    model = gp.Model()
    x = model.addVar(name="x")
    model.addConstrs((x >= k for k in range(1200)), "größe")
    model.addVars(1100, ub=0)
    model.addConstr(x <= 2000, "top")
    front = pareto.sweep(model, {"cost": 3 * x, "b": (x, "max")}, solver="highs", output="f.nc")
    pareto.save_front(front, "g.nc")
    for path in ("f.nc", "g.nc"):
        found = prices(pareto.pick(path, carbon_price=1, duals=True))
        assert {name: price for name, price in found.items() if price} == {"größe[1199]": 2}


@pytest.mark.parametrize(
    ("front", "words"),
    [
        ("retrofit.nc", "retrofit.lp has integer variables"),
        (SAMPLES / "routing_front_v1.nc", "only a linear program"),
        (SAMPLES / "release_2ca7dac/linear_front.nc", "sweep it again"),
    ],
)
def test_other_fronts_are_refused(run, front, words):
    run("sweep", "retrofit", "-o", "retrofit.nc")
    result = run("pick", front, "--duals")
    assert result.exit_code == 2 and words in result.stderr


def test_the_stored_sample_is_still_priced():
    """In `power`, solar has room at the knee, and so sets the price of demand."""
    assert prices(pareto.pick(SAMPLES / "linear_front_v1.nc", duals=True))["demand"] == 74
