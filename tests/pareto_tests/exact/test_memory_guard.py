"""A model that is large for its memory gets fewer workers, a refusal, or an early stop."""

import itertools

import pytest
from helpers import whole_front

import pareto
from pareto.exact import memory_guard


def test_fewer_workers_and_then_a_refusal(run, monkeypatch):
    whole, seen = whole_front("retrofit"), []
    for size in (1e4, 1e6, 3e6, 1e7, 3e7, 1e8, 1e9):
        monkeypatch.setattr(memory_guard, "_AN_ENTRY", size)
        result = run("sweep", "retrofit", "--memory-limit", 1, "--workers", 8, "-o", "f.nc")
        if result.exit_code:
            assert result.exit_code == 1 and "--memory-limit is 1 GB" in result.stderr
            seen.append("refused")
        else:
            assert pareto.open_front("f.nc")["value"].equals(whole["value"])
            seen.append("fewer" if "of 8 workers" in result.stderr else "all")
    assert [kind for kind, _ in itertools.groupby(seen)] == ["all", "fewer", "refused"]


@pytest.mark.parametrize("options", [{}, {"points": 6}, {"within": 0.001}])
def test_a_search_that_outgrows_it_stops_with_what_it_has(monkeypatch, options):
    readings = itertools.count()
    monkeypatch.setattr(memory_guard, "resident_gb", lambda: 0.3 * next(readings))
    front = pareto.sweep("heating", memory_limit=1, **options)
    assert (front.status, front.stopped) == ("partial", "memory limit")
    assert front.sizes["point"]
