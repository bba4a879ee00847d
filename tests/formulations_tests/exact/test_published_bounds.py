"""No bound cuts off a published optimum or best known plan, wherever a sweep is stopped.

`PARETO_PUBLISHED_SECONDS=5 pytest tests/formulations_tests/exact/test_published_bounds.py` sweeps
every instance that has one, for that long.
"""

import dataclasses
import functools
import os

import pytest
from benchmarks.published import all_published
from helpers import SHARED, shared
from helpers.stopping import stopped_at

import pareto
from formulations.exact import rungs
from formulations.exact.ladder import proofs
from formulations.exact.ladder.route_node import RouteNode
from formulations.heuristic.scout import EvolvingScout

SECONDS = float(os.environ.get("PARETO_PUBLISHED_SECONDS", 0))
QUICK = ("RC101-25", "R201-25", "C201-25", "P-n16-k8", "r102C15", "rc108C10", "PR01")


@functools.cache
def published():
    shared("data")
    return {each.name: each for each in all_published()}


@pytest.fixture
def unaided(monkeypatch):
    """With no good plan to hold it down, a bound must stop at the optimum by itself."""
    monkeypatch.setattr(rungs, "FEW_PLAIN_STATES", -1)
    monkeypatch.setattr(rungs, "FEW_RULED_STATES", -1)
    monkeypatch.setattr(EvolvingScout, "evolve", lambda *_: [])


def least(front):
    line = front["bound"] if "bound" in front else front["value"]
    return float(line[:, 0].min())


def bound_after(case, steps):
    given = (case.path, [case.objective, "vehicles"])
    options = {"settings": case.settings, "workers": 1, "output": None}
    return least(stopped_at(RouteNode, "advance", steps, *given, **options))


@pytest.mark.parametrize("name", QUICK)
def test_a_bound_rises_towards_the_published_plan_and_never_beyond(unaided, name):
    case = published()[name]
    first, later = bound_after(case, 0), bound_after(case, 1 if name == "PR01" else 4)
    assert not case.is_cut_off_by(first) and not case.is_cut_off_by(later)
    assert 0 < first < later and later > 0.8 * case.value


def test_pricing_that_overstates_costs_would_be_caught(unaided, monkeypatch):
    def overstated(*given, weighed=proofs.weighed):
        arcs = weighed(*given)
        return dataclasses.replace(arcs, cost=1.02 * arcs.cost)

    monkeypatch.setattr(proofs, "weighed", overstated)
    case = published()["C201-25"]
    assert case.is_cut_off_by(bound_after(case, 1))


if SECONDS and SHARED.is_dir():

    @pytest.mark.parametrize("name", published())
    def test_every_published_plan(name):
        case = published()[name]
        pair = [case.objective, "co2"]
        front = pareto.sweep(case.path, pair, settings=case.settings, time_limit=SECONDS)
        if front.sizes["point"] or front.sizes.get("vertex"):
            assert not case.is_cut_off_by(least(front))
