"""Fronts and optima that others have published or computed."""

import json

import pytest
from helpers import assert_points, rows, shared, values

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


@pytest.mark.parametrize("speeds", ["90", "55 70 90"])
@pytest.mark.parametrize("name", [f"UK10_0{number}" for number in range(1, 7)])
def test_prplib_fronts(name, speeds):
    wanted = [
        r for r in rows("data/prp/fronts.csv") if (r["instance"], r["speeds_kmh"]) == (name, speeds)
    ]
    settings = {"speeds": speeds.replace(" ", ",")}
    front = pareto.sweep(shared(f"data/prp/{name}.txt"), "distance,fuel", settings=settings)
    assert_points(
        front, [(float(row["distance_km"]), float(row["fuel_l"])) for row in wanted], 1e-6
    )


@pytest.mark.parametrize(("name", "size"), [("R101", "25"), ("C101", "25"), ("RC101", "25")])
def test_solomons_optima(name, size):
    [row] = [
        r
        for r in rows("data/solomon/reference.csv")
        if (r["instance"], r["customers"]) == (name, size)
    ]
    front = pareto.sweep(shared(f"data/solomon/{name}.txt"), settings={"customers": size})
    assert values(front)[0][0] == pytest.approx(float(row["distance"]))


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
