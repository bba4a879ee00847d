"""Published fronts of public benchmark models. scripts/bench checks the slow ones as well."""

import numpy as np
import pytest
from helpers import assert_points, published_front, shared

import pareto


@pytest.mark.parametrize(
    "file",
    [
        *(f"{name}.lp" for name in ("2kp50", "2kp100", "sppnw06", "sppnw11", "sppnw29")),
        *("sppnw41.lp", "sppnw43.lp", "moip_2_30_1_knapsack.mop"),
    ],
)
def test_the_published_front(eager_tree, file):
    front = pareto.sweep(shared(f"data/models/{file}"))
    assert front.status == "complete"
    assert_points(front, published_front(file.split(".")[0]))


@pytest.mark.parametrize("name", ["2kp50", "sppnw41"])
def test_each_solver_alone_gives_it_too(solver, name):
    front = pareto.sweep(shared(f"data/models/{name}.lp"), solver=solver, tree=False)
    assert_points(front, published_front(name))


def test_a_model_too_large_for_the_licence_goes_to_highs(run):
    result = run("sweep", shared("data/models/sppnw09.lp"), "-o", "f.nc")
    front = pareto.open_front("f.nc")
    assert_points(front, published_front("sppnw09"))
    if front.solver == "gurobi":
        pytest.skip("this machine's Gurobi licence has no size limit")
    assert result.stderr.count("using HiGHS") == 1


def test_a_sample_of_a_long_front_is_well_spread(eager_tree):
    front = pareto.sweep(shared("data/models/2kp100.lp"), points=9)
    points = front["value"].values
    assert all(point in published_front("2kp100").tolist() for point in points.tolist())
    spacing = np.hypot(*(np.diff(points, axis=0) / np.ptp(points, axis=0)).T)
    assert len(points) == 9
    assert spacing.max() < 1.6 * spacing.mean()
