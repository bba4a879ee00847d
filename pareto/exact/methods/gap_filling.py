"""Adding proven points between given ones, until there are enough or no more.

The points still to find are shared among the gaps in proportion to their scaled lengths. Each gap
is then cut by a limit across its longer side. At first the limited objective keeps a little weight,
so that one solve gives a non-dominated point. That may pass over some points, so what is still
missing afterwards is sought by lexicographic ε-constraints, which also prove a gap empty.
"""

import heapq
import math
from bisect import insort
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from pareto.arrays import Floats
from pareto.exact.sandwich import weights_of
from pareto.exact.search import Search, minimise
from pareto.fronts.solutions import Point, coordinates
from pareto.solvers.base import Query

# In even spacings: how far from its place a point may be, and the shortest gap that is cut.
NEAR_ENOUGH, _WORTH_TAKING = 0.3, 0.5
_TILT = 1 / 16  # of its weight along a gap, for the objective that is limited


@dataclass
class _Gap:
    """The box in which the points between two proven neighbours must lie."""

    left: Point
    right: Point
    low: Floats  # exclusive
    high: Floats  # inclusive
    share: int = 0


def fill_gaps(search: Search, points: list[Point], count: int, spare: Sequence[Point]) -> None:
    """Adds to `points`, which are sorted. The `spare` ones are proven, and cost no solve."""
    steps, ranges = search.known.steps, search.known.ranges()
    while len(points) < count and (well_placed := _well_placed(search, points, count, spare)):
        insort(points, well_placed, key=lambda each: each.first)
    _by_single_solves(search, points, count)
    gaps = [_between(search, *pair) for pair in pairwise(points)]
    while len(points) < count and (gaps := [gap for gap in gaps if (gap.low < gap.high).all()]):
        _share_out(gaps, count - len(points), ranges)
        cut = [gap for gap in gaps if gap.share]
        queries = [_cut(gap, ranges, steps) for gap in cut]
        new: list[list[tuple[_Gap, Point]]] = [[], []]
        for gap, query, point in zip(cut, queries, search.optima(queries), strict=True):
            axis = int(query.weights[0] == 0)
            if (point.first, point.second)[axis] > gap.high[axis] + steps[axis] / 2:
                gap.low[1 - axis] = query.limits[1 - axis]  # that side of the cut is empty
            else:
                new[axis].append((gap, point))
        for axis, found in enumerate(new):
            settled = search.settle([point for _, point in found], 1 - axis)
            for (gap, _), point in zip(found, settled, strict=True):
                gaps = [other for other in gaps if other is not gap]
                gaps += [_between(search, gap.left, point), _between(search, point, gap.right)]
                points.append(point)
                points.sort(key=lambda each: each.first)


def _well_placed(
    search: Search, points: list[Point], count: int, spare: Sequence[Point]
) -> Point | None:
    """One that lies about where a point is missing."""
    gaps, ranges = [_between(search, *pair) for pair in pairwise(points)], search.known.ranges()
    if gaps:
        _share_out(gaps, count - len(points), ranges)
    for gap, point in product(gaps, spare):
        left, own, right = coordinates([gap.left, point, gap.right])
        if (own <= gap.high).all():
            before, after = (np.hypot(*((own - end) / ranges)) for end in (left, right))
            place = (gap.share + 1) * before / (before + after)
            if abs(place - np.clip(round(place), 1, gap.share)) < NEAR_ENOUGH and gap.share:
                return point
    return None


def _by_single_solves(search: Search, points: list[Point], count: int) -> None:
    ranges, steps = search.known.ranges(), search.known.steps
    gaps = [_between(search, *pair) for pair in pairwise(points)]
    while len(points) < count:
        gaps = [
            gap
            for gap in gaps
            if ((gap.high - gap.low) / ranges).min() > 0
            and _length(gap, ranges) * count > _WORTH_TAKING
        ]
        if not gaps:
            return
        _share_out(gaps, count - len(points), ranges)
        cut = [gap for gap in gaps if gap.share]
        queries = [_tilted(search, gap, ranges) for gap in cut]
        for gap, query, point in zip(cut, queries, search.optima(queries), strict=True):
            axis, values = int(query.limits[0] == math.inf), coordinates([point])[0]
            rest = gap
            if (values < coordinates([gap.right, gap.left]).diagonal() - steps / 2).all():
                insort(points, point, key=lambda each: each.first)
                halves = [_between(search, gap.left, point), _between(search, point, gap.right)]
                gaps, rest = [each for each in gaps if each is not gap] + halves, halves[1 - axis]
            rest.low[axis] = query.limits[axis] + steps[axis]  # up to there, little can be left


def _length(gap: _Gap, ranges: Floats) -> float:
    return float(np.hypot(*((gap.high - gap.low) / ranges)))


def _tilted(search: Search, gap: _Gap, ranges: Floats) -> Query:
    sides, limits = gap.high - gap.low, [math.inf, math.inf]
    axis = int(np.argmax(sides / ranges))
    above = (gap.share + 1) // 2 / (gap.share + 1)
    limits[axis] = search.axes[axis].at_most(gap.high[axis] - above * sides[axis])
    chord = (gap.right.first - gap.left.first) / (gap.left.second - gap.right.second)
    weights = weights_of(chord * (_TILT if axis else 1 / _TILT), is_fine=True)
    return Query(weights, (limits[0], limits[1]))


def _between(search: Search, left: Point, right: Point) -> _Gap:
    known = search.known
    high = np.array([right.first, left.second]) - known.steps
    low = np.array([left.first, right.second])
    if known.empty.holds(*high):
        return _Gap(left, right, high.copy(), high)
    return _Gap(left, right, low, high)


def _share_out(gaps: list[_Gap], count: int, ranges: Floats) -> None:
    """Give each next point to the gap whose pieces would otherwise be longest."""
    wholes = (np.ptp(coordinates([gap.left, gap.right]), axis=0) / ranges for gap in gaps)
    lengths = [
        min(float(np.hypot(*whole)), 1.5 * _length(gap, ranges))  # off centre will do
        for gap, whole in zip(gaps, wholes, strict=True)
    ]
    queue = [(-length, place) for place, length in enumerate(lengths)]
    heapq.heapify(queue)
    for gap in gaps:
        gap.share = 0
    for _ in range(min(count, 10_000)):
        _, place = heapq.heappop(queue)
        gaps[place].share += 1
        heapq.heappush(queue, (-lengths[place] / (gaps[place].share + 1), place))


def _cut(gap: _Gap, ranges: Floats, steps: Floats) -> Query:
    sides = gap.high - gap.low
    axis = int(np.argmax(sides / ranges))
    limits = [math.inf, math.inf]
    limits[axis] = gap.high[axis]
    # Once part of a gap has proved empty, the rest is searched whole, to find a point or none.
    if (gap.low == (gap.left.first, gap.right.second)).all():
        above = (gap.share + 1) // 2 / (gap.share + 1)
        limits[axis] -= steps[axis] * math.floor(above * sides[axis] / steps[axis])
    return minimise(1 - axis, (limits[0], limits[1]))
