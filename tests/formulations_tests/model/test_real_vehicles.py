"""Presets and emission factors against the published figures in docs/reference/vehicles.md."""

from pathlib import Path

import pytest

import pareto
from formulations import read_instance
from formulations.presentation.background import background
from formulations.readers import revise

STOPS = "name,type,x_km,y_km,demand_kg\nYard,depot,0,0,\nA,,30,40,100\n"
# For each km, by the share of a full load: litres of UK fleets, and kWh.
PUBLISHED = {
    "van-3.5t": {0.5: 0.108},
    "rigid-7.5t": {0: 0.179, 0.5: 0.195, 1: 0.21},
    "rigid-18t": {0: 0.301, 0.5: 0.366, 1: 0.431},
    "artic-40t": {0: 0.252, 0.5: 0.334, 1: 0.416},
    "electric-van-3.5t": {0.5: 0.39},
    "electric-rigid-7.5t": {0.5: 0.6},
    "electric-rigid-18t": {0.5: 1.49},
    "electric-artic-40t": {0.5: 1.49},
}
MIXED = "name,preset\nD,van-3.5t\nE,electric-van-3.5t"


@pytest.fixture(autouse=True)
def stops():
    Path("stops.csv").write_text(STOPS)


def read(fleet, **settings):
    Path("fleet.csv").write_text(fleet)
    return read_instance("stops.csv", {"fleet": "fleet.csv", **settings})


def use(vehicle, speed=60, share=0.5):
    capacity = vehicle.capacity_kg
    return vehicle.energy.use_per_km(vehicle.tanks[0].fuel, speed, share * capacity, capacity)


def factors(instance):
    return pytest.approx([vehicle.tanks[0].co2_kg for vehicle in instance.vehicles], abs=5e-4)


@pytest.mark.parametrize("preset", PUBLISHED)
def test_a_preset_uses_what_real_vehicles_use(preset):
    [vehicle] = read(f"name,preset\nV,{preset}").vehicles
    for share, published in PUBLISHED[preset].items():
        for speed in (50, 60):
            assert use(vehicle, speed, share) == pytest.approx(published, rel=0.15)
    for speed in range(15, 91, 5):
        assert 0.8 < use(vehicle, speed) / use(vehicle) < 2
        assert use(vehicle, speed, 0) < use(vehicle, speed, 1)
        assert use(vehicle, vehicle.target_speed_kmh) <= use(vehicle, speed) * (1 + 1e-5)


@pytest.mark.parametrize(
    ("row", "preset"),
    [
        ("diesel,1200,", "van-3.5t"),
        ("electric,900,2600", "electric-van-3.5t"),
        ("diesel,3200,4300", "rigid-7.5t"),
        ("diesel,3650,", "diesel-10t"),
        ("electric,3000,7000", "electric-10t"),
        ("hvo,9000,", "rigid-18t"),
        ("electric,24000,", "electric-artic-40t"),
    ],
)
def test_a_vehicle_with_no_preset_gets_one_of_its_size(row, preset):
    instance = read(f"name,fuel,capacity_kg,curb_kg\nV,{row}")
    assert any(f"V has the physics of the preset {preset} " in note for note in instance.notes)
    named = read(f"name,fuel,capacity_kg,curb_kg,preset\nV,{row},{preset}")
    assert instance.vehicles == named.vehicles


def test_an_electric_van_saves_about_half_in_town():
    diesel, electric = read(
        "name,fuel,capacity_kg,curb_kg,co2_kg_per_kwh\nD,diesel,1200,2300,\nE,electric,900,2600,0.38"
    ).vehicles
    assert use(diesel, 35) == pytest.approx(0.11, rel=0.05) and 0.3 < use(electric, 35) < 0.4
    kg = [use(each, 35) * each.tanks[0].co2_kg for each in (diesel, electric)]
    assert 1 - kg[1] / kg[0] == pytest.approx(0.53, abs=0.06)


@pytest.mark.parametrize(
    "fleet",
    [
        "name,type,capacity_kg\nV,electric,900",
        "type,capacity_kg\nelectric,900",
        "name,vehicle type,count\nV,electric-van-3.5t,1",
        "name,capacity_kg,kwh_per_km\nV,900,0.3",
    ],
)
def test_other_ways_to_say_that_it_is_electric(fleet):
    assert read(fleet).vehicles[0].energy.model == "electric"


def test_own_litres_follow_the_load(run):
    read("name,capacity_kg,curb_kg,l/100 km,l_per_100km_full\nV,400,2000,8,12")
    Path("plan.csv").write_text("route,stop\n1,A")
    arguments = ("--fleet", "fleet.csv", "--set", "road_factor=1")
    # 50 km with a quarter of a load, at 9 l, and 50 km empty, at 8 l.
    lines = run("check", "stops.csv", "plan.csv", *arguments).stdout.splitlines()
    assert any(line.startswith("fuel") and "8.5" in line for line in lines)
    assert background(read_instance("stops.csv", {"fleet": "fleet.csv"}))


@pytest.mark.parametrize(
    ("given", "battery", "rate"),
    [
        ({"battery_kwh": 60}, 60, 0.3),
        ({"kwh_per_km": 0.25}, 50, 0.25),
        ({"kwh_per_100km": 25}, 50, 0.25),
        ({"battery_kwh": 68, "kwh_per_km": 0.3}, 60, 0.3),
    ],
)
def test_a_range_gives_the_consumption_or_the_battery(given, battery, rate):
    header, row = ",".join(given), ",".join(map(str, given.values()))
    [van] = read(f"name,capacity_kg,range_km,{header}\nV,900,200,{row}").vehicles
    assert (van.energy.battery_kwh, use(van, 20, 1)) == pytest.approx((battery, rate))


@pytest.mark.parametrize("more", [{}, {"battery_kwh": 50}, {"kwh_per_km": 0.2}])
def test_a_range_that_is_set_holds(more):
    diesel, electric = read(MIXED, range_km=150, **more).vehicles
    assert (diesel.max_km, electric.energy.battery_kwh / use(electric)) == pytest.approx((150, 150))
    assert {key: getattr(electric.energy, key) for key in more} == more


def test_a_preset_that_is_set_goes_to_the_vehicles_of_its_fuel():
    fleet = "name,fuel,capacity_kg,cost_per_kwh,co2_kg_per_kwh\nD,diesel,3000,,\nE,ev,3000,0.3,0.1"
    instance = read(fleet, preset="electric-rigid-7.5t")
    diesel, electric = instance.vehicles
    assert (diesel.energy.curb_kg, electric.energy.curb_kg) == (6350, 4900)
    assert (electric.tanks[0].cost, electric.tanks[0].co2_kg) == (0.3, 0.1)
    assert not any("electric-10t" in note for note in instance.notes)
    assert read_instance("stops.csv", {"preset": "artic-40t"}).vehicles[0].capacity_kg == 25_500


@pytest.mark.parametrize(
    ("settings", "expected", "words"),
    [
        ({}, [2.571, 0], "no grid factor"),
        ({"grid": "de"}, [2.571, 0.342], "DE grid, Ember"),
        ({"co2_scope": "well", "grid": "FR"}, [3.182, 0.044], "well-to-wheel"),
        ({"co2_scope": "well", "grid": "UK"}, [3.182, 0.216], "Ember"),
        ({"co2_scope": "tank", "grid": "UK-gov"}, [2.571, 0.177], "generation only"),
        ({"co2_scope": "well", "grid": "UK-gov"}, [3.182, 0.245], "grid losses"),
        ({"fuel": "HVO"}, [0.0356, 0], "biogenic"),
        ({"fuel": "hvo", "co2_scope": "well"}, [0.6, 0], "HVO (well-to-wheel"),
        ({"co2_scope": "well", "co2_kg_per_l": 2.6}, [2.6, 0], "diesel (as given)"),
        ({"grid": "DE", "co2_kg_per_kwh": 0}, [2.571, 0], "electricity (as given)"),
    ],
)
def test_factors_and_the_words_for_them(settings, expected, words):
    instance = read(MIXED, **settings)
    assert expected == factors(instance) and words in instance.emission_basis


def test_tables_replace_each_other_but_never_a_users_factor():
    fleet = (
        "name,fuel,capacity_kg,co2_kg_per_kwh\nD,hvo,900,\nE,ev,900,\nF,ev,900,0.342\nG,ev,900,0"
    )
    first = read(fleet, grid="DE")
    second = revise(first, {"grid": "US", "co2_scope": "well", "fuel": "diesel"})
    assert factors(first) == [0.0356, 0.342, 0.342, 0]
    assert factors(second) == [3.182, 0.384, 0.342, 0]


def test_older_inputs_say_their_basis_and_take_a_scope():
    assert "2.6 kg per litre of diesel (tank-to-wheel" in read_instance("mixed").emission_basis
    assert read_instance("mixed", {"co2_scope": "well"}).vehicles[0].tanks[0].co2_kg > 3.18
    assert read_instance("mixed", {"currency": "CHF"}).currency == "CHF"


def test_an_electric_fleet_with_no_grid_factor_is_warned_of(run):
    read(MIXED)
    Path("plan.csv").write_text("route,vehicle,stop\n1,E,A")
    check = ("check", "stops.csv", "plan.csv", "--fleet", "fleet.csv")
    assert "no grid factor for E" in run(*check).stderr
    for setting in ("grid=EU", "co2_kg_per_kwh=0"):
        assert "no grid factor" not in run(*check, "--set", setting).stderr


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"grid": "XX"}, "none of EU, DE.*co2_kg_per_kwh"),
        ({"co2_scope": "all"}, "'tank' or 'well'"),
        ({"preset": "van"}, "preset 'van'"),
        ({"E.l_per_100km": 9}, "only to a diesel"),
        ({"l_per_100km_full": 9}, "l_per_100km: is missing"),
        ({"range_km": "far"}, "number of km"),
        ({"range_km": 100, "battery_kwh": "big"}, "battery_kwh"),
        ({"capacity_pallets": 5}, "key 'capacity_pallets'"),
    ],
)
def test_bad_settings_are_named(settings, words):
    with pytest.raises(pareto.InputError, match=words):
        read(MIXED, **settings)
