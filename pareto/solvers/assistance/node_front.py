"""What is known of the front of one node's LP: the solutions found, and the weighted sums' bounds.

A weighted sum is given by its *mix* m, and is (1 - m) f1 + m f2. Neither the solutions nor the
bounds depend on a limit, so they serve every query.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

from pareto.arrays import Pair
from pareto.fronts.solutions import Point

_NOISE = 1e-11  # of the terms of a sum


class Mixture(NamedTuple):
    """The best that the known solutions offer to a query, and the sum that would confirm it."""

    mix: float
    value: float = math.inf  # if none of them is within the limits
    parts: tuple[tuple[float, Point], ...] = ()


class NodeFront:
    def __init__(self, levels: list[Pair], points: list[Point]) -> None:
        self.levels = levels  # mixes and their bounds, by rising mix
        self.points = points  # the vertices of a convex line, by rising first value
        self.solved: list[float] = []  # mixes

    def add(self, mix: float, bound: float, point: Point) -> None:
        self.solved.append(mix)
        # The least weighted sum is a concave function of the mix.
        levels: list[Pair] = []
        for level in sorted({*self.levels, (mix, bound)}):
            if levels and levels[-1][0] == level[0]:
                levels.pop()
            while len(levels) > 1 and _turn(levels[-2], levels[-1], level) >= 0:
                levels.pop()
            levels.append(level)
        self.levels = levels
        least = min(((1 - mix) * p.first + mix * p.second for p in self.points), default=math.inf)
        own = (1 - mix) * point.first, mix * point.second
        if sum(own) < least - _NOISE * (abs(own[0]) + abs(own[1])):
            self.points = _lower_hull([*self.points, point])

    def bound(self, weights: Pair, limits: Pair, slack: Pair) -> float:
        """The best Lagrangian bound: each limit is priced by what a mix adds to its weight."""
        (w1, w2), (u1, u2), levels = weights, limits, self.levels
        own, best = w2 / (w1 + w2), -math.inf
        place = bisect_left(levels, (own, -math.inf))
        if place < len(levels) and levels[place][0] == own:
            best = (w1 + w2) * levels[place][1]
        elif 0 < place < len(levels):
            (m0, g0), (m1, g1) = levels[place - 1 : place + 1]
            best = (w1 + w2) * (g0 + (own - m0) / (m1 - m0) * (g1 - g0))
        for mix, level in levels:
            a, b = 1 - mix, mix
            if level > (a and a * (u1 + slack[0])) + (b and b * (u2 + slack[1])):
                return math.inf
            if mix > own and a and u2 < math.inf:
                best = max(best, w1 / a * (level - b * u2 - 1e-14 * abs(level)) + w2 * u2)
            elif mix < own and b and u1 < math.inf:
                best = max(best, w2 / b * (level - a * u1 - 1e-14 * abs(level)) + w1 * u1)
        return best

    def best(self, weights: Pair, limits: Pair, slack: Pair) -> Mixture:
        (w1, w2), points = weights, self.points
        if not points:
            return Mixture(w2 / (w1 + w2))
        values = [(p.first, p.second) for p in points]
        place = min(range(len(points)), key=lambda k: w1 * values[k][0] + w2 * values[k][1])
        over = [k for k in range(2) if values[place][k] > limits[k] + slack[k]]
        if not over:
            value = w1 * values[place][0] + w2 * values[place][1]
            return Mixture(w2 / (w1 + w2), value, ((1.0, points[place]),))
        axis, way = over[0], 2 * over[0] - 1
        while 0 <= place < len(points) and values[place][axis] > limits[axis] + slack[axis]:
            place += way
        if not 0 <= place < len(points):
            return Mixture(float(axis))
        inside, outside = values[place], values[place - way]
        across, up = (abs(inside[k] - outside[k]) for k in range(2))
        share = max((limits[axis] - inside[axis]) / (outside[axis] - inside[axis]), 0.0)
        at = [inside[k] + share * (outside[k] - inside[k]) for k in range(2)]
        if at[1 - axis] > limits[1 - axis] + slack[1 - axis]:
            return Mixture(across / (across + up))
        parts = (1 - share, points[place]), (share, points[place - way])
        return Mixture(across / (across + up), w1 * at[0] + w2 * at[1], parts)


def _turn(a: Pair, b: Pair, c: Pair) -> float:
    """Above 0 for a turn to the left."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _lower_hull(points: list[Point]) -> list[Point]:
    hull: list[Point] = []
    for point in sorted(points, key=lambda p: (p.first, p.second)):
        if hull and point.second >= hull[-1].second:
            continue
        while len(hull) > 1 and _turn(*((p.first, p.second) for p in (*hull[-2:], point))) <= 0:
            hull.pop()
        hull.append(point)
    return hull
