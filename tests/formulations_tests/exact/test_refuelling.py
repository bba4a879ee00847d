"""Tanks, stations, soft windows and mixed fleets, against a brute force."""

import pytest
from helpers import assert_points, whole_front
from helpers.routing_cases import line, refuelling_case
from helpers.routing_oracle import assert_agrees

import pareto
from formulations import Instance, plan_of

SLOW_AS_MILPS = {23, 33}


@pytest.mark.parametrize("seed", sorted({*range(4, 66)} - SLOW_AS_MILPS))
def test_labelling_and_the_compact_milp_agree_with_a_brute_force(seed, monkeypatch):
    case = refuelling_case(seed)
    assert_agrees(*case)
    assert_agrees(*case, formulation="compact", workers=2 if seed % 3 == 1 else 1)
    # Now no set counts as small, so every one is labelled under its bound.
    monkeypatch.setattr("formulations.exact.routes.ruled._FEW_LABELS", 1)
    assert_agrees(*case)


def test_the_mixed_fleet_changes_along_a_long_front():
    front = whole_front("mixed", "cost,co2")
    assert front.sizes["point"] > 50
    assert len(set(front["summary"].values)) > 3
    assert set(front["vehicle"].values.ravel()) == {"diesel", "electric", "bifuel", ""}


def test_a_partial_charge_takes_only_what_is_needed():
    front = pareto.sweep(Instance(**line()), "duration,distance")
    assert_points(front, [((140 + 2 * 60) / 60, 140)])  # 60 kWh short, at 2 minutes each
    assert sum(plan_of(front, 0).routes[0].charges_kwh) == pytest.approx(60)
