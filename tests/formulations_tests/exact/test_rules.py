"""The rules of a real fleet, alone and mixed, against a brute force.

`PARETO_RULE_SEEDS=0:300 pytest tests/formulations_tests/exact/test_rules.py` tries more days.
"""

import os

import numpy as np
import pytest
from helpers import assert_points, refuelling_oracle
from helpers.routing_oracle import assert_agrees
from helpers.rule_days import KINDS, RULES, case, differ, mix, without
from helpers.rules_oracle import brute_force

import pareto
from formulations import Instance

MIXES = range(*map(int, os.environ.get("PARETO_RULE_SEEDS", "10:24").split(":")))


def day(seed, rules):
    """One process runs all the tests of a day, since its brute force takes longer than they do."""
    name = f"{seed}-{'-'.join(rules)}"
    return pytest.param(seed, rules, id=name, marks=pytest.mark.xdist_group(name))


# Each rule with a diesel vehicle, and with the other kinds in turn.
ALONE = [
    day(seed, (rule, kind))
    for place, rule in enumerate(RULES)
    for seed in range(MIXES.start // 24, max(MIXES.stop // 24, MIXES.start // 24 + 1))
    for kind in ("diesel", KINDS[1 + (place + seed) % 5])
]
DAYS = ALONE + [day(seed, mix(seed)) for seed in MIXES]


@pytest.mark.parametrize(("seed", "rules"), ALONE)
def test_ignoring_a_rule_would_show(seed, rules):
    data, pair, front = case(seed, rules)
    assert differ(front, brute_force(without(data, rules[0]), pair))


@pytest.mark.parametrize(("seed", "rules"), DAYS)
def test_sweep_proves_the_front(seed, rules):
    data, pair, front = case(seed, rules)
    assert_agrees(Instance(**data), pair, front)


@pytest.mark.parametrize(("seed", "rules"), DAYS)
def test_evolve_finds_the_front(seed, rules):
    data, pair, front = case(seed, rules)
    found = pareto.evolve(Instance(**data), pair, generations=12, population=16, seed=1)
    if len(front) <= 4:
        assert_points(found, front, 1e-5)
    else:  # a long front of speeds and fuels is only approached in so few generations
        front = np.array(front)
        assert all((front <= point + 1e-5).all(axis=1).any() for point in found["value"].values)
        assert pareto.compare(front, found)["share"][1] > 0.99


def test_a_break_may_pass_the_time_after_a_leg_of_no_minutes():
    """Two breaks of 30 minutes and a drive of 10 leave the van 30 minutes early at the shop."""
    instance = Instance(
        format_version=1,
        depot={"name": "Yard"},
        customers=[{"name": "Next door"}, {"name": "Shop", "earliest_min": 100}],
        vehicles=[{"name": "van", "capacity_kg": 1, "break_after_h": 4, "break_min": 30}],
        distance_km=[[0, 0, None], [None, 0, 10], [10, None, 0]],
        speeds_kmh=[60],
        soft_windows={"early_cost_per_min": 1},
    )
    assert_points(pareto.sweep(instance, "distance,service"), [(20, 30)], 1e-6)


@pytest.mark.parametrize("seed", range(4, 12))
def test_without_the_rules_the_two_brute_forces_agree(seed):
    data, pair = refuelling_oracle.random_case(seed)
    pair = [name.replace("carbon", "fuel") for name in pair]
    assert not differ(brute_force(data, pair), refuelling_oracle.brute_force(data, pair))


def test_the_slack_of_a_window_makes_no_point_of_its_own():
    """A faster leg lets a van leave later, but only by the rounding that a window forgives."""
    data, pair, front = case(4, ("shift", "two_speeds"))
    assert_agrees(Instance(**data), pair, front)
