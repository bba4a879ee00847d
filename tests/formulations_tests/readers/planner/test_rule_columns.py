"""The columns that hold a fleet's rules: each is read, refused with its cell, or warned of."""

import logging
from pathlib import Path

import pytest
from helpers import SAMPLES, shared

import pareto
from formulations import Instance, read_instance
from formulations.problem import load


def warnings(caplog):
    return [record.message for record in caplog.records if record.levelno >= logging.WARNING]


def write(name, *rows):
    header = list(dict.fromkeys(key for row in rows for key in row))
    lines = [header, *([row.get(key, "") for key in header] for row in rows)]
    Path(name).write_text("\n".join("\t".join(map(str, line)) for line in lines), "utf-8")
    return name


def read(stop=(), van=(), depot=(), more=(), **settings):
    """The stop's further cells start at F3, and the van's at C2."""
    yard = {"name": "Yard", "type": "depot", "x_km": 0, "y_km": 0, "demand_kg": "", **dict(depot)}
    stops = write("stops.csv", yard, {"name": "A", "x_km": 3, "y_km": 4, **dict(stop)}, *more)
    fleet = write(
        "fleet.csv",
        {"name": "Van", "capacity_kg": 1000, **dict(van)},
        {"name": "Big, old", "capacity_kg": 3650},
    )
    return read_instance(stops, {"fleet": fleet, **settings})


@pytest.mark.parametrize(
    ("load", "capacity", "most", "name", "limit"),
    [
        ("pallets", "capacity_pallets", 5, "pallets", 5),
        ("Number of pallets", "Pallet capacity", 5, "pallets", 5),
        ("demand (pallets)", "capacity (pallets)", 5, "pallets", 5),
        ("Paletten", "max pallets", 5, "paletten", 5),
        ("roll cages", "capacity_roll_cages", 0, "roll_cages", 0),
        ("volume_m3", "capacity_volume_m3", 9, "volume_m3", 9),
        ("Volume (m³)", "capacity_m3", 9, "volume_m3", 9),
        ("volume_l", "capacity_m3", 9, "volume_l", 9000),
        ("quantity", "capacity_quantity", 7, "quantity", 7),
    ],
)
def test_a_further_load_finds_its_capacity(load, capacity, most, name, limit, caplog):
    instance = read({load: 2.5}, {capacity: most})
    assert instance.customers[0].loads == {name: 2.5}
    assert [each.capacities for each in instance.vehicles] == [{name: pytest.approx(limit)}, {}]
    assert not warnings(caplog) and not instance.unchecked


TWO = ((480, 720), (840, 1050))


@pytest.mark.parametrize(
    ("cells", "windows"),
    [
        ({"earliest": "8:00", "latest": "12:00", "earliest2": "14:00", "latest2": "17:30"}, TWO),
        ({"Open 1": "14:00", "Close 1": "17:30", "Open 2": "8:00", "Close 2": "12:00"}, TWO),
        ({"window": "08:00-12:00"}, TWO[:1]),
        ({"Time window": "8:00 \u2013 12:00 / 14:00\u201417:30"}, TWO),
        ({"window": "8:00-12:00 14:00-17:30"}, TWO),
        ({"window": "8 AM to 12 PM and 2-5:30 pm"}, TWO),
        ({"Zeitfenster": "8-12 Uhr, 14.00-17.30"}, TWO),
        ({"window": "0800-1200", "window 2": "14h00-17h30"}, TWO),
        ({"earliest": "8:00", "latest": "12:00", "window 2": "14:00-17:30"}, TWO),
        ({"earliest": "8:00", "latest": "12:00", "window": "8:00-12:00"}, TWO[:1]),
        ({"window": "before 12:00 | after 14:00"}, ((0, 720), (840, float("inf")))),
        ({"window": "all day"}, ((0, float("inf")),)),
    ],
)
def test_windows(cells, windows):
    assert read(cells).customers[0].windows == windows


def test_the_other_rules_of_a_stop():
    cells = {
        "Pickup (t)": 0.25,
        "vehicles": "van | BIG, OLD",
        "skip_cost": "€40",
        "release": "9:15",
    }
    [stop] = read(cells).customers
    assert (stop.pickup_kg, stop.skip_cost, stop.release_min) == (250, 40, 555)
    assert stop.vehicles == ("Van", "Big, old")
    assert read({"vehicles": "Big, old"}).customers[0].vehicles == ("Big, old",)


@pytest.mark.parametrize(
    ("cells", "fields"),
    [
        ({"departure": "Free"}, {"departure": "free"}),
        ({"max_shift_h": "8:30"}, {"max_shift_h": 8.5, "leaves_freely": True}),
        ({"max shift (min)": 540, "departure": "opening"}, {"max_shift_h": 9}),
        ({"Max distance (miles)": 100}, {"max_km": 160.9344}),
        ({"break_after_h": 4.5, "break_min": "0:45"}, {"break_after_h": 4.5, "break_min": 45}),
        ({"break after": "4,5h", "break": "30min"}, {"break_after_h": 4.5, "break_min": 30}),
        ({"returns": "No", "reloads": 2}, {"returns": False, "reloads": 2}),
        ({"returns": "TRUE", "reloads": "no"}, {"returns": True, "reloads": 0}),
        ({"range_km": 300, "max_km": 400}, {"max_km": 300}),
        ({"max_km": "unlimited"}, {"max_km": None}),
    ],
)
def test_the_rules_of_a_vehicle(cells, fields):
    van = read(van=cells).vehicles[0]
    assert {key: getattr(van, key) for key in fields} == pytest.approx(fields)


def test_settings_do_what_the_columns_do():
    rules = {"departure": "free", "max_shift_h": 9, "max_km": 200, "break_after_h": 4.5}
    rules |= {"break_min": 45, "returns": "no", "reloads": 1, "capacity_pallets": 5}
    rules |= {"l_per_100km": 9, "l_per_100km_full": 12, "range_km": 150, "fuel": "HVO"}
    by_column = read({"pallets": 1}, rules)
    for_one = read({"pallets": 1}, **{f"Van.{key}": value for key, value in rules.items()})
    assert (for_one.vehicles, for_one.customers) == (by_column.vehicles, by_column.customers)
    assert not for_one.unchecked
    for_all = read({"pallets": 1}, **{"Van.max_km": "none"}, **rules)
    assert [(each.departure, each.reloads) for each in for_all.vehicles] == [("free", 1)] * 2
    assert read(van={"max_km": 50}, max_km="none").vehicles[0].max_km is None


def test_a_name_is_found_however_its_accents_are_encoded():
    sheets = {"depot": {"name": "K\u00f6ln"}, "stop": {"vehicles": "Citro\u00ebn"}}
    instance = read(van={"depot": "Ko\u0308ln", "name": "Citroe\u0308n"}, **sheets)
    assert instance.customers[0].admits(instance.vehicles[0].name)


NORTH = {"name": "North", "type": "depot", "x_km": 0, "y_km": 9, "service_min": 25}


def test_each_depot_prepares_its_own_vehicles(caplog):
    charger = {"name": "C", "type": "charger", "x_km": 1, "y_km": 1}
    Path("km.csv").write_text("0,5,9,2\n5,0,6,4\n9,6,0,8\n2,4,8,0")
    sheets = {"depot": {"service_min": 10}, "more": [NORTH, charger], "distances": "km.csv"}
    instance = read(van={"depot": "north"}, **sheets)
    assert [site.name for site in instance.sites] == ["Yard", "A", "C", "North"]
    assert instance.distance(instance.places["North"], instance.places["C"]) == 8
    assert [(v.depot, v.preparation_min) for v in instance.vehicles] == [("North", 25), (None, 10)]
    moved = read(**sheets, **{"Big, old.depot": "North"})
    assert [v.preparation_min for v in moved.vehicles] == [10, 25] and not warnings(caplog)
    read(**sheets)
    assert "No vehicle starts at North" in warnings(caplog)[0]


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"stop": {"window": "morning"}}, "F3 .*not clearly a window"),
        ({"stop": {"window": "1-4"}}, "F3 .*not clearly a window"),
        ({"stop": {"window": "12:00-8:00"}}, "F3 .*before the earliest"),
        ({"stop": {"window": "6-7, 8-9, 10-11"}}, "F3 .*3 windows"),
        ({"stop": {"window": "8-12, 11-15"}}, "F3 .*overlap"),
        ({"stop": {"window": "8-12", "latest": "11:00"}}, "F3 .*contradicts"),
        ({"stop": {"earliest": "8:00", "earliest2": "14:00"}}, "G3 .*overlap"),
        ({"stop": {"latest2": "14:00"}}, "F3 .*no earliest2"),
        ({"stop": {"vehicles": "Van|Vann"}}, "F3 .*Did you mean 'Van'"),
        ({"stop": {"skip_cost": "n/a"}}, "F3 .*no cost"),
        ({"depot": {"pickup_kg": 5}}, "F2 .*only to a customer"),
        ({"depot": {"window": "6-12, 13-18"}}, "F2 .*only a customer"),
        ({"van": {"fixed_cost": "n/a"}}, "C2 .*no cost"),
        ({"van": {"cost_per_kwh": "N/A", "fuel": "electric"}}, "C2 .*no cost"),
        ({"van": {"departure": "7:00"}}, "C2 .*neither opening nor free"),
        ({"van": {"max shift": 540}}, "C2 .*hours or minutes"),
        ({"van": {"max_km": 0}}, "C2 .*above 0"),
        ({"van": {"break_min": 45}}, "C2 .*needs break_after_h"),
        ({"van": {"depot": "A"}}, "C2 .*depot 'A'"),
        ({"van": {"reloads": 1.5}}, "C2 .*whole number"),
        ({"van": {"type": "electric", "fuel": "diesel"}}, "C2 .*contradicts"),
        ({"van": {"preset": "van-3.5t", "fuel": "electric"}}, "C2 .*electric-van-3.5t"),
        ({"van": {"l_per_100km": 9, "fuel": "electric"}}, "C2 .*does not apply"),
        ({"van": {"l_per_100km_full": 9}}, "C2 .*needs l_per_100km"),
        ({"van": {"l_per_100km_full": 9, "l_per_100km": 10}}, "C2 .*less than"),
        ({"van": {"kwh_per_km": 32}}, "C2 .*kwh_per_100km"),
        ({"van": {"range_km": 400, "battery_kwh": 60, "kwh_per_km": 0.3}}, "C2 .*last 200 km"),
    ],
)
def test_a_wrong_or_contradictory_cell_is_named(sheets, words):
    with pytest.raises(pareto.InputError, match=f"cell {words}") as error:
        read(**sheets)
    assert "mistakes" not in str(error.value)


def test_a_price_that_does_not_apply_may_say_so():
    assert read(van={"cost_per_kwh": "n/a"}).vehicles == read().vehicles
    electric = {"fuel": "electric"}
    assert read(van={"cost_per_l": "n/a"} | electric).vehicles == read(van=electric).vehicles


@pytest.mark.parametrize(
    ("sheet", "heading"),
    [
        *(("stop", h) for h in ("pallets", "volume_m3", "Skills", "priority", "temperature")),
        *(("stop", h) for h in ("height limit", "open 3", "window 3", "vehicle", "skip_cots")),
        *(
            ("van", h)
            for h in ("capacity_crates", "max stops", "shift start", "toll per km", "mpg")
        ),
    ],
)
def test_an_unused_column_that_looks_like_a_rule_is_warned_of(sheet, heading, caplog):
    assert read(**{sheet: {heading: 3}}).unchecked == (heading,)
    [warning] = warnings(caplog)
    assert repr(heading) in warning and "NOT CHECKED" in warning


def test_times_look_like_a_rule_under_any_heading():
    assert read({"Anlieferung": "8:00-9:00"}).unchecked == ("Anlieferung",)


def test_other_unused_columns_are_only_noted(caplog):
    stop = dict.fromkeys(
        ("address", "phone", "comment", "city", "parcel no", "department", "driver notes"), "x"
    )
    instance = read(
        stop | {"priority": ""}, {"licence plate": "M-AB 1", "type": "box", "make": "x"}
    )
    assert not warnings(caplog) and not instance.unchecked
    assert any("not used are the columns address, phone" in note for note in instance.notes)


@pytest.mark.parametrize(
    "setting", [{"late_departure": True}, {"waiting": False}, {"late_cost_per_min": 2}]
)
def test_windows_never_turn_soft_quietly(setting, caplog):
    hard = read({"window": "8-12"})
    soft = read({"window": "8-12"}, **setting)
    load(hard, None, ["cost", "co2"], setting)
    assert sum("makes the customers' windows soft" in each for each in warnings(caplog)) == 2
    assert ("departure=free" in warnings(caplog)[0]) == soft.may_leave_late


@pytest.mark.parametrize(
    ("places", "are_degrees"),
    [
        ([(11.58, 48.14), (11.7, 48.2), (11.45, 48.1)], True),
        ([(37.77, -122.42), (37.8, -122.27)], True),
        ([(6.9603, 50.9375), (13.405, 52.52), (11.582, 48.1351)], True),
        ([(0, 0), (1.5, 0.7), (0.2, 1.1)], False),
        ([(40, 50), (41, 52), (42, 50)], False),
        ([(40.5, 50.2), (45.1, 58.3)], False),
        ([(691.6, 5334.7), (692.1, 5335.9)], False),
    ],
)
def test_x_and_y_that_look_like_degrees_are_asked_about(places, are_degrees):
    rows = [{"name": f"depot{k or ''}", "X": x, "Y": y} for k, (x, y) in enumerate(places)]
    if are_degrees:
        with pytest.raises(pareto.InputError, match=r"cell B2 .*look like degrees"):
            read_instance(write("stops.csv", *rows))
    read_instance(write("stops.csv", *rows), {"check_coordinates": not are_degrees})


def test_every_column_of_a_real_day_is_kept():
    files = {"fleet": shared("data/day/fleet.csv"), "distances": shared("data/day/roads.csv")}
    day = read_instance(shared("data/day/stops.csv"), files)
    assert not day.unchecked and not any("not used" in note for note in day.notes)
    assert [(v.capacities, v.max_shift_h) for v in day.vehicles] == [({"pallets": 5}, 9)] * 2


def test_a_stored_instance_with_every_rule_still_reads(caplog):
    instance = read_instance(SAMPLES / "instance_with_rules.json")
    shop, cafe, _ = instance.customers
    van, electric, truck = instance.vehicles
    assert (shop.loads, shop.windows, shop.release_min) == ({"pallets": 2}, TWO, 420)
    assert (cafe.pickup_kg, cafe.vehicles, cafe.skip_cost) == (80, ("E-van",), 90)
    assert (van.capacities, van.departure, van.reloads) == ({"pallets": 5}, "free", 1)
    assert (van.max_shift_h, van.max_km, van.break_after_h, van.break_min) == (9, 250, 4.5, 45)
    assert van.energy.use_per_km("diesel", 50, 300, 1200) == pytest.approx(0.0975)
    assert (instance.depot_of(electric).name, electric.returns) == ("North", False)
    assert (electric.capacity_kg, electric.energy.kwh_per_km) == (900, 0.3)
    factors = [each.tanks[0].co2_kg for each in instance.vehicles]
    assert factors == pytest.approx([0.6, 0.342, 2.6], abs=1e-3)
    assert instance.backhauls and truck.own_co2 and instance.distance(1, 3) == float("inf")
    assert "skills" in warnings(caplog)[0]
    assert Instance.model_validate_json(instance.model_dump_json()) == instance
