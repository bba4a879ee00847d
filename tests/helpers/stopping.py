"""Sweeps that are stopped part of the way, and what must hold of them."""

import itertools
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import pareto
from pareto.analysis.outline import bound_of, outline_of, signs_of
from pareto.runtime.clock import StoppedError


def moments(calls):
    """Each of the first calls and of the last, where a method changes course, and some between.

    Stopping at every one would take a time that grows with the square of their number.
    """
    return sorted({*range(min(calls, 6)), *range(6, calls, 1 + calls // 5), *range(calls)[-2:]})


def stopped_at(kind, method, call, /, *arguments, output="f.nc", **options):
    """A sweep that is interrupted at the nth call of a method."""
    original, calls = getattr(kind, method), itertools.count()

    def counted(*given, **named):
        if next(calls) == call:
            raise StoppedError("interrupted")
        return original(*given, **named)

    if output:
        Path(output).unlink(missing_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(kind, method, counted)
        return pareto.sweep(*arguments, output=output, **options)


def assert_within_bounds(part, truth):
    """`truth` holds non-dominated points, minimised."""
    signs, slack = signs_of(part), part["tolerance"].values + 1e-9 * np.abs(truth).max(axis=0)
    if bound := bound_of(part):
        assert bound.covers(truth + slack).all()
    if "unexplored" in part:
        best, worst = np.moveaxis(part["unexplored"].values * signs, 1, 0)
        for point in truth[~outline_of(part).covers(truth + 2 * slack)]:
            assert ((best <= point + slack) & (point <= worst + slack)).all(axis=1).any()


def assert_same(resumed, whole):
    assert resumed.status == whole.status
    np.testing.assert_allclose(resumed["value"], whole["value"], rtol=1e-9, atol=1e-9)
    for flag in ("joins_next", "attained", "supported"):
        xr.testing.assert_equal(resumed[flag], whole[flag])
    assert not [name for name in resumed.variables if "resume" in name]


def press_ctrl_c(*arguments):
    """Runs Python until it leaves a file `under_way`, interrupts it, and gives its exit code."""
    command = [sys.executable, *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, start_new_session=True) as process:
        while process.poll() is None and not Path("under_way").exists():
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGINT)  # as a terminal does, to its workers too
    return process.returncode
