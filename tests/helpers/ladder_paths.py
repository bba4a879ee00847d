"""Sweeps with no first rung, down paths that only large instances take by themselves."""

import copy
import itertools
import math
import os
import random
from contextlib import contextmanager

import numpy as np
import pytest

import pareto
from formulations.exact.bounds.rows import Branch
from formulations.exact.ladder.proofs import Proof
from formulations.exact.ladder.route_node import RouteNode
from formulations.exact.rungs import Rungs
from formulations.heuristic.scout import EvolvingScout
from helpers import assert_points
from helpers.rule_days import any_day
from helpers.stopping import assert_within_bounds
from helpers.within import assert_within_is_true

SEEDS = range(*map(int, os.environ.get("PARETO_LADDER_SEEDS", "4:6").split(":")))

_ROUTES, _SETS = "formulations.exact.ladder.route_node.", "formulations.exact.ladder.set_node."
_SCOUT = "formulations.heuristic.scout.EvolvingScout."
_GENERATION = "formulations.exact.bounds.generation.Generation."
_EVOLVE, _LIST = EvolvingScout.evolve, RouteNode._list


def _no_plans(scout, *_):
    scout.seconds = math.inf  # so that it is not sent out again
    return []


def _one_plan(scout, *given):
    plans = [] if scout.seconds else list(_EVOLVE(scout, *given))
    return _no_plans(scout) + plans[len(plans) // 2 :][:1]


def _list_late(node, generation, *given):
    """Only below three branches, or where there is nothing to split."""
    is_split = (generation.master.support()[1] < 0.99).any()
    return [] if is_split and len(node.rows.places(Branch)) < 3 else _LIST(node, generation, *given)


# A wrong bound shows only if it hides a plan, so on most paths the scout finds few or none.
_BLIND = {_SCOUT + "evolve": _no_plans, _SCOUT + "recombine": _no_plans}
_POOR = _BLIND | {_SCOUT + "evolve": _one_plan}
PATHS = {
    "usual": {},
    "no scout": _BLIND,
    "poor scout": _POOR,
    "short listings": _POOR
    | {_ROUTES + "FEW_LABELS": 2, _ROUTES + "LABELS_A_SECOND": 0, _ROUTES + "MANY_LABELS": 40},
    "branching": _POOR
    | {_ROUTES + "RouteNode._list": _list_late, _GENERATION + "tighten": lambda *_, **__: False},
    "wide gaps": _POOR | {_ROUTES + "WIDE_GAP": 1e-3},
    "little work": _POOR | {_ROUTES + "MOST_WORK": 300},
    "small merges": _POOR | {_SETS + "_FEW_SETS": 12, _SETS + "_MOST_TO_LABEL": 25},
}


@contextmanager
def climbing(path="usual", truth=(), changes=None):
    """Labelling neither comes first nor helps out at the end.

    Whenever a half-plane rises, the points of `truth` that it covers must have been found.
    """
    truth, update = np.array(truth, float).reshape(-1, 2), Proof.update

    def checked(proof):
        update(proof)
        day, plane = proof.task.day, proof.task.plane
        with day.lock:
            found = day.zones.points
        heights = plane.heights(truth, day.zones.whole) * (1 + 1e-7)
        for point in truth[heights <= plane.level]:
            assert (found <= point + 1e-5).all(axis=1).any(), f"{plane} cuts off {point}"

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Rungs, "_label", lambda *_: False)
        patch.setattr(Proof, "update", checked)
        patch.setattr("formulations.exact.rungs.DEFAULT_SECONDS", 60)
        for name, value in (PATHS[path] | (changes or {})).items():
            patch.setattr(name, value)
        yield


def assert_climbs_to(problem, pair, truth, path="usual", **options):
    """An empty `truth` stands for a day with no plan."""
    with climbing(path, truth):
        if not len(truth):
            with pytest.raises(pareto.NoAnswerError, match=r"customer|fleet"):
                pareto.sweep(problem, pair, **options)
            return
        front = pareto.sweep(problem, pair, **options)
    assert (front.status, front.method) == ("complete", "column generation")
    assert_points(front, truth, 1e-5)


def assert_claims_hold(front, truth):
    """Its bound, its `within` and its marks of proof, against the whole true front."""
    truth = np.array(truth)
    assert_within_bounds(front, truth)
    assert_within_is_true(front, truth)
    for point in front["value"].values[front["proven"].values]:
        assert np.abs(truth - point).max(axis=1).min() < 1e-5


def larger_day(seed, rules, size):
    """As `any_day`, with more customers than a brute force can take. It may have no plan."""
    draw, data = random.Random(seed), any_day(seed, rules)
    models, others = data["customers"], len(data["distance_km"]) - len(data["customers"])
    data["customers"] = []
    for place, model in zip(range(size), itertools.cycle(models)):
        customer, later = copy.deepcopy(model), draw.randint(0, 90)
        for key in ("earliest_min", "latest_min", "earliest2_min", "latest2_min"):
            if customer.get(key):
                customer[key] += later
        demand = draw.choice([0, 300, 400, 550, 700, 1100])
        data["customers"].append(customer | {"name": f"c{place}", "demand_kg": demand})
    for vehicle in data["vehicles"]:
        vehicle["count"] = vehicle["count"] and vehicle["count"] * (1 + size // 5)
    spots = [(draw.uniform(0, 40), draw.uniform(0, 40)) for _ in range(size + others)]
    km = [[round(math.dist(a, b) * draw.uniform(0.8, 1.3), 1) for b in spots] for a in spots]
    if "travel_time_min" in data:
        data["travel_time_min"] = [[round(d * draw.uniform(0.8, 1.6), 1) for d in r] for r in km]
    for i, j in itertools.permutations(range(len(km) * ("no_road" in rules)), 2):
        km[i][j] = km[i][j] if draw.random() < 0.8 else None
    return data | {"distance_km": km}
