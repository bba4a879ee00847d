"""A rule, a unit or a choice in the input is kept, refused or named, and never lost in silence."""

import json
from pathlib import Path

import openpyxl
import pytest

from formulations import Plan, Route, evaluate, read_instance, read_plan
from pareto import InputError

STOPS = "name,type,x_km,y_km\nD,depot,0,0\nA,,10,0\nB,,0,10\n"
LEGS = "D,A,B\nD,0,12,12\nA,12,0,20\nB,12,20,0\n"
MEET = {"model": "meet", "weight_class_t": "7.5-16", "load_correction": "none"}


def write(name, text):
    Path(name).write_text(text, "utf-8")
    return name


def read(stops=STOPS, **settings):
    return read_instance(write("stops.csv", stops), settings)


def hundred_km(energy, **settings):
    day = {
        "format_version": 1,
        "depot": {"name": "D", "x_km": 0, "y_km": 0},
        "customers": [{"name": "A", "x_km": 50, "y_km": 0}],
        "speeds_kmh": [60],
        "vehicles": [{"name": "v", "capacity_kg": 1000, "energy": energy}],
    }
    instance = read_instance(write("day.json", json.dumps(day)), settings)
    totals = evaluate(instance, Plan(routes=[Route(vehicle="v", stops=["A"])])).objectives
    return totals["fuel"], totals["co2"]


@pytest.mark.parametrize(
    ("settings", "factor"),
    [({"co2_scope": "tank"}, 2.571), ({"co2_scope": "well"}, 3.182), ({"fuel": "hvo"}, 0.0356)],
)
def test_a_table_of_factors_changes_the_co2_and_not_the_litres(settings, factor):
    litres = (871 - 16 * 60 + 0.143 * 60**2 + 32031 / 60**2) / 10 / 2.571
    assert hundred_km(MEET, **settings) == pytest.approx((litres, litres * factor), rel=1e-3)
    for energy in (MEET, {"model": "cmem"}):
        measured = hundred_km(energy, l_per_100km=20, **settings)
        assert measured == pytest.approx((20, 20 * factor), rel=1e-3)


def test_speeds_in_place_of_times_open_no_road(caplog):
    times = write("t.csv", "min," + LEGS.replace("0,20\n", "0,null\n"))
    with pytest.raises(InputError, match="no road from 'A' to 'B'"):
        read(times=times, speeds=50)
    day = read(times=times).model_dump() | {"distance_km": [[0, 9, 9], [9, 0, 9], [9, 9, 0]]}
    instance = read_instance(write("day.json", json.dumps(day)), {"speeds": 50, "road_factor": 2})
    assert instance.distance_km == ((0, 9, 9), (9, 0, None), (9, 9, 0))
    assert "replaces the table of travel times" in caplog.text
    assert "road_factor changes nothing" in caplog.text


@pytest.mark.parametrize(
    "heading",
    ["fuel price ($/gal)", "variable cost (ct/km)", "wage (per day)", "cost_per_km [€/100 km]"],
)
def test_a_price_in_another_unit_is_refused(heading):
    with pytest.raises(InputError, match=r"cell C1: the unit of .* Convert the column"):
        read(fleet=write("fleet.csv", f"name,capacity_kg,{heading}\nv,100,4\n"))


def test_brackets_may_hold_the_columns_own_unit_or_a_remark():
    header = "fuel price (€/litre),wage (EUR/h),fixed cost (per day),l_per_100km (l/100 km)"
    fleet = write("fleet.csv", f"name,payload (unit: t),{header},break (hh:mm)\nv,2,3,4,5,6,\n")
    [van] = read(fleet=fleet).vehicles
    assert (van.capacity_kg, van.cost_per_l, van.cost_per_hour, van.fixed_cost) == (2000, 3, 4, 5)


@pytest.mark.parametrize(
    "heading",
    ["wage (p/h)", "wage (incl. 100% overhead)", "fixed cost (p.d.)", "curb (note: t.b.c.)"],
)
def test_a_remark_is_not_taken_for_a_unit(heading):
    [van] = read(fleet=write("fleet.csv", f"name,capacity_kg,{heading}\nv,100,900\n")).vehicles
    assert 900 in (van.cost_per_hour, van.fixed_cost, getattr(van.energy, "curb_kg", 0))


def test_cells_with_no_heading_are_named():
    notes = read("name,,type,x_km,y_km\nD,,depot,0,0\nA,by noon,,10,0\n").notes
    assert any("no heading above them, such as B3" in note for note in notes)


def test_a_solution_by_numbers_warns_where_customers_are_left_out(caplog):
    plan = read_plan(write("plan.sol", "Route #1: 1\n"), read(leave_out="A"))
    assert plan.routes[0].stops == ("B",) and "not left out" in caplog.text


def test_doubtful_readings_are_stated():
    fleet = write("fleet.csv", "name,type,Number,capacity_kg\nv,diesel,7,9\nw,hydrogen,8,9\n")
    notes = " ".join(read(STOPS.replace("y_km", "y_km,qty"), fleet=fleet).notes)
    assert "'Number' is read as count" in notes and "'qty' is read as demand_kg" in notes
    assert "w is taken as diesel, since 'hydrogen'" in notes and "v is taken as" not in notes


def test_a_stops_own_limit_is_no_load():
    stops = "name,type,x_km,y_km,max height\nD,depot,0,0\nA,,10,0,2.2\n"
    instance = read(stops, fleet=write("fleet.csv", "name,capacity_kg,max height\nv,100,3.5\n"))
    assert instance.unchecked == ("max height",)
    assert not instance.customers[0].loads


@pytest.mark.parametrize(
    ("name", "corner"), [("M&S roads", ""), ("roads_m", "km"), ("Tom's roads", "")]
)
def test_a_name_is_not_taken_for_a_tables_unit(name, corner):
    table = write(f"{name}.csv", f"{corner},{LEGS}")
    instance = read(distances=table, times=table)
    assert (instance.distance_km[0][1], instance.travel_time_min[0][1]) == (12, 12)


def test_a_merged_cell_holds_for_each_of_its_rows():
    book = openpyxl.Workbook()
    book.active.append(["name", "type", "x_km", "y_km", "comment", "window"])
    book.active.append(["D", "depot", 0, 0])
    book.active.append(["A", None, 1, 1, None, "08:00-09:00"])
    book.active.append(["B", None, 2, 2])
    book.active.append(["C", None, 3, 3])
    book.active.merge_cells("F3:F4")
    book.save("day.xlsx")
    assert [stop.latest_min for stop in read_instance("day.xlsx").customers] == [540, 540, None]


def test_a_plans_choices_are_not_dropped(caplog):
    instance = read(departure="free")
    with pytest.raises(InputError, match="the nearest is 'departure_min'"):
        read_plan(write("plan.json", '[{"stops": ["A"], "departure": 480, "km": 3}]'), instance)
    read_plan(write("plan.csv", "route,stop,departure_min\n1,A,480\n"), instance)
    assert "the column departure_min is not used" in caplog.text


def test_a_vrplib_section_may_start_on_the_line_of_its_heading():
    text = (
        "DIMENSION: 2\nCAPACITY: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n"
        "DEMAND_SECTION\n1 0\n2 0\nDEPOT_SECTION 2 -1\n"
    )
    assert read_instance(write("day.vrp", text)).depot.x_km == 3


def test_a_table_must_have_every_stop():
    with pytest.raises(InputError, match="nothing for the stop 'B'"):
        read(distances=write("d.csv", "from,to,km\nD,A,12\nA,D,12\n"))
