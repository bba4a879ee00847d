"""A real fleet's rules in the evaluator, on a straight road where a km takes a minute."""

import numpy as np
import pytest
from helpers.straight_road import day, judged

from formulations.model.objectives import blind_spots, chosen, completed

BREAKS = {"break_after_h": 1, "break_min": 30}
TWICE = {"earliest_min": 480, "latest_min": 500, "earliest2_min": 600, "latest2_min": 620}
YARD = {"other_depots": [{"name": "Yard", "x_km": 100, "y_km": 0, "earliest_min": 540}]}


def test_a_day_with_goods_that_come_late_a_reload_and_breaks():
    instance = day(
        {"reloads": 1, "preparation_min": 10, "departure": "free", "cost_per_hour": 60} | BREAKS,
        A={"release_min": 500, "pickup_kg": 70, "service_min": 5},
        B={"earliest_min": 700},
        C={"pickup_kg": 400},
    )
    breaks = ["", "after", "before", "after", ""]
    evaluation = judged(instance, "A Depot B C", departure_min=490, breaks=breaks)
    [trip] = evaluation.trips
    assert [(leg.departure_min, leg.arrival_min, leg.start_min) for leg in trip.legs] == [
        (510, 530, 530),
        (535, 555, 555),
        (595, 635, 700),
        (700, 720, 720),
        (750, 810, 810),
    ]
    assert [leg.load_kg for leg in trip.legs] == [100, 70, 200, 100, 400]
    assert (evaluation.broken, trip.waiting_min) == ((), 10 + 35)
    assert evaluation.objectives["cost"] == pytest.approx(810 - 490)


def test_an_open_route_from_another_depot_ends_with_its_last_service():
    instance = day({"returns": False, "depot": "Yard"}, YARD, A={"service_min": 20})
    evaluation = judged(instance, "C B A")
    assert (evaluation.objectives["distance"], evaluation.trips[0].ends_min) == (80, 640)
    assert evaluation.broken == ()


@pytest.mark.parametrize(
    ("instance", "stops", "stated", "rule"),
    [
        (day({"max_km": 119}), "A B C", {}, "drives 120.00 km, but may drive at most 119 km"),
        (day({"max_shift_h": 1.99}), "A B C", {}, "works 2.0 h, from 08:00 to 10:00, but its"),
        (day(), "A B C", {"departure_min": 500}, "may not leave at 08:20: without departure=free"),
        (day({"departure": "free"}), "A B C", {"departure_min": 470}, "its depot opens at 08:00"),
        (day(A={"latest_min": 499}), "A B C", {}, "A at 08:20, after it closes at 08:19"),
        (day(A={"latest_min": 499.9}), "A B C", {}, "08:20:00, after it closes at 08:19:54"),
        (day(B=TWICE, C={"service_min": 90}), "C B A", {}, "10:50, after its second window closes"),
        (day(BREAKS), "A B C", {"breaks": ["after", "", "", ""]}, "1.7 h from A to Depot without"),
        (day(BREAKS), "A B C", {"breaks": ["", "", "after", "after"]}, "where its route ends"),
        (
            day(BREAKS, C={"latest_min": 560}),
            "A B C",
            {"breaks": ["", "", "before", ""]},
            "ends its break at C at 09:30, after it closes at 09:20",
        ),
        (day(B={"pickup_kg": 950}), "A B C", {}, "carries 1050 kg after B, but holds 1000 kg"),
        (day({"returns": False}, C={"pickup_kg": 1001}), "A B C", {}, "1001 kg after C"),
        (
            day({"capacities": {"pallets": 2}, "reloads": 1}, C={"loads": {"pallets": 3, "m3": 9}}),
            "A Depot B C",
            {},
            "carries 3 pallets on trip 2, but holds 2",
        ),
        (day({"reloads": 1}), "A Depot B Depot C", {}, "reloads 2 times, but may do so only once"),
        (day({"reloads": 2}), "A Depot Depot B C", {}, "serves no customer on trip 2"),
        (day({}, {"backhauls": True}, B={"pickup_kg": 1}), "A B C", {}, "delivers to C after"),
        (day({}, YARD), "A B C Yard", {}, "calls at Yard, but its depot is Depot"),
        (day({"returns": False}), "A B C Depot", {}, "goes on to Depot, but its route is open"),
        (
            day({"returns": False}, A={"release_min": 1090}),
            "A B C",
            {},
            "can load at the depot only at 18:10, after it closes at 18:00",
        ),
        (day(B={"vehicles": ["bike"]}), "A B C", {}, "may not go to B, which admits only bike"),
    ],
)
def test_each_broken_rule_is_named(instance, stops, stated, rule):
    [broken] = judged(instance, stops, **stated).broken
    assert rule in broken


def test_a_trip_may_not_begin_by_collecting():
    instance = day({"reloads": 1}, {"backhauls": True}, C={"pickup_kg": 5})
    assert judged(instance, "A B C").broken == ()
    assert "collects at C before" in judged(instance, "A B Depot C").broken[0]


def test_legs_with_no_road_and_legs_of_no_time():
    times = [[0, 0, 9, 9], [9, 0, 9, 9], [9, 9, 0, 9], [9, 9, None, 0]]
    instance = day({"optimum_speed_kmh": 45}, {"speeds_kmh": None, "travel_time_min": times})
    first = judged(instance, "A B C").trips[0].legs[0]
    assert (first.arrival_min, first.speed_kmh, first.distance_km) == (480, 45, 20)
    assert "from C to B, where there is no road" in judged(instance, "A C B").broken[0]


def test_the_table_of_missing_roads_joins_both_matrices_and_ignores_the_diagonal():
    km = [[None, 5, 5, 5], [5, 0, 1e9, 5], [5, 5, 1e9, 5], [5, 5, 5, 0]]
    times = [[0, 9, 9, 9], [9, None, 9, 9], [9, 9, 0, 9], [None, 9, 9, 0]]
    fields = {"speeds_kmh": None, "distance_km": km, "travel_time_min": times}
    instance, twin = day(fields=fields), day(fields=fields)
    for each in (instance, twin):
        assert np.argwhere(each.missing_roads()).tolist() == [[1, 2], [3, 0]]
    assert instance == twin
    assert not day().missing_roads().any()


def test_a_soft_second_window_prices_the_gap_as_earliness():
    soft = {"soft_windows": {"early_cost_per_min": 2, "late_cost_per_min": 3}}
    evaluation = judged(day({}, soft, B=TWICE, C={"latest_min": 610}), "A B C")
    assert evaluation.objectives["service"] == 2 * (600 - 520) + 3 * 10
    assert evaluation.trips[0].late == (("C", 10),)


def test_a_stop_left_out_counts_once_in_the_total():
    evaluation = judged(day({"cost_per_km": 1}, C={"skip_cost": 7}), "A B")
    values = [evaluation.objectives[name] for name in ("transport", "cost", "service", "total")]
    assert (values, evaluation.skipped, evaluation.broken) == ([80, 87, 7, 87], ("C",), ())


def test_skip_costs_bring_neither_default_prices_nor_soft_windows():
    instance = day(A={"latest_min": 600}, C={"skip_cost": 7})
    ready = completed(instance, chosen(instance, ["cost", "service"]))
    assert (ready.vehicles, ready.soft_windows) == (instance.vehicles, None)
    assert "driving costs nothing" in ready.notes[0]


def test_what_no_objective_counts_is_pointed_out():
    instance = day({}, {"soft_windows": {}}, A={"latest_min": 600}, C={"skip_cost": 7})
    skips, lateness = blind_spots(instance, ["distance", "co2"])
    assert "1 optional stop is free" in skips and "neither objective counts lateness" in lateness
    assert blind_spots(instance, ["cost", "co2"]) == [lateness]
    assert blind_spots(instance, ["total", "co2"]) == []
