"""A customer with no round trip of its own is served, and is called unservable only on proof."""

import itertools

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
