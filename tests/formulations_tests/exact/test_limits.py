"""Routing sweeps that run out of memory or time, or are interrupted."""

import itertools
import subprocess
import sys

import pytest
from helpers import assert_among

import formulations
import pareto
from pareto.runtime.clock import Clock, StoppedError


@pytest.mark.parametrize("options", [{}, {"method": "epsilon"}, {"formulation": "compact"}])
def test_a_time_limit_gives_a_partial_front_that_can_be_stored(tmp_path, options):
    pareto.save_front(pareto.sweep("amer12", time_limit=0, **options), tmp_path / "f.nc")
    front = pareto.open_front(tmp_path / "f.nc")
    assert (front.status, front.gap, front.sizes["point"]) == ("partial", 1, 0)


def test_a_stop_at_any_moment_keeps_only_true_points(monkeypatch):
    day = formulations.read_instance("bakery", {"customers": 7})
    whole, sizes = pareto.sweep(day, "cost,co2")["value"].values, set()
    for patience in range(0, 120, 6):
        checks = itertools.count()

        def check(_, checks=checks, patience=patience):
            if next(checks) >= patience:
                raise StoppedError("interrupted")

        monkeypatch.setattr(Clock, "check", check)
        front = pareto.sweep(day, "cost,co2")
        assert_among(front, whole, 1e-6)
        assert front.status == "partial" or front.sizes["point"] == len(whole)
        sizes.add(front.sizes["point"])
        if front.status == "complete":
            break
    assert len(sizes) > 2


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_labelling_fits_into_a_limit_below_its_default():
    sweep = [sys.executable, "-m", "pareto", "sweep", "bakery", "--workers", "1"]
    limited = ["sh", "-c", 'ulimit -v 2000000; OPENBLAS_NUM_THREADS=1 exec "$@"', "sh", *sweep]
    assert "the complete front" in subprocess.run(limited, capture_output=True, text=True).stdout
