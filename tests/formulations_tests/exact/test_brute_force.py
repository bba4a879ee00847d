"""The labelling and the set-partitioning model agree with a brute force."""

import numpy as np
import pytest
from helpers import assert_among, supported
from helpers.routing_cases import solved_case
from helpers.routing_oracle import PAIRS, assert_agrees, brute_force, random_data

import formulations
import pareto


@pytest.mark.parametrize("seed", range(2 * len(PAIRS)))
def test_labelling(seed):
    assert_agrees(*solved_case(seed, 1 + seed % 5 if seed < len(PAIRS) else 5))


@pytest.mark.parametrize("seed", range(len(PAIRS)))
def test_set_partitioning(seed):
    assert_agrees(*solved_case(seed, 4), method="epsilon", solver=("gurobi", "highs")[seed % 2])


@pytest.mark.parametrize("seed", range(8))
def test_weighted_sums_over_routes(seed):
    data, pair = random_data(seed, 4), ("distance", "co2")
    expected = supported(brute_force(data, pair), strictly=True)
    assert_agrees(formulations.Instance(**data), pair, expected, method="weighted")


@pytest.mark.parametrize("seed", [1, 2, 4, 6])
def test_samples_and_tolerances_hold_true_points(seed):
    data, pair = random_data(seed, 5), ("duration", "co2")
    instance, expected = formulations.Instance(**data), np.array(brute_force(data, pair))
    sample, coarse = (
        pareto.sweep(instance, pair, points=3),
        pareto.sweep(instance, pair, tolerance=0.3),
    )
    assert sample.sizes["point"] == min(3, len(expected))
    assert sample.status == ("sampled" if len(expected) > 3 else "complete")
    for front in (sample, coarse):
        assert_among(front, expected, 1e-6)
        np.testing.assert_allclose(front["value"][[0, -1]], expected[[0, -1]])
    stated = coarse["tolerance"].values
    assert (stated <= 0.3 * np.ptp(expected, axis=0) + 1e-6).all()
    assert all((coarse["value"].values <= point + stated).all(axis=1).any() for point in expected)
