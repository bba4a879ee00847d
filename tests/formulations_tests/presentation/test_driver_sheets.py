"""The drivers' sheet, and plans that `pareto check` reads from sheets."""

import csv
import itertools
import json
import random
from pathlib import Path

import openpyxl
import pytest
from helpers.rule_days import RULES, any_day
from helpers.straight_road import day, front_of, route

import pareto
from formulations import Instance, Plan, Route, evaluate, plan_of
from formulations.readers.plans import evaluate_file

VAN = {"departure": "free", "break_after_h": 1.5, "break_min": 30, "reloads": 1}
STOPS = {
    "A": {"earliest_min": 600.4, "latest_min": 660, "loads": {"pallets": 2}, "service_min": 10},
    "B": {"pickup_kg": 30, "skip_cost": 50},
}
DAY = day(VAN | {"cost_per_hour": 60, "preparation_min": 15}, **STOPS)


def pick(run, instance, routes, *suffixes):
    Path("day.json").write_text(instance.model_dump_json())
    pareto.save_front(front_of(instance, [routes]), "f.nc")
    for suffix in suffixes:
        result = run("pick", "f.nc", "-o", f"plan.{suffix}")
        assert result.exit_code == 0, result.stderr


def rows():
    return list(csv.DictReader(Path("plan.csv").read_text().splitlines()))


def save(changed):
    with Path("plan.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, changed[0])
        writer.writeheader()
        writer.writerows(changed)


def driven(suffix, instance=DAY):
    evaluation = evaluate_file(Path(f"plan.{suffix}"), instance)
    return " ".join(leg.destination for leg in evaluation.trips[0].legs), evaluation


def test_the_sheet_has_clock_times_and_the_released_columns(run):
    pick(run, DAY, [route("A Depot B C", breaks=["", "after", "", "before", ""])], "csv", "xlsx")
    first, reload, second, *_ = rows()
    assert {key: first[key] for key in ("shift_starts", "leaves_depot", "arrives", "window")} == {
        "shift_starts": "09:25",
        "leaves_depot": "09:40",
        "arrives": "10:00",
        "window": "10:00-11:00",
    }
    assert (first["drop_kg"], first["drop_pallets"], second["pickup_kg"]) == ("100", "2", "30")
    assert (reload["task"], reload["break"]) == ("reload 200 kg", "30 min before leaving")
    assert (first["origin"], first["load_kg"], first["arrival_min"]) == ("Depot", "100", "600.4")
    book = openpyxl.load_workbook("plan.xlsx")
    assert book.sheetnames == ["plan", "about", "1 van"]
    assert book.active.title == "1 van"
    lines = list(book["1 van"].values)
    assert (0, "Depot", "load 100 kg, 2 pallets", "09:25") in [line[:4] for line in lines]
    assert DAY.emission_basis in first["note"] and DAY.emission_basis in [each[0] for each in lines]


def some_valid_route(instance, draw):
    """Every stop is optional, so any route that keeps the rules is a plan."""
    for _ in range(300):
        vehicle = draw.choice(instance.vehicles)
        names = [each.name for each in (*instance.customers, *instance.stations)]
        stops = draw.sample([*names, instance.depot_of(vehicle).name], draw.randint(2, 4))
        if not (
            trip := evaluate(
                instance, Plan(routes=[Route(vehicle=vehicle.name, stops=stops)])
            ).trips[0]
        ).broken:
            return trip, Route(vehicle=vehicle.name, stops=stops)
    return None


@pytest.mark.parametrize("seed", range(3))
def test_every_format_gives_back_the_same_day(run, seed):
    draw = random.Random(seed)
    kind = ["electric_partial", "bifuel", "two_speeds"][seed % 3]
    for attempt in itertools.count():
        data = any_day((seed, attempt), [kind, "free", "breaks", *draw.sample(RULES, 5)])
        data["customers"] = [each | {"skip_cost": 9} for each in data["customers"]]
        data["vehicles"] = [each | {"use_all": False} for each in data["vehicles"]]
        if found := some_valid_route(instance := Instance.model_validate(data), draw):
            break
    trip, stated = found
    pick(run, instance, [stated], "csv", "xlsx", "json")
    assert evaluate(instance, plan_of(pareto.open_front("f.nc"), 0)).trips == (trip,)
    book = openpyxl.load_workbook("plan.xlsx")
    del book["plan"]
    book.save("tabs.xlsx")
    for name in ("plan.csv", "plan.xlsx", "plan.json", "tabs.xlsx"):
        [again] = evaluate_file(Path(name), instance).trips
        assert again.broken == () and again.objectives == pytest.approx(trip.objectives, 1e-12)
        assert [leg.driver_break for leg in again.legs] == [leg.driver_break for leg in trip.legs]
        assert again.sets_out_min == pytest.approx(trip.sets_out_min, 1e-12)


def test_a_plan_with_no_route_is_stored_shown_and_read_back(run):
    instance = day({"cost_per_km": 1}, **{name: {"skip_cost": 4} for name in "ABC"})
    pick(run, instance, [], "csv", "xlsx", "json", "geojson")
    for name in ("plan.csv", "plan.xlsx", "plan.json", "f.nc"):
        assert evaluate_file(Path(name), instance).objectives["cost"] == 12
    assert "Optional stops left out: 3 (A, B, C)" in run("check", "day.json", "f.nc").stdout
    features = json.loads(Path("plan.geojson").read_text())["features"]
    assert [each["properties"]["kind"] for each in features] == ["depot", *["skipped"] * 3]
    assert run("export", "f.nc", "-o", "f.xlsx").exit_code == 0


def test_a_stated_departure_outlasts_sorting_but_not_another_order(run, caplog):
    pick(run, DAY, [route("A B C", departure_min=500.3)], "csv")
    save(rows()[::-1])
    stops, evaluation = driven("csv")
    assert (stops, evaluation.trips[0].sets_out_min) == ("A B C Depot", 500.3)
    assert "in the order of the column sequence" in caplog.text
    save([row for row in rows() if row["destination"] not in ("B", "Depot")])
    stops, evaluation = driven("csv")
    assert (stops, evaluation.broken, evaluation.skipped) == ("A C Depot", (), ("B",))
    assert evaluation.trips[0].sets_out_min == pytest.approx(600.4 - 35)
    assert "chooses its departure and its breaks anew" in caplog.text


def test_a_planners_own_departure_and_breaks_count(run):
    pick(run, DAY, [route("A B C")], "csv")
    first, *others = [row | {"break": ""} for row in rows()]
    save([first | {"shift_starts": "9:50", "break": "before"}, *others])
    [trip] = driven("csv")[1].trips
    assert (trip.sets_out_min, trip.legs[0].start_min) == (590, 655)
    assert "from A to Depot without a break" in trip.broken[0]


@pytest.mark.parametrize(("title", "row"), [("1 van", 8), ("plan", 3)])
def test_the_part_of_a_workbook_that_was_changed_is_read(run, title, row):
    pick(run, DAY, [route("A B C")], "xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    book[title].delete_rows(row)
    book.save("plan.xlsx")
    assert driven("xlsx")[0] == "A C Depot"


def test_a_tab_may_be_moved_about_but_needs_its_vehicle(run):
    pick(run, DAY, [route("A B C")], "xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    book["1 van"].insert_rows(1)
    book["1 van"]["C1"] = "Monday"
    book.save("plan.xlsx")
    assert driven("xlsx")[0] == "A B C Depot"
    book["1 van"]["B2"] = None
    book.save("plan.xlsx")
    assert "sheet 1 van: names no vehicle" in run("check", "day.json", "plan.xlsx").stderr


def test_a_sheet_of_the_release_still_reads(caplog):
    Path("plan.csv").write_text(
        "route,vehicle,origin,destination,distance_km,speed_kmh,load_kg,departure_min,arrival_min,"
        "start_min,fuel,used,left,refilled,fuel_l,co2_kg\n"
        "1,van,Depot,B,40,30,100,480,560,560,diesel,5,,0,5,13\n"
        "1,van,B,Depot,40,60,0,560,600,600,diesel,5,,0,5,13\n"
    )
    [trip] = driven("csv", day({"speeds_kmh": [30, 60]}))[1].trips
    assert (trip.ends_min, trip.broken, caplog.text) == (600, (), "")


def test_a_sequence_decides_the_order_and_unused_columns_are_named(run):
    Path("day.json").write_text(day().model_dump_json())
    text = "route,vehicle,Seq,stop,driver\n1,van,10,A,Jo\n1,van,2,C,Jo\n1,van,,B,Jo\n"
    Path("plan.csv").write_text(text)
    assert driven("csv", day())[0] == "C B A Depot"
    assert "not used are the columns driver." in run("check", "day.json", "plan.csv").stderr
    Path("plan.csv").write_text(text.replace("10", "2"))
    result = run("check", "day.json", "plan.csv")
    assert result.exit_code == 2 and "cell C3 (sequence): 2 is also in row 2" in result.stderr
