"""Tanks, stations, soft windows and mixed fleets, against a brute force and published figures."""

import json
from pathlib import Path

import pytest
from helpers import assert_points, rows, shared, values
from helpers.refuelling_oracle import brute_force, random_case
from helpers.routing_oracle import assert_agrees

import pareto
from formulations import Instance, Plan, Route, evaluate, plan_of, read_instance


@pytest.mark.parametrize("seed", range(4, 64))
def test_labelling_and_the_compact_milp_agree_with_a_brute_force(seed, monkeypatch):
    data, pair = random_case(seed)
    case = (Instance(**data), pair, brute_force(data, pair))
    assert_agrees(*case)
    assert_agrees(*case, formulation="compact")
    # Now no set counts as small, so every one is labelled under its bound.
    monkeypatch.setattr("formulations.exact.routes.refuelling._FEW_LABELS", 1)
    assert_agrees(*case)


def test_all_gvrp_fronts():
    for row in rows("data/emh/reference.csv"):
        settings = {"leave_out": row["dropped_customers"].split()}
        front = pareto.sweep(
            shared(f"data/emh/{row['instance']}.txt"), "distance,vehicles", settings=settings
        )
        expected = [tuple(map(float, p.split("/"))) for p in row["distance_vehicles_front"].split()]
        assert_points(front, expected, 0.006)
        assert values(front)[0][0] == pytest.approx(float(row["published_miles"]), abs=0.05)
        assert front.status == "complete"


def test_the_customers_that_the_paper_drops_can_be_served_too():
    path = shared("data/emh/S3_S2_10i6s.txt")
    front = pareto.sweep(path, "distance,vehicles", settings={"stations_in_a_row": 2})
    assert values(front)[0][0] == pytest.approx(2934.83, abs=0.006)


def test_yus_costs():
    for row in rows("papers/yu/reference.csv"):
        settings = {
            "speeds": 90,
            "truck.count": row["diesel_vehicles"],
            "electric": row["electric_vehicles"],
            "chargers": f"depot,{row['station_at_customer']}",
        }
        front = pareto.sweep(shared(f"data/prp/{row['instance']}.txt"), settings=settings)
        least = front["value"].sum("objective").min()
        assert least == pytest.approx(float(row["published_cost"]), abs=0.03), row


def test_schneiders_fewest_vehicles_and_their_distance():
    for row in rows("data/schneider/reference.csv"):
        if row["instance"].endswith(("C5", "C10")):
            front = pareto.sweep(
                shared(f"data/schneider/{row['instance']}.txt"), "vehicles,distance"
            )
            expected = (int(row["vehicles"]), float(row["distance"]))
            assert values(front)[0] == pytest.approx(expected, abs=0.011), row


def bifuel_reference():
    return json.loads(shared("papers/manavizadeh/expected.json").read_text())


@pytest.mark.parametrize(
    ("key", "objectives"),
    [
        ("transport_plus_carbon_vs_service", "cost,service"),
        ("transport_vs_carbon", "transport,carbon"),
    ],
)
def test_the_bifuel_fronts(key, objectives):
    expected = [list(point.values())[:2] for point in bifuel_reference()["fronts"][key]]
    assert_points(pareto.sweep("bifuel", objectives), expected, 1e-5)


def test_the_bifuel_optima():
    names = {
        "fuels_allowed": "fuels",
        "speed_km_per_h": "speeds",
        "refuel_time_s": "refill_min",
        "latest_return_s": "latest_return_min",
    }
    for figure in bifuel_reference()["figures"]:
        changes = figure["changes_to_example"].items()
        settings = {names[key]: v / 60 if key.endswith("_s") else v for key, v in changes}
        front = pareto.sweep("bifuel", [figure["objective"], "distance"], settings=settings)
        assert values(front)[0][0] == pytest.approx(figure["optimum_usd"], abs=1e-5), figure["id"]


def test_the_mixed_fleet_changes_along_a_long_front():
    front = pareto.sweep("mixed", "cost,co2")
    assert front.sizes["point"] > 50
    assert len(set(front["summary"].values)) > 3
    assert set(front["vehicle"].values.ravel()) == {"diesel", "electric", "bifuel", ""}


def test_clouds_are_generated_and_reward_two_stops_in_a_row(run):
    assert run("instances", "clouds", "--seed", 5).exit_code == 0
    instance = read_instance("clouds.json")
    assert (len(instance.customers), len(instance.stations)) == (15, 8)
    assert instance.customers != read_instance("clouds").customers
    two, one = (pareto.sweep(instance, settings={"stations_in_a_row": most}) for most in (2, 1))
    assert values(two)[0][0] < values(one)[0][0]


def line(**changes):
    """A charger 40 km down the road, and a router at 70 km. The battery lasts 80 km."""
    battery = {"model": "electric", "battery_kwh": 80, "kwh_per_km": 1, "charge_kw": 30}
    return {
        "format_version": 1,
        "depot": {"name": "Yard", "x_km": 0, "y_km": 0},
        "customers": [
            {"name": "Shop", "x_km": 70, "y_km": 0, "latest_min": 300},
            {"name": "Kiosk", "x_km": 10, "y_km": 0},
        ],
        "stations": [{"name": "Plug", "x_km": 40, "y_km": 0, "fuels": ["electricity"]}],
        "vehicles": [{"name": "van", "capacity_kg": 1, "energy": battery}],
        "speeds_kmh": [60],
    } | changes


def test_a_partial_charge_takes_only_what_is_needed():
    front = pareto.sweep(Instance(**line()), "duration,distance")
    assert_points(front, [((140 + 2 * 60) / 60, 140)])  # 60 kWh short, at 2 minutes each
    assert sum(plan_of(front, 0).routes[0].charges_kwh) == pytest.approx(60)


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


def test_a_customer_out_of_reach_is_left_out_only_when_asked(run):
    far = {"name": "Peak", "x_km": 85, "y_km": 0}
    Path("line.json").write_text(json.dumps(line(customers=[*line()["customers"], far])))
    refused = run("sweep", "line.json")
    assert refused.exit_code == 1
    assert "customer Peak is out of range" in refused.stderr and "112%" in refused.stderr
    result = run("sweep", "line.json", "--set", "skip_unreachable=true", "-o", "f.nc")
    assert "Left out: Peak." in result.stdout
    assert pareto.open_front("f.nc").left_out == "Peak"


@pytest.mark.parametrize(
    ("changes", "arguments", "code", "message"),
    [
        (
            {},
            ["--set", "battery_kwh=-5"],
            2,
            "'van', energy, battery_kwh: should be greater than 0",
        ),
        (
            {"stations": [line()["stations"][0] | {"fuels": ["steam"]}]},
            [],
            2,
            "'Plug', fuels[0]: should be 'alternative', 'electricity', 'cng' or 'gasoline'",
        ),
        (
            {"stations": [line()["stations"][0] | {"fuels": ["cng"]}]},
            [],
            1,
            "No vehicle can use the station Plug",
        ),
        ({}, ["--set", "chargers=Shed"], 2, "Unknown stop in --set chargers, 'Shed'"),
        ({}, ["--objectives", "cost,carbon"], 2, "no fuel has a carbon cost"),
        ({}, ["--objectives", "cost,service"], 0, "windows are made soft"),
    ],
)
def test_input_is_explained(run, changes, arguments, code, message):
    Path("line.json").write_text(json.dumps(line(**changes)))
    result = run("sweep", "line.json", *arguments)
    assert message in result.stderr
    assert result.exit_code == code
