"""A sweep that is stopped keeps true bounds and a true `within`, and can be finished."""

import numpy as np
import pytest
from helpers import pick_one, values, whole_front
from helpers.integer_oracle import RandomModel
from helpers.mixed_oracle import MixedModel
from helpers.stopping import assert_same, assert_within_bounds, moments, stopped_at
from helpers.within import assert_within_is_true

import pareto
from pareto.exact.search import Search
from pareto.solvers.base import Answer, Status
from pareto.solvers.gurobi import Gurobi


def check_stops(build, truth, **options):
    whole = pareto.sweep(*build(), **options)
    assert_within_is_true(whole, truth)
    true = pareto.compare(whole)
    for call in moments(whole.solves):
        part = stopped_at(Search, "start", call, *build(), **options)
        assert part.status == "partial"
        assert_within_bounds(part, truth)
        assert_within_is_true(part, truth)
        if whole.status == "complete" and part.sizes["point"]:
            reference, box = true["reference"].values, true["scale"].prod().item()
            found = pareto.compare(part, reference=reference)
            assert not found["hypervolume_bound"].item() < true["hypervolume"].item() - 1e-6 * box
        resumed = pareto.sweep(*build(), output="f.nc", resume=True, **options)
        assert_same(resumed, whole)
        assert part.solves + resumed.solves <= whole.solves + 3


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "options", [{}, {"time_limit": 1e4}, {"method": "weighted"}, {"points": 4}]
)
def test_integer_models_stopped_along_the_way(checkpoints_in_memory, seed, options):
    case, solver = RandomModel.draw(seed), ("gurobi", "highs")[seed % 2]
    truth = case.minimised_front()
    check_stops(case.build, truth, solver=solver, workers=1, tree=False, **options)


@pytest.mark.parametrize("seed", [1, 2, 5])
def test_mixed_models_stopped_along_the_way(checkpoints_in_memory, seed):
    case = MixedModel.draw(seed)
    truth = np.array([point for point in case.minimised_front() if case.is_efficient(point)])
    options = {"time_limit": 1e4} if seed > 2 else {}
    check_stops(case.build, truth, solver=("gurobi", "highs")[seed % 2], workers=1, **options)


def test_bounds_hold_though_no_solve_finishes(monkeypatch, skip_time):
    def stuck(_, query):
        skip_time(min(query.seconds, 200))
        return Answer(Status.OUT_OF_TIME)

    whole = whole_front("depots")
    monkeypatch.setattr(Gurobi, "solve", stuck)
    part = pareto.sweep("depots", time_limit=2000, tree=False)
    assert not part["proven"].all() and 0 < part.gap < 1
    assert_within_bounds(part, whole["value"].values)
    promised, true = (
        pareto.compare(part)["share_at_least"],
        pareto.compare(part)["reference"].values,
    )
    assert 0.5 < promised.item() <= pareto.compare(part, whole, reference=true)["share"][0] + 1e-9


def test_one_hard_region_leaves_time_for_the_others(monkeypatch, skip_time):
    solve, pairs = Gurobi.solve, [(k, (40 - k) ** 2 + k % 3 * 9) for k in range(40)]
    whole = pareto.sweep(*pick_one(*pairs))

    def hard_at_the_top(self, query):
        if query.limits[1] < 800:
            return solve(self, query)
        skip_time(query.seconds)
        return Answer(Status.OUT_OF_TIME)

    monkeypatch.setattr(Gurobi, "solve", hard_at_the_top)
    monkeypatch.setattr("pareto.exact.methods.relaxation_front._MOST_WEIGHTS", 2)
    part = pareto.sweep(*pick_one(*pairs), time_limit=3000, workers=1, tree=False)
    assert {point for point in values(whole) if point[1] < 700} <= set(values(part))


@pytest.mark.parametrize("given", [("retrofit",), ("heating",), ("mixed", "cost,co2")])
def test_a_gap_stops_the_sweep_at_that_quality(given):
    whole, part = whole_front(*given), pareto.sweep(*given, gap=0.3, workers=1, tree=False)
    assert (part.status, part.stopped) == ("partial", "gap reached")
    nadir = part["value"].max("point").values
    volumes = pareto.compare(whole, part, reference=nadir)["hypervolume"].values
    box = np.prod(nadir - part["bound"].min("vertex").values)
    assert (volumes[0] - volumes[1]) / box <= part.gap + 1e-9 <= 0.3
