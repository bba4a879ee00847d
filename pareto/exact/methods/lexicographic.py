"""The lexicographic ε-constraint method: two solves a point, from one end to the other.

It suits models with continuous variables in both objectives, whose front may or may not be a list
of points, and fronts wanted only up to a tolerance. Every point on the way is proven.
"""

import math

from pareto.exact.methods.ends import lexicographic_ends
from pareto.exact.methods.result import MethodResult
from pareto.exact.search import Search, minimise

_CREEPING_STEPS = 3


def walk(search: Search, result: MethodResult) -> bool:
    """Returns False, with the work unfinished, on meeting a continuous stretch of the front."""
    search.harvest = False
    known = search.known
    ends = lexicographic_ends(search)
    point, last = ends[0], ends[-1]
    result.points = list(ends)
    ranges = known.ranges()
    if not search.axes[1].discrete:
        search.widen(1e-7 * ranges)
    coarse = (search.options.tolerance or 0.0) * ranges[1]
    creeping, earliest = 0, point.first
    while (limit := point.second - max(known.steps[1], coarse)) >= last.second:
        found = search.settle(search.optima([minimise(0, (math.inf, limit))]), axis=1)[0]
        if found.first > last.first - known.steps[0] / 2:
            break
        # On a line or curve, each step lands just past the one before.
        short = point.second - found.second < max(3 * known.steps[1], 1e-5 * ranges[1])
        short |= search.model.is_curved and found.first - point.first < known.steps[0]
        short &= coarse < 1e-4 * ranges[1]  # longer steps cover a line soon enough
        creeping = creeping + 1 if short and not search.axes[1].discrete else 0
        if creeping == _CREEPING_STEPS:
            return False
        # A point may replace several in turn, so it must be level with the earliest of them.
        if found.first <= earliest + known.noise[0]:
            result.points.remove(point)
        else:
            earliest = found.first
        result.points.insert(-1, point := found)
    result.optimal.update(result.points)
    search.widen([0.0, coarse])
    result.status = "complete"
    return True
