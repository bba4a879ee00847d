"""Fronts and optima that others have published or computed."""

import json

import pytest
from helpers import assert_points, rows, shared, values
from helpers.routing_cases import PRPLIB, prplib_case, solomon_optimum

import pareto


def reading(paper, name):
    return json.loads(shared(f"papers/{paper}/expected.json").read_text())["readings"][name]


@pytest.mark.parametrize(("name", "example", "size"), [("jandaghi10", 1, 1), ("jandaghi15", 2, 9)])
def test_jandaghis_physical_fronts(name, example, size):
    expected = reading("jandaghi", "physical")[f"example{example}"]["front"]
    assert len(expected) == size
    for objective, key in (("co2", "co2_kg"), ("fuel", "fuel_l")):
        front = pareto.sweep(name, ["distance", objective])
        assert_points(front, [(point["distance_km"], point[key]) for point in expected], 1e-5)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("all_vehicles", {}),
        ("free_fleet", {"use_all": "false"}),
        ("all_vehicles_no_load_factor", {"load_correction": "none"}),
    ],
)
def test_amers_fronts_and_least_deviations(name, settings):
    expected = reading("amer", name)
    points = [(point["distance_km"], point["co2_g"] / 1000) for point in expected["front"]]
    assert_points(pareto.sweep("amer12", settings=settings), points, 1e-5)
    if "load_correction" not in settings:
        smoothest = values(pareto.sweep("amer12", "speed_deviation,distance", settings=settings))[0]
        least = expected["min_deviation"]
        assert smoothest == pytest.approx(
            (least["velocity_deviation"], least["distance_km"]), abs=1e-6
        )


@pytest.mark.parametrize(("name", "speeds"), PRPLIB)
def test_prplib_fronts(name, speeds):
    path, pair, expected = prplib_case(name, speeds)
    assert_points(pareto.sweep(path, pair, settings={"speeds": speeds}), expected, 1e-6)


@pytest.mark.parametrize("name", ["R101", "C101", "RC101"])
def test_solomons_optima(name):
    front = pareto.sweep(shared(f"data/solomon/{name}.txt"), settings={"customers": 25})
    assert values(front)[0][0] == pytest.approx(solomon_optimum(name, 25))


@pytest.mark.parametrize(
    ("name", "optimum"), [("E-n13-k4", 247), ("P-n16-k8", 450), ("E-n22-k4", 375)]
)
def test_cvrplibs_optima(name, optimum):
    assert values(pareto.sweep(shared(f"data/cvrplib/{name}.vrp")))[0][0] == optimum


@pytest.mark.parametrize(
    ("name", "cost"), [("E-n13-k4", 247), ("A-n32-k5", 784), ("X-n101-k25", 27591)]
)
def test_published_solutions_pass_the_check_at_their_cost(run, name, cost):
    result = run("check", shared(f"data/cvrplib/{name}.vrp"), shared(f"data/cvrplib/{name}.sol"))
    assert result.exit_code == 0
    assert f" {cost}.000  km" in result.stdout


@pytest.mark.parametrize(
    ("name", "find", "overload"),
    [
        ("jandaghi10", lambda: reading("jandaghi", "printed")["example1"]["front"][0], 5500),
        ("jandaghi10", lambda: reading("jandaghi", "printed")["example1"]["front"][1], 5000),
        ("jandaghi15", lambda: reading("jandaghi", "printed")["example2"]["front"][0], 5800),
        ("amer12", lambda: reading("amer", "first_customer_uncounted")["min_distance"], 669),
    ],
)
def test_the_published_distances_come_from_overloaded_trucks(run, tmp_path, name, find, overload):
    (tmp_path / "plan.json").write_text(json.dumps(plan := find()))
    result = run("check", name, "plan.json")
    assert result.exit_code == 1
    assert f"carries {overload} kg" in result.stdout
    assert f" {plan['distance_km']:.3f}  km" in result.stdout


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
