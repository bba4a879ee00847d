"""What tests share. The `*_oracle` modules give answers that owe nothing to the code under test.

Here are the folders, the smallest models, and ways to state what a front should be.
"""

import csv
import itertools
from functools import cache
from pathlib import Path

import gurobipy as gp
import numpy as np
import pytest
from scipy.spatial import KDTree

import pareto

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
SAMPLES = ROOT / "tests/samples"

# Fronts for `pick_one`. All three lie on one line; of the six, two are unsupported.
THREE = [(1, 3), (2, 2), (3, 1)]
SIX = [(1, 20), (3, 17), (4, 9), (8, 8), (9, 4), (15, 1)]


def shared(relative):
    if not SHARED.is_dir():
        pytest.skip("the public benchmarks are not in ../shared")
    return SHARED / relative


def rows(relative):
    return list(csv.DictReader(shared(relative).read_text().splitlines()))


def published_front(model):
    """Of a model in data/models. One point of sppnw18 carries its solver's noise."""
    return np.loadtxt(shared(f"data/models/{model}.front.csv"), delimiter=",", skiprows=1).round()


def whole_front(example, objectives=None):
    """Of a bundled example, which is swept only once for all the tests that compare with it."""
    return _swept(example, objectives).copy(deep=True)


@cache
def _swept(example, objectives):
    return pareto.sweep(example, objectives)


def values(front):
    return [tuple(row) for row in front["value"].values.tolist()]


def assert_points(front, expected, tolerance=1e-9):
    found, expected = (
        front["value"].values,
        np.array(sorted(map(tuple, expected)), float).reshape(-1, 2),
    )
    assert found.shape == expected.shape, f"{found} is not {expected}"
    np.testing.assert_allclose(found, expected, rtol=1e-14, atol=tolerance)


def assert_among(front, truth, tolerance):
    distances, _ = KDTree(truth).query(front["value"].values, p=1)
    assert (distances < tolerance).all()


def pick_one(*pairs, constants=(0, 0)):
    model = gp.Model()
    x = model.addVars(len(pairs), vtype="B", name="x")
    model.addConstr(x.sum() == 1)
    sums = [sum(pair[k] * x[i] for i, pair in enumerate(pairs)) + constants[k] for k in (0, 1)]
    return model, {"a": sums[0], "b": sums[1]}


def non_dominated(points, signs=(1, 1)):
    kept = []
    for point in sorted(set(points), key=lambda p: (signs[0] * p[0], signs[1] * p[1])):
        if not kept or signs[1] * point[1] < signs[1] * kept[-1][1]:
            kept.append(point)
    return sorted(kept)


def supported(front, signs=(1, 1), strictly=False):
    """The points that no mixture of two others beats; strictly, that none even equals."""
    flipped = sorted((signs[0] * a, signs[1] * b) for a, b in front)

    def is_undercut(place):
        x, y = flipped[place]
        for (x0, y0), (x1, y1) in itertools.product(flipped[:place], flipped[place + 1 :]):
            above = (y - y0) * (x1 - x0) - (y1 - y0) * (x - x0)
            if above > 0 or (strictly and above == 0):
                return True
        return False

    kept = [point for place, point in enumerate(flipped) if not is_undercut(place)]
    return sorted((signs[0] * a, signs[1] * b) for a, b in kept)
