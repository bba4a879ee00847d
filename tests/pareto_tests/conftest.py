"""Fronts to analyse and to show."""

from unittest.mock import Mock

import numpy as np
import pytest
import xarray as xr
from helpers import pick_one
from helpers.awkward_names import FORMULA, MARKUP, POINTS

import pareto


def _front(points, senses=("min", "min"), joins=(), open_ends=(), names=("a", "b"), **attrs):
    size, status = len(points), attrs.pop("status", "sampled")
    return xr.Dataset(
        {
            "value": (("point", "objective"), np.array(points, float).reshape(-1, 2)),
            "supported": ("point", np.ones(size, bool)),
            "proven": ("point", np.full(size, status != "heuristic")),
            "joins_next": ("point", np.isin(np.arange(size), joins)),
            "attained": ("point", ~np.isin(np.arange(size), open_ends)),
            "tolerance": ("objective", np.zeros(2)),
            "payoff": (("optimised", "objective"), np.full((2, 2), np.nan)),
        },
        coords={
            "point": np.arange(size),
            "objective": list(names),
            "sense": ("objective", list(senses)),
            "unit": ("objective", ["", ""]),
        },
        attrs={"format_version": 1, "status": status, "gap": 1.0, "seconds": 2.0}
        | {"input": "toy", "input_hash": "1", "method": status, **attrs},
    )


def _evolved(union, runs, senses=("min", "min"), **attrs):
    """Each run finds its points one a second, and stops a second after the last."""
    values = np.full((len(runs), max(map(len, runs)), 2), np.nan)
    for place, run in enumerate(runs):
        values[place, : len(run)] = np.reshape(run, (-1, 2))
    seconds = np.arange(1.0, values.shape[1] + 1) + 0 * values[..., 0]
    front = _front(union, senses, status="heuristic", **attrs)
    return front.assign_coords(seed=np.arange(len(runs))).assign(
        seed_value=(("seed", "seed_point", "objective"), values),
        seed_seconds=("seed", [len(run) + 1.0 for run in runs]),
        found_value=(("seed", "found", "objective"), values),
        found_seconds=(("seed", "found"), seconds),
    )


@pytest.fixture
def front():
    return _front


@pytest.fixture
def evolved():
    return _evolved


@pytest.fixture
def stored():
    """A front with awkward names, which is also in f.nc."""
    model, objectives = pick_one(*POINTS)
    model.update()
    model.getVars()[0].VarName = "=SUM(A1)"
    front = pareto.sweep(model, {FORMULA: objectives["a"], MARKUP: objectives["b"]})
    pareto.save_front(front, "f.nc")
    return front


@pytest.fixture
def no_evolution(monkeypatch):
    """Spares a report the evolved front that it would show beside the exact one."""
    monkeypatch.setattr("pareto.reports.solving.evolve", Mock(side_effect=MemoryError))
