"""With no first rung, the ladder proves the fronts that others and the brute forces give.

`PARETO_LADDER_SEEDS=0:300 pytest tests/formulations_tests/exact/ladder` tries more days.
"""

import itertools

import numpy as np
import pytest
from helpers import non_dominated, routing_oracle, whole_front
from helpers.ladder_paths import SEEDS, assert_climbs_to
from helpers.routing_cases import PRPLIB, prplib_case, refuelling_case, solved_case
from helpers.routing_oracle import assert_agrees
from helpers.rule_days import KINDS, RULES, case

from formulations import Instance


@pytest.mark.parametrize(("name", "speeds"), PRPLIB)
def test_prplib(name, speeds):
    assert_climbs_to(*prplib_case(name, speeds), settings={"speeds": speeds})


@pytest.mark.parametrize(
    "name", ["jandaghi10", "jandaghi15", "amer12", "electric", "bifuel", "mixed"]
)
def test_bundled_instances_against_labelling(name):
    labelled = whole_front(name)
    assert (labelled.status, labelled.method) == ("complete", "labelling")
    pair = labelled["objective"].values.tolist()
    assert_climbs_to(name, pair, labelled["value"].values.tolist())


@pytest.mark.parametrize("seed", SEEDS)
def test_plain_vehicles(seed):
    assert_climbs_to(*solved_case(seed, 5), "poor scout")


@pytest.mark.parametrize("seed", SEEDS)
def test_tanks_and_soft_windows(seed):
    assert_climbs_to(*refuelling_case(seed), "no scout")


@pytest.mark.parametrize("seed", SEEDS[::6])
@pytest.mark.parametrize("rule", [*RULES, "soft"])
def test_each_rule_with_the_kinds_in_turn(rule, seed):
    kind = KINDS[([*RULES, "soft"].index(rule) + seed // 6) % len(KINDS)]
    data, pair, front = case(seed, (rule, kind))
    assert_climbs_to(Instance(**data), pair, front, "poor scout")


@pytest.mark.parametrize("late_cost", [0.5, 3])
def test_soft_windows_on_a_day_with_no_end_and_no_wages(late_cost):
    """The relaxation then has no clock. One van is 20 minutes late, and two drive 20 km more."""
    instance = Instance(
        format_version=1,
        depot={"name": "Yard"},
        customers=[{"name": name, "latest_min": 20} for name in ("East", "West")],
        vehicles=[{"name": "van", "capacity_kg": 1}],
        distance_km=[[0, 20, 20], [20, 0, 20], [20, 20, 0]],
        speeds_kmh=[60],
        soft_windows={"late_cost_per_min": late_cost},
    )
    assert_climbs_to(instance, ("distance", "service"), [(60, 20 * late_cost), (80, 0)], "no scout")


def test_more_customers_than_a_word_has_bits():
    """No road joins two towns, so the front is made of the sums of the towns' own fronts."""
    towns, size, pair = 16, 4, ("distance", "duration")
    day = {
        "format_version": 1,
        "depot": {"name": "Yard", "earliest_min": 0, "latest_min": None},
        "vehicles": routing_oracle.random_data(0)["vehicles"][:1],
        "speeds_kmh": [60],
    }
    day["vehicles"][0] |= {"count": None, "use_all": False, "capacity_kg": 2000}
    km, customers, front = np.full((1 + towns * size,) * 2, None), [], [(0, 0)]
    for town in range(towns):
        own = routing_oracle.random_data(town, size)
        own = day | {key: own[key] for key in ("customers", "distance_km")}
        places = [0, *range(1 + town * size, 1 + (town + 1) * size)]
        km[np.ix_(places, places)] = own["distance_km"]
        customers += [each | {"name": f"{town} {each['name']}"} for each in own["customers"]]
        sums = itertools.product(front, routing_oracle.brute_force(own, pair))
        front = non_dominated((a + c, round(60 * (b + d)) / 60) for (a, b), (c, d) in sums)
    assert len(front) > 5
    instance = Instance(**day, customers=customers, distance_km=km.tolist())
    assert_climbs_to(instance, pair, front, "poor scout")


def _with_optional_shops(*skip_costs):
    shops = [
        {"name": f"c{k}", "x_km": 10, "y_km": 0, "skip_cost": c} for k, c in enumerate(skip_costs)
    ]
    return Instance(
        format_version=1,
        depot={"name": "Yard", "x_km": 0, "y_km": 0},
        customers=shops,
        vehicles=[{"name": "van", "capacity_kg": 1}],
        speeds_kmh=[60],
    )


@pytest.mark.parametrize("skip_costs", [(30,), (5, 20, 1000)])
def test_the_plan_with_no_vehicle_is_found(skip_costs):
    front = [(0, sum(skip_costs)), (1, 0)]
    assert_climbs_to(_with_optional_shops(*skip_costs), ("vehicles", "service"), front, "no scout")


@pytest.mark.parametrize(("closes_min", "hours"), [(30, 5), (279, 5), (280, 20 / 60)])
def test_an_open_route_leaves_late_only_while_the_depot_is_open(closes_min, hours):
    """To be just in time for the shop, the van would load at minute 280."""
    instance = Instance(
        format_version=1,
        depot={"name": "Yard", "latest_min": closes_min},
        customers=[{"name": "Shop", "earliest_min": 300}],
        vehicles=[{"name": "van", "capacity_kg": 1, "returns": False}],
        distance_km=[[0, 20], [20, 0]],
        speeds_kmh=[60],
        soft_windows={"late_cost_per_min": 1, "late_departure": True},
    )
    assert_agrees(instance, ("duration", "distance"), [(hours, 20)])
    assert_climbs_to(instance, ("duration", "distance"), [(hours, 20)], "no scout")
