"""A routing sweep that is stopped keeps true bounds, and can be finished."""

import itertools

import pytest
from helpers import whole_front
from helpers.stopping import assert_same, assert_within_bounds, stopped_at

import pareto
from formulations.exact.plans.half_planes import PlanSearch


@pytest.mark.parametrize(
    "given", [("jandaghi15",), ("electric", "cost,co2"), ("bakery", "vehicles,co2")]
)
def test_routing_stopped_between_half_planes(checkpoints_in_memory, given):
    whole = whole_front(*given)
    for call in (1 + step * (step + 1) // 2 for step in itertools.count()):
        part = stopped_at(PlanSearch, "_deepen", call, *given)
        if part.status == "complete":
            break
        assert_within_bounds(part, whole["value"].values)
        resumed = pareto.sweep(*given, output="f.nc", resume=True)
        assert_same(resumed, whole)
        assert resumed.solves < whole.solves + 3
    assert call > 1
