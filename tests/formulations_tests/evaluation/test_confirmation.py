"""A plan whose values are not those claimed for it is withheld."""

import numpy as np
import pytest
from helpers.straight_road import day, route

from formulations.evaluation.confirmation import confirm
from formulations.heuristic.evolvable import EvolvableRouting
from formulations.model.objectives import chosen
from formulations.network.building import build_fleet
from pareto import NoAnswerError

NAMES = ("distance", "duration")
PLANS = [[route("A B C")]]  # 120 km in 2 h
TWICE = {"latest_min": 600, "earliest2_min": 700, "latest2_min": 800}


def _describe(instance, claimed):
    fleet = build_fleet(instance, instance.active_vehicles, NAMES)
    evolvable = EvolvableRouting(instance, chosen(instance, NAMES), fleet)
    return evolvable.describe(PLANS, np.array([claimed]))[0].tolist()


def test_with_a_second_window_an_evolved_plan_may_be_better_than_claimed():
    assert _describe(day(B=TWICE), (120, 5.0)) == [[120, 2]]


@pytest.mark.parametrize(
    ("windows", "claimed"), [(TWICE, (120, 1.5)), (TWICE, (110, 5.0)), ({}, (120, 5.0))]
)
def test_any_other_difference_withholds_an_evolved_front(windows, claimed):
    with pytest.raises(NoAnswerError, match="withheld"):
        _describe(day(B=windows), claimed)


def test_a_proven_plan_may_not_be_better_than_claimed():
    instance, claimed = day(B=TWICE), np.array([[120, 5.0]])
    with pytest.raises(NoAnswerError, match="withheld"):
        confirm(instance, chosen(instance, NAMES), PLANS, claimed, np.zeros(2), np.ones(1, bool))
