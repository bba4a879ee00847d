"""Which points of a sample some weighted sum reaches.

The sample's own hull cannot tell: a point that was not sampled may undercut it. So weighted sums
are solved around each candidate until one is found that it wins, or it falls off the hull.
"""

from bisect import bisect_left

import numpy as np

from pareto.exact.methods.weighted_sum import tie
from pareto.exact.search import Search
from pareto.fronts.dominance import Staircase, hull_corners, on_hull
from pareto.fronts.solutions import Point, coordinates


def find_supported(search: Search, sample: list[Point], certain: set[Point]) -> set[Point]:
    known: Staircase[Point] = Staircase(search.known.found.noise)
    for point in (*sample, *search.known.points):
        known.add(point.first, point.second, point)
    supported = {sample[0], sample[-1], *certain}
    undecided = [point for point in sample if point not in supported]
    while undecided:
        values = coordinates(known.items)
        candidates = {
            p
            for p, flag in zip(known.items, on_hull(values, search.known.noise), strict=True)
            if flag
        }
        hull = [known.items[place] for place in hull_corners(values, search.known.noise)]
        undecided = [point for point in undecided if point in candidates]
        # The edge that a point lies on, or that ends in it.
        ends = [max(bisect_left(hull, p.first, key=lambda q: q.first), 1) for p in undecided]
        edges = list(dict.fromkeys((hull[end - 1], hull[end]) for end in ends))
        queries = [tie(search, *edge) for edge in edges]
        optima = search.optima(queries)
        news = [known.add(best.first, best.second, best) for best in optima]
        for (left, right), query, best in zip(edges, queries, optima, strict=True):
            gain = np.array([left.first - best.first, left.second - best.second]) @ query.weights
            undercut = gain > search.known.noise @ query.weights + query.step / 2
            if not (undercut and any(news)):
                supported.update(p for p in undecided if left.first <= p.first <= right.first)
        undecided = [point for point in undecided if point not in supported]
    return supported
