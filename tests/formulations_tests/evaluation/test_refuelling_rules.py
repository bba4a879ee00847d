"""The evaluator on tanks, stations and soft windows."""

import json
from pathlib import Path

import pytest
from helpers.routing_cases import line

from formulations import Plan, Route, evaluate, read_instance


@pytest.mark.parametrize(
    ("stops", "charges", "settings", "rule"),
    [
        (["Shop", "Plug"], None, {}, "is 20.00 kWh of electricity short before Plug"),
        (["Plug", "Shop", "Plug"], [0, 50, 0, 40, 0], {}, "overfills its battery at Plug"),
        (["Plug", "Shop", "Plug"], [0, 30, 0, 70, 0], {"recharge": "full"}, "must charge fully"),
        (["Plug", "Shop", "Plug"], [5, 40, 0, 40, 0], {}, "cannot charge at Kiosk"),
        (["Plug", "Plug", "Shop", "Plug"], None, {"stations_in_a_row": 1}, "2 stations in a row"),
    ],
)
def test_the_check_names_each_broken_rule(tmp_path, stops, charges, settings, rule):
    (path := tmp_path / "line.json").write_text(json.dumps(line()))
    plan = Plan(routes=[Route(vehicle="van", stops=["Kiosk", *stops], charges_kwh=charges)])
    [broken] = evaluate(read_instance(path, settings), plan).broken
    assert rule in broken


def test_the_check_prices_lateness_and_reports_detours(run):
    stops = ["depot", "c5", "c4", "c2", "c3", "w1", "c1", "depot"]
    Path("plan.json").write_text(json.dumps({"routes": [{"vehicle": "t1", "stops": stops}]}))
    lines = [
        " ".join(each.split()) for each in run("check", "bifuel", "plan.json").stdout.splitlines()
    ]
    assert {"service 2.886 USD", "total 167.946 USD", "The plan is valid."} <= set(lines)
    assert any("detours to stations add 2.80" in each for each in lines)  # 58.5 + 21.5 - 77.2
    Path("plan.json").write_text(
        json.dumps([{"vehicle": "t1", "stops": stops, "departure_min": 9}])
    )
    assert "may not leave at minute 9" in run("check", "bifuel", "plan.json").stdout
