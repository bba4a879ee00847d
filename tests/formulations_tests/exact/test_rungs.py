"""What a user gets from a routing sweep whose routes are too many to list."""

import itertools
import json
import logging
import os
import signal

import numpy as np
import pytest
from helpers import SAMPLES, assert_among, shared
from helpers.stopping import assert_same, assert_within_bounds, stopped_at
from helpers.within import assert_within_is_true

import formulations
import pareto
from formulations import Instance
from formulations.exact import rungs
from formulations.exact.ladder.route_node import RouteNode

SAMPLE = json.loads((SAMPLES / "instance_v1.json").read_text())
SMALL = ("jandaghi15", "distance,co2")


def crowd(size, **changes):
    spots = itertools.islice(itertools.product(range(9), repeat=2), 1, size + 1)
    customers = [{"name": f"{x},{y}", "x_km": x, "y_km": y, "demand_kg": 1} for x, y in spots]
    vehicles = [{"name": "van", "capacity_kg": 3}]
    return Instance(**SAMPLE | {"customers": customers, "vehicles": vehicles} | changes)


@pytest.fixture(scope="module")
def whole():
    return pareto.sweep(*SMALL)


@pytest.fixture
def climbing(whole, monkeypatch):
    monkeypatch.setattr(rungs, "FEW_PLAIN_STATES", -1)
    monkeypatch.setattr("formulations.exact.ladder.upper_rungs._evolving_seconds", lambda *_: 0.1)


def test_seventy_customers_get_valid_plans_and_a_bound(climbing):
    instance = crowd(70)
    front = pareto.sweep(instance, within=0.1)
    assert front.status == "partial" and 0 < front.within <= 0.1
    assert not formulations.evaluate(instance, formulations.plan_of(front, 0)).broken


def test_with_no_time_limit_it_says_when_it_will_stop_and_does(climbing, monkeypatch, caplog):
    monkeypatch.setattr(rungs, "DEFAULT_SECONDS", 0.6)
    with caplog.at_level(logging.INFO, "pareto"):
        front = pareto.sweep(crowd(70, vehicles=[{"name": "van", "capacity_kg": 30}]))
    assert "ends with a proof, or after 0.01 minutes" in caplog.text
    assert (front.status, front.stopped) == ("partial", "time limit")
    assert front.sizes["point"] and front.within < 1


def test_the_rules_that_a_bound_relaxes_are_named(climbing):
    van = {"name": "van", "capacity_kg": 3, "reloads": 2}
    front = pareto.sweep(crowd(20, vehicles=[van]), within=0.2, output="f.nc")
    assert "reloads" in front.relaxed.split(", ") and front.within <= 0.2
    assert pareto.open_front("f.nc").relaxed == front.relaxed


@pytest.mark.parametrize("rung", ["labelling", "column generation"])
def test_within_is_reached_and_true(whole, request, rung):
    if rung != "labelling":
        request.getfixturevalue("climbing")
    front = pareto.sweep(*SMALL, within=0.05)
    assert (front.status, front.method) == ("partial", rung) and front.within <= 0.05
    assert_within_is_true(front, whole["value"].values)


def test_points_are_proven_points_of_the_front(whole, climbing):
    front = pareto.sweep(*SMALL, points=3)
    assert front.status == "sampled" and front["proven"].all() and front.sizes["point"] == 3
    truth = whole["value"].values
    assert_among(front, truth, 1e-6)
    np.testing.assert_allclose(front["value"][[0, -1]], truth[[0, -1]])


def test_two_points_leave_the_rest_unproven(climbing, monkeypatch):
    left_open, outcome_of = [], rungs.outcome_of

    def noted(instance, objectives, zones, *rest):
        left_open.append(zones.corners()[1].any())
        return outcome_of(instance, objectives, zones, *rest)

    monkeypatch.setattr(rungs, "outcome_of", noted)
    assert pareto.sweep(*SMALL, points=2).status == "sampled" and left_open == [True]


def test_weighted_sums_give_the_corners_of_the_hull(whole, climbing, monkeypatch):
    monkeypatch.setattr("formulations.exact.labelling.MOST_CUSTOMERS", 5)
    front = pareto.sweep(*SMALL, method="weighted")
    assert (front.status, front.method) == ("supported", "column generation")
    np.testing.assert_allclose(front["value"], whole["value"][whole["supported"].values])


def test_a_stopped_sweep_resumes_to_the_whole_front(whole, climbing):
    part = stopped_at(RouteNode, "advance", 3, *SMALL, workers=1)
    assert part.status == "partial" and part.sizes["point"]
    assert_within_bounds(part, whole["value"].values)
    assert_same(pareto.sweep(*SMALL, output="f.nc", resume=True), whole)


def test_ctrl_c_keeps_the_plans_and_the_bound(whole, climbing, monkeypatch):
    advance, calls = RouteNode.advance, itertools.count()

    def interrupted(node, space):
        if next(calls) == 1:
            os.kill(os.getpid(), signal.SIGINT)
        return advance(node, space)

    monkeypatch.setattr(RouteNode, "advance", interrupted)
    front = pareto.sweep(*SMALL, workers=1)
    assert front.stopped == "interrupted" and front.within < 1
    assert_within_is_true(front, whole["value"].values)


def test_a_front_that_labelling_cannot_reach_is_complete():
    """The optimum of A-n32-k5 is 784."""
    front = pareto.sweep(shared("data/cvrplib/A-n32-k5.vrp"))
    assert (front.status, front.method, front["value"][0, 0]) == (
        "complete",
        "column generation",
        784,
    )


def test_a_customer_that_only_a_long_chain_reaches_is_not_refused(climbing):
    """Each road but those from one place to the next is 500 km long."""
    km = [
        [(1 if end == (start + 1) % 6 else 500) * (start != end) for end in range(6)]
        for start in range(6)
    ]
    customers = [{"name": f"c{place}", "latest_min": 30} for place in range(1, 6)]
    day = Instance(
        format_version=1,
        depot={"name": "yard"},
        customers=customers,
        vehicles=[{"name": "van", "capacity_kg": 1}],
        distance_km=km,
        speeds_kmh=[60],
    )
    front = pareto.sweep(day)
    assert (front.status, front["value"][0, 0]) == ("complete", 6)


def test_a_free_departure_under_soft_windows_gets_a_bound_and_a_warning(caplog):
    settings = {"departure": "free", "customers": 5, "cost_per_hour": 20, "late_cost_per_min": 1}
    front = pareto.sweep("bakery", "cost,service", settings=settings, time_limit=0.5)
    assert front.method == "column generation" and front.sizes["point"] and front.within < 1
    assert "a free departure seldom allows a proof" in caplog.text
    at_opening = settings | {"departure": "opening"}
    assert pareto.sweep("bakery", "cost,service", settings=at_opening).status == "complete"


@pytest.mark.parametrize("asked", [{}, {"points": 3}, {"tolerance": 0.01}])
def test_a_search_that_only_believes_itself_done_is_not_complete(climbing, monkeypatch, asked):
    monkeypatch.setattr("formulations.exact.ladder.climb.Climb.run", lambda *_: True)
    front = pareto.sweep(*SMALL, **asked)
    assert (front.status, front.stopped) == ("partial", "no more can be proven")
