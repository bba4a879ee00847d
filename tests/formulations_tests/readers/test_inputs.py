"""Routing files and settings: what they mean, and what is said when they are wrong."""

import json
import math
import random
from pathlib import Path

import pytest
from helpers import SAMPLES

import pareto
from formulations import Instance, read_instance

SAMPLE = (SAMPLES / "instance_v1.json").read_text()
PRPLIB = "2\r\n\r\n5000\t3000\r\n\r\n40\t60\r\n0 1500 2000\t\n1600 0 900\n2100 800 0\n\n" + (
    "0 Home 0 0 7200 0\n1 Kings Lynn 100 600 3600 120\n2 Ely 200 0 3600 60\n"
)
SOLOMON = "T1\n\nVEHICLE\nNUMBER CAPACITY\n 2 50\n\nCUSTOMER\nCUST NO. XCOORD. YCOORD.\n\n" + (
    "0 0 0 0 0 99 0\n1 1 1 10 5 20 3\n2 2 2 20 0 50 3\n"
)
VRPLIB = """NAME : t
TYPE : CVRP
DIMENSION : 4
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 1
3 2 2
4 2.5 0
DEMAND_SECTION
1 0
2 4
3 5
4 0
DEPOT_SECTION
1
-1
EOF
"""

GVRP = "ID\tType\tLongitude\tLatitude\nD d 0 0\nB1\tf 0 1\nC1 c 1 0\n\n" + (
    "Q tank /60/\nr rate /0.2/\nTL TourLength /11/\nv average Velocity /40/\nm numVeh /1/\n"
)
EVRPTW = "StringID Type x y demand ReadyTime DueDate ServiceTime\n" + (
    "D0 d 0 0 0 0 99 0\nS0 f 0 0 0 0 99 0\nC7 c 3 4 10 5 50 2\n\n"
    "Q tank /20/\nC load /200/\nr rate /1.5/\ng inverse /3/\nv Velocity /1/\n"
)


def read(tmp_path, text, **settings):
    (tmp_path / "input").write_text(text)
    return read_instance(tmp_path / "input", settings)


def edited(change):
    data = json.loads(SAMPLE)
    change(data)
    return json.dumps(data)


def explicit(layout, numbers):
    section = f"EXPLICIT\nEDGE_WEIGHT_FORMAT : {layout}\nEDGE_WEIGHT_SECTION\n{numbers}"
    return VRPLIB.replace("EUC_2D", section)


def test_prplib_is_converted_to_km_and_minutes(tmp_path, caplog):
    caplog.set_level("INFO", "pareto")
    instance = read(tmp_path, PRPLIB)
    town, [truck] = instance.customers[0], instance.vehicles
    assert (town.name, town.earliest_min, town.latest_min, town.service_min) == (
        "Kings Lynn",
        10,
        60,
        2,
    )
    assert (instance.distance(0, 1), instance.distance(1, 0)) == (1.5, 1.6)
    assert (truck.energy.curb_kg, truck.capacity_kg, truck.count) == (5000, 3000, None)
    assert instance.levels(truck) == (40, 50, 60)
    assert "default diesel engine" in caplog.text


def test_solomon_cuts_to_one_decimal_and_fills_the_default_truck(tmp_path):
    instance = read(tmp_path, SOLOMON)
    assert instance.distance_km[0] == (0, 1.4, 2.8)
    assert (instance.vehicles[0].count, instance.vehicles[0].capacity_kg) == (2, 3650)
    assert instance.customers[0].demand_kg == 730
    assert read(tmp_path, SOLOMON, kg_per_unit=1).customers[0].demand_kg == 10


@pytest.mark.parametrize(
    ("kind", "settings", "row"),
    [
        ("EUC_2D", {}, (0, 1, 3, 3)),
        ("CEIL_2D", {}, (0, 2, 3, 3)),
        ("FLOOR_2D", {}, (0, 1, 2, 2)),
        ("MAN_2D", {}, (0, 2, 4, 3)),
        ("EUC_2D", {"rounding": "none"}, (0, 2**0.5, 8**0.5, 2.5)),
        ("EUC_2D", {"rounding": "dimacs"}, (0, 1.4, 2.8, 2.5)),
    ],
)
def test_vrplib_roundings(tmp_path, kind, settings, row):
    instance = read(tmp_path, VRPLIB.replace("EUC_2D", kind), **settings)
    assert instance.distance_km[0] == pytest.approx(row)


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 3 1\n0 4 5 2 4 0\n6 3 5 6 0"),
        ("UPPER_ROW", "1 2\n3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
    ],
)
def test_vrplib_layouts(tmp_path, layout, numbers):
    matrix = ((0, 1, 2, 3), (1, 0, 4, 5), (2, 4, 0, 6), (3, 5, 6, 0))
    assert read(tmp_path, explicit(layout, numbers)).distance_km == matrix


def test_a_vrplib_matrix_may_be_asymmetric_with_the_depot_anywhere(tmp_path):
    text = explicit("FULL_MATRIX", " ".join(map(str, range(16)))).replace("\n1\n-1", "\n4\n-1")
    assert read(tmp_path, text).distance_km[:2] == ((0, 12, 13, 14), (3, 0, 1, 2))


def test_gvrp_takes_the_benchmarks_radius_and_ignores_its_fleet_size(tmp_path):
    instance = read(tmp_path, GVRP)
    assert instance.distance(0, 1) / 1.609344 == pytest.approx(4182.449 * math.pi / 180)
    assert [station.name for station in instance.stations] == ["B1", "pump at D"]
    assert (instance.vehicles[0].count, instance.depot.latest_min) == (None, 660)


def test_schneiders_inverse_rate_becomes_a_power(tmp_path):
    energy = read(tmp_path, EVRPTW).vehicles[0].energy
    assert (energy.charge_kw, energy.kwh_per_km, energy.recharge) == (20, 1.5, "full")


def test_settings_reach_one_vehicle_or_all():
    settings = {"van.count": "unlimited", "count": "7", "truck.speeds": "70", "curb_kg": "3000"}
    instance = read_instance("bakery", settings | {"customers": "3"})
    assert [vehicle.count for vehicle in instance.vehicles] == [None, 7]
    assert [instance.levels(vehicle) for vehicle in instance.vehicles] == [(50, 65, 80), (70,)]
    assert {vehicle.energy.curb_kg for vehicle in instance.vehicles} == {3000}
    assert len(instance.customers) == 3


def test_a_mistake_in_the_only_vehicle_is_reported_once(tmp_path):
    with pytest.raises(pareto.InputError, match="'lorry', capacity_kg") as caught:
        read(tmp_path, SAMPLE.replace('"capacity_kg": 1000', '"capacity_kg": null'))
    assert len(str(caught.value).splitlines()) == 1


def customer(**fields):
    return edited(lambda data: data["customers"][0].update(fields))


def top(**fields):
    return edited(lambda data: data.update(fields))


BAD = [
    (customer(demand_kg=-5), [], 2, "customers 'Mill', demand_kg: should be greater than or equal"),
    (customer(latest_min=50), [], 2, "'Mill': its window closes at minute 50, before it opens"),
    (customer(demand=5), [], 2, "'Mill', demand: is not a field here; the nearest is 'demand_kg'"),
    (customer(demand_kg=float("nan")), [], 2, "'Mill', demand_kg"),
    (customer(name="Farm"), [], 2, "2 stops are named 'Farm'"),
    (customer(x_km=None), [], 2, "'Mill' needs x_km"),
    (top(distance_km=[[0, 1], [1, 0]]), [], 2, "distance_km has 2 rows, but the depot and 2"),
    (top(distance_km=[[0, 1, 1], [1, 0], [1, 1, 0]]), [], 2, "2 entries for 'Mill'"),
    (top(speeds_kmh=None), [], 2, "has neither"),
    (top(speeds_kmh=None, travel_time_min=[[0] * 3] * 3), [], 2, "take no time"),
    (top(format_version=9), [], 2, "needs a newer pareto"),
    (SAMPLE[:300], [], 2, "line 8: not valid JSON"),
    (SAMPLE.replace('"count": 1', '"count": 1, "count": 2'), [], 2, "'count' is given twice"),
    (SAMPLE, ["--set", "sped=60"], 2, "Unknown --set key 'sped'. Did you mean 'speeds'"),
    (SAMPLE, ["--set", "van.count=1"], 2, "Unknown vehicle in --set 'van'"),
    (SAMPLE, ["--set", "speeds=fast"], 2, "--set values, speeds_kmh[0]"),
    (SAMPLE, ["--set", "customers=3"], 2, "from 1 to 2"),
    (SAMPLE, ["--objectives", "distance,c02"], 2, "Did you mean 'co2'"),
    (VRPLIB, ["--objectives", "cost,service"], 2, "no customer has a window"),
    (PRPLIB.replace("1600 0 900", "1600 0"), [], 2, "line 7: expected a row of distances: 3"),
    (PRPLIB.rsplit("2 Ely")[0], [], 2, "2 customers need 3 rows of distances and 3 stops"),
    (PRPLIB.replace("Ely 200", "Ely -200"), [], 2, "'Ely', demand_kg"),
    (SOLOMON.replace("5 20 3", "5 20"), [], 2, "line 11: expected a stop's number"),
    (SOLOMON.replace("1 1 10", "1 1 -10"), [], 2, "customer 1 has a negative demand, -10"),
    (SOLOMON, ["--set", "rounding=even"], 2, "Unknown rounding 'even'"),
    (explicit("UPPER_ROW", "1 2 3"), [], 2, "line 7: a UPPER_ROW of 4 nodes has 6 numbers, not 3"),
    (VRPLIB.replace("3 5\n", ""), [], 2, "DEMAND_SECTION has 3 rows"),
    (VRPLIB.split("DEMAND")[0], [], 2, "DEMAND_SECTION is missing"),
    (VRPLIB.replace("EOF", "TOUR_SECTION"), [], 2, "'TOUR_SECTION' is not supported"),
    (VRPLIB.replace("\n1\n-1", "\n1\n5\n-1"), [], 2, "depots among the nodes 1 to 4"),
    (GVRP.split("TL")[0], [], 2, "the parameter TL is missing"),
    (GVRP.replace("/60/", "/-60/"), [], 2, "line 6: Q must be above 0"),
    (EVRPTW.replace("C7 c", "C7 x"), [], 2, "line 4: expected a site's name and its type"),
    (customer(demand_kg=4100), [], 1, "Mill wants 4100 kg, but the largest vehicle carries 1000"),
    (customer(earliest_min=0, latest_min=20), [], 1, "no vehicle can be there before minute 30"),
    (customer(earliest_min=230, latest_min=240), [], 1, "Mill cannot be served before minute 230"),
    (customer(demand_kg=700), [], 1, "want 1100 kg in all, but the fleet carries 1000 kg"),
    (customer(service_min=100), [], 1, "no plan serves all customers with this fleet"),
    (customer(service_min=100), ["--formulation", "compact"], 1, "no plan serves all customers"),
    (SAMPLE, ["--set", "count=3", "--set", "use_all=true"], 1, "only 2 customers"),
]


@pytest.mark.parametrize(("text", "arguments", "code", "message"), BAD, ids=[b[3] for b in BAD])
def test_bad_input_is_named(run, text, arguments, code, message):
    Path("input").write_text(text)
    result = run("sweep", "input", *arguments)
    assert message in result.stderr
    assert result.exit_code == code


@pytest.mark.parametrize("text", [SAMPLE, PRPLIB, SOLOMON, VRPLIB, GVRP, EVRPTW], ids=len)
def test_a_damaged_file_gives_an_instance_or_a_clear_error(tmp_path, text):
    draw, outcomes = random.Random(0), set()
    for _ in range(200):
        place, inserted = (
            draw.randrange(len(text)),
            draw.choice(["", "\n", "-", "0", "x", "1e99", ":"]),
        )
        try:
            outcomes.add(
                type(read(tmp_path, text[:place] + inserted + text[place + draw.randrange(9) :]))
            )
        except pareto.InputError:
            outcomes.add(pareto.InputError)
    assert outcomes == {Instance, pareto.InputError}
