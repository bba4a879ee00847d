"""Tanks, stations, soft windows and mixed fleets, against a brute force and published figures."""

import json

import pytest
from helpers import assert_points, rows, shared, values
from helpers.refuelling_oracle import brute_force, random_case
from helpers.routing_cases import line
from helpers.routing_oracle import assert_agrees

import pareto
from formulations import Instance, plan_of


@pytest.mark.parametrize("seed", range(4, 64))
def test_labelling_and_the_compact_milp_agree_with_a_brute_force(seed, monkeypatch):
    data, pair = random_case(seed)
    case = (Instance(**data), pair, brute_force(data, pair))
    assert_agrees(*case)
    assert_agrees(*case, formulation="compact", workers=2 if seed % 3 == 1 else 1)
    # Now no set counts as small, so every one is labelled under its bound.
    monkeypatch.setattr("formulations.exact.routes.ruled._FEW_LABELS", 1)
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


def test_a_partial_charge_takes_only_what_is_needed():
    front = pareto.sweep(Instance(**line()), "duration,distance")
    assert_points(front, [((140 + 2 * 60) / 60, 140)])  # 60 kWh short, at 2 minutes each
    assert sum(plan_of(front, 0).routes[0].charges_kwh) == pytest.approx(60)
