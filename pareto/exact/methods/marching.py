"""Stepping a given distance along an LP's front, by new weights or by a limit.

New weights keep the model sparse, but where they lead is a guess. A limit leads just where it
should, often in fewer pivots, but is a dense row that may make each pivot slow. Which is faster
depends on the model, so both are timed.
"""

import math

import numpy as np

from pareto.arrays import Pair
from pareto.exact.sandwich import Sandwich, weights_of
from pareto.exact.search import Solve
from pareto.fronts.solutions import Point
from pareto.solvers.base import NO_LIMITS, Query, Status

_FIRST_STRIDE = 0.4  # a step that is too short wastes less than one that is too long
_WASTED = 1.4  # of the way by weights, in steps that went too far
_PATIENCE, _LEAST_SECONDS = 2.5, 0.1  # with a limit, in times of what weights would take


class March:
    def __init__(self, sandwich: Sandwich, lanes: int, may_limit: bool) -> None:
        self.most_seconds = math.inf  # for a step by a limit
        self._sandwich, self._may_limit = sandwich, may_limit
        self._strides = [_FIRST_STRIDE] * lanes  # by which each worker corrects its weights
        self._seconds, self._distances = [0.0, 0.0], [0.0, 0.0]  # by weights, and by limits
        self.slopes: dict[Point, float] = {}  # at which each point is optimal

    def query(self, edge: int, side: int, share: float, lane: int) -> Query | None:
        """For this share of an edge from one end. None if the edge is better halved."""
        sandwich, stride = self._sandwich, self._strides[lane]
        pair = sandwich.vertices[edge : edge + 2]
        by_weights, by_limits = (
            seconds / distance if distance else 0.0
            for seconds, distance in zip(self._seconds, self._distances, strict=True)
        )
        may_limit = self._may_limit and share != 0.5 and pair[side] in self.slopes
        if may_limit and by_limits < _WASTED * by_weights:
            length = min(share, 0.5) * sandwich.distance(*pair)
            seconds = _LEAST_SECONDS + min(_PATIENCE * by_weights * length, self.most_seconds)
            return self._by_limit(pair, side, length, seconds)
        if max(share, share * stride) >= 0.45:
            self._strides[lane] = min(stride, 1.0)
            return None
        return Query(weights_of(sandwich.slope_towards(edge, side, share * stride)))

    def _by_limit(self, pair: list[Point], side: int, length: float, seconds: float) -> Query:
        """The start's own weights keep its basis optimal, so the dual simplex method goes on."""
        start, slope = pair[side], self.slopes[pair[side]]
        ranges, axis = np.ptp(self._sandwich.values, axis=0), 1 - side
        values = np.array([(each.first, each.second) for each in pair])
        chord, tangent = np.ptp(values, axis=0) / ranges, (slope, 1.0) / ranges
        turned = length / np.hypot(*chord)
        way = (1 - turned) * tangent / np.hypot(*tangent) + turned * chord / np.hypot(*chord)
        limits = [math.inf, math.inf]
        change = min(length * way[axis], 0.9 * chord[axis]) * ranges[axis]
        limits[axis] = (start.first, start.second)[axis] - change
        return Query(weights_of(slope), (limits[0], limits[1]), seconds=seconds)

    def took(self, solve: Solve, start: Point, length: float, lane: int) -> None:
        kind = solve.query.limits != NO_LIMITS
        moved = self._sandwich.distance(start, solve.point) if solve.point else 0.0
        self._seconds[kind] += solve.seconds
        self._distances[kind] += moved if solve.status is Status.OPTIMAL else length / 4
        if kind and not moved:
            self._may_limit &= solve.status is Status.OUT_OF_TIME
        elif not kind:
            self._strides[lane] *= float(np.clip(max(moved / length, 1e-6) ** -0.7, 0.3, 2.0))


def priced(solve: Solve) -> tuple[Pair, float]:
    """The weighted sum with no limits that a step has solved too, and its bound."""
    assert solve.prices is not None
    limits = np.where(np.isfinite(solve.query.limits), solve.query.limits, 0.0)
    prices = solve.prices * np.isfinite(solve.query.limits)
    first, second = (prices + solve.query.weights).tolist()
    paid = float(prices @ limits)
    return (first, second), solve.bound + paid - 4e-16 * (abs(paid) + abs(solve.bound))
