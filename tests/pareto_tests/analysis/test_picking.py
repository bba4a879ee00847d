"""Prices, the knee and caps, on a case that can be worked out on paper."""

import gurobipy as gp
import pytest
from helpers import pick_one, values

import pareto
from pareto.analysis.tradeoff import TradeOff

# Euros and kg. The steps avoid 4 t for 200, 2 t for 300 and 1 t for 500. (1450, 5000) lies above
# the line from the second plan to the fourth, which passes 5000 kg at 1350.
PLANS = [(1000, 10000), (1200, 6000), (1450, 5000), (1500, 4000), (2000, 3000)]


def paper_front(swapped=False, as_profit=False):
    model, objectives = pick_one(*PLANS)
    cost, co2 = objectives.values()
    money = {"profit": (3000 - cost, "max", "EUR")} if as_profit else {"cost": (cost, "min", "EUR")}
    carbon = {"co2": (co2, "min", "kg")}
    return pareto.sweep(model, carbon | money if swapped else money | carbon)


@pytest.fixture(params=[(False, False), (True, False), (False, True), (True, True)])
def front(request):
    return paper_front(*request.param)


def co2(chosen):
    return chosen["value"].sel(objective="co2").item()


def test_abatement_costs_and_the_plan_that_needs_a_cap(front):
    trade = TradeOff.of(front)
    assert [step.price for step in trade.steps] == pytest.approx([50, 150, 500])
    assert [step.lots for step in trade.steps] == pytest.approx([4, 2, 1])
    assert trade.values[trade.needs_cap, 1].tolist() == [5000]


def test_the_plan_at_each_price(front):
    prices = {0: 10000, 49.9: 10000, 50: 6000, 149: 6000, 151: 4000, 499: 4000, 1e9: 3000}
    assert {price: co2(pareto.pick(front, carbon_price=price)) for price in prices} == prices


def test_the_knee_and_caps(front):
    assert co2(pareto.pick(front)) == 6000  # scaled, 0.2 + 3/7 is less than 0.5 + 1/7
    assert (
        co2(pareto.pick(front, cap={"co2": 5500}))
        == co2(pareto.pick(front, cap={"CO2": 5000}))
        == 5000
    )
    budget = {"profit": 1510} if "profit" in front["objective"] else {"cost": 1490}
    assert co2(pareto.pick(front, cap=budget)) == 5000
    with pytest.raises(pareto.InputError, match="nearest cap that can be met is co2=3000"):
        pareto.pick(front, cap={"co2": 2999})


def test_a_cap_on_a_line_mixes_its_ends():
    model = gp.Model()
    x, y = model.addVar(name="x"), model.addVar(name="y")
    model.addConstr(x + 2 * y >= 4)
    chosen = pareto.pick(pareto.sweep(model, {"a": x, "b": y}), cap={"b": 0.5})
    assert values(chosen) == [(3, 0.5)]
    assert pareto.solution(chosen, chosen["point"].item()) == {"x": 3, "y": 0.5}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--knee --carbon-price 3", "Choose one"),
        ("--cap co3=5", "Did you mean 'co2'"),
        ("--cap co2", "such as co2=300"),
        ("--cap co2=nan", "finite"),
        ("--carbon-price -1", "0 or more"),
        ("-o plan.geojson", "Only plans on a map"),
    ],
)
def test_bad_requests(run, arguments, words):
    pareto.save_front(paper_front(), "f.nc")
    result = run("pick", "f.nc", *arguments.split())
    assert result.exit_code == 2 and words in result.stderr
