"""The outer bound, the gap and the boxes, on cases that can be worked out on paper."""

import numpy as np
import pytest

from pareto.fronts.bounds import Cut, boxes_under, gap_between, outer_bound

INF = np.inf
IDEAL = [(0, INF), (INF, 0)]
ENDS = np.array([(0.0, 6.0), (12.0, 0.0)])


def test_two_weighted_sums_bound_the_front_by_their_upper_envelope():
    cuts = [Cut(INF, INF, 1, 1, 6), Cut(INF, INF, 1, 5, 10)]
    bound = outer_bound(np.array(IDEAL), cuts, ENDS)
    np.testing.assert_allclose(bound, [(0, 6), (5, 1), (10, 0)], atol=1e-9)
    # Of a box of 72, a trapezium of 17.5 and a triangle of 2.5 are empty.
    assert gap_between(bound, ENDS, np.array([False]), np.zeros(2)) == pytest.approx(52 / 72)
    assert gap_between(bound, ENDS, np.array([True]), np.zeros(2)) == pytest.approx(16 / 72)
    np.testing.assert_allclose(boxes_under(bound, np.array([(4.0, 5.0)])), [[(1, 2), (4, 5)]])


@pytest.mark.parametrize("seed", range(20))
def test_the_bound_is_the_edge_of_all_that_is_ruled_out(seed):
    draw = np.random.default_rng(seed)
    corners = np.vstack([IDEAL, draw.uniform(0, 5, (3, 2))])
    cuts = np.column_stack(
        [draw.uniform(2, 14, (5, 2)), draw.uniform(0.2, 2, (5, 2)), draw.uniform(2, 8, 5)]
    )
    bound = outer_bound(corners, map(Cut._make, cuts), ENDS)
    for point in draw.uniform(0, (12, 6), (200, 2)):
        in_a_cut = (point <= cuts[:, :2]).all(axis=1) & (cuts[:, 2:4] @ point < cuts[:, 4])
        is_ruled_out = in_a_cut.any() or (point < corners).all(axis=1).any()
        assert is_ruled_out == (point[1] < np.interp(point[0], *bound.T))
