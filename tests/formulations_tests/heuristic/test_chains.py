"""A customer with no round trip of its own is served, and is called unservable only on proof."""

import itertools
import math

import pytest
from helpers import assert_points
from helpers.ladder_paths import climbing
from helpers.routing_cases import line

import pareto
from formulations import Instance

PAIR = ("distance", "duration")


def day(*roads, elsewhere=600, **changes):
    """Each road runs one way, and its legs take 10 minutes. Other legs take all day."""
    size, legs = max(map(max, roads)) + 1, {leg for r in roads for leg in itertools.pairwise(r)}
    return Instance(
        format_version=1,
        depot={"name": "Yard", "latest_min": 500},
        customers=[{"name": f"c{place}"} for place in range(1, size)],
        vehicles=[{"name": "van", "capacity_kg": 1}],
        distance_km=[
            [10 if (i, j) in legs else elsewhere for j in range(size)] for i in range(size)
        ],
        speeds_kmh=[60],
        **changes,
    )


RINGS = ((0, 3, 9, 1, 11, 5, 7, 0), (0, 8, 2, 12, 6, 10, 4, 0))


@pytest.mark.parametrize("elsewhere", [600, None])
@pytest.mark.parametrize("without", [[], ["all"]])
def test_rings_of_which_no_part_can_be_driven(elsewhere, without):
    instance = day(*RINGS, elsewhere=elsewhere)
    front = pareto.evolve(instance, PAIR, generations=1, population=4, without=without)
    assert_points(front, [(140, 140 / 60)])


def test_a_sweep_leaves_out_nobody_who_can_be_served():
    with climbing():
        front = pareto.sweep(day(RINGS[0], RINGS[1], skip_unreachable=True), PAIR)
    assert_points(front, [(140, 140 / 60)])


def test_a_search_that_fails_says_only_that():
    """c2 and c3 both lie behind c1, so either can be served, but not both."""
    instance = day((0, 1, 2, 0), (1, 3, 0), skip_unreachable=True)
    with pytest.raises(
        pareto.NoAnswerError, match=r"may still exist.*leaves out c[23]\. .*leave_out"
    ):
        pareto.evolve(instance, PAIR, generations=1, population=4)


def test_a_customer_beyond_the_range_at_top_speed_is_not_called_unservable():
    van = {"name": "van", "capacity_kg": 1, "energy": {"model": "electric", "battery_kwh": 50}}
    instance = Instance(**line(vehicles=[van], stations=[], speeds_kmh=[30, 100]))
    assert_points(pareto.evolve(instance, "distance,vehicles", generations=1), [(140, 1)])
    with pytest.raises(pareto.NoAnswerError, match="may still exist"):
        pareto.evolve(instance, generations=1, population=4, without="speeds")


def test_a_short_cut_that_leaves_customers_behind_is_not_taken():
    instance = day((0, 4, 7, 1, 6, 2, 8, 5, 3, 0), (7, 2), (4, 6), (1, 5), (8, 3), elsewhere=None)
    assert_points(pareto.evolve(instance, PAIR, generations=1, population=4), [(90, 1.5)])


def test_a_lone_customer_gets_the_one_station_that_suits_it():
    """The battery lasts 80 km. Of the plugs, only the one furthest off the road is of any use."""
    spots = [*((x, 0) for x in range(1, 7)), (52, 0), (30, 10)]
    plugs = [
        {"name": k, "x_km": x, "y_km": y, "fuels": ["electricity"]}
        for k, (x, y) in enumerate(spots)
    ]
    plugs[-2]["refill_min"] = 999
    near = [{"name": f"c{k}", "x_km": 0, "y_km": 0} for k in range(15)]
    data = line(stations=plugs, customers=[{"name": "Shop", "x_km": 52, "y_km": 0}, *near])
    data["depot"]["latest_min"] = 500
    front = pareto.evolve(Instance(**data), "distance,co2", generations=1, population=4)
    assert_points(front, [(52 + math.hypot(22, 10) + math.hypot(30, 10), 0)])
