"""The departure and the breaks that are chosen for a route which states neither."""

import itertools
import random

import pytest
from helpers.straight_road import day, judged


def shortest_day(van, stops):
    """By trying every break and every tenth minute, of which all the day's times are multiples."""
    days = []
    for start, pauses in itertools.product(range(480, 800, 10), itertools.product("-ba", repeat=3)):
        clock, driven, is_valid = start, 0, True
        for stop, pause in zip(stops.values(), pauses, strict=True):
            clock += 20 + van["break_min"] * (pause == "b")
            is_second = clock > stop["latest_min"]
            is_valid &= clock <= stop["latest2_min"] and driven + 20 <= 60 * van["break_after_h"]
            clock = max(clock, stop["earliest2_min" if is_second else "earliest_min"])
            clock += stop["service_min"] + van["break_min"] * (pause == "a")
            driven = (driven + 20) * (pause == "-")
        if is_valid and driven + 60 <= 60 * van["break_after_h"]:
            days.append((clock + 60 - start, start))
    return min(days, default=None)


@pytest.mark.parametrize("seed", range(4))
def test_the_day_is_the_shortest_and_the_earliest_such(seed):
    draw = random.Random(seed)
    for _ in range(40):
        van = {"break_after_h": draw.choice([1, 1.5, 1.75]), "break_min": draw.choice([10, 40])}
        stops = {}
        for place, name in enumerate("ABC"):
            ends = sorted(draw.sample(range(490 + 20 * place, 700 + 50 * place, 10), 4))
            fields = ("earliest_min", "latest_min", "earliest2_min", "latest2_min")
            stops[name] = dict(zip(fields, ends, strict=True), service_min=draw.choice([0, 30]))
        [trip] = judged(day(van | {"departure": "free"}, **stops), "A B C").trips
        found = (trip.ends_min - trip.sets_out_min, trip.sets_out_min)
        assert (None if trip.broken else found) == shortest_day(van, stops)


def test_a_wait_takes_a_break_only_where_one_is_needed():
    waits = {"A": {"earliest_min": 560}, "B": {"earliest_min": 700}}
    [trip] = judged(day({"break_after_h": 1.5, "break_min": 30}, **waits), "A B C").trips
    assert [bool(leg.driver_break) for leg in trip.legs] == [False, True, False, False]
    assert trip.ends_min == 780


def test_a_missed_window_is_the_only_complaint():
    instance = day({"max_shift_h": 9}, A={"earliest_min": 600}, B={"latest_min": 610})
    [broken] = judged(instance, "A B C").broken
    assert "reaches B at 10:20" in broken


def test_soft_windows_are_kept_unless_the_shift_forbids_it():
    stops = {"A": {"latest_min": 510}, "C": {"earliest_min": 800}}
    for shift_h, start, late in ((9, 490, 0), (3, 680, 190)):
        evaluation = judged(day({"max_shift_h": shift_h}, {"soft_windows": {}}, **stops), "A B C")
        assert (evaluation.trips[0].sets_out_min, evaluation.broken) == (start, ())
        assert evaluation.objectives["service"] == late
