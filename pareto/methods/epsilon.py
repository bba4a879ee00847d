"""The ε-constraint method, for models whose second objective takes discrete values.

Minimising the first objective under a limit on the second either finds a new point or proves a
zone empty (Haimes, Lasdon and Wismer, 1971). That is one solve a point: a weakly dominated answer
is simply displaced by the next. Workers walk down different stretches of the front, and the tree
takes every zone that it clears faster than the solver would.
"""

import math

import numpy as np

from pareto.methods.ends import best_of_each
from pareto.methods.trace import Trace
from pareto.model import Flags, Floats
from pareto.search import Search, Solve, minimise
from pareto.solvers.base import Query


def epsilon_constraint(search: Search, trace: Trace) -> None:
    """Close zones until none is open."""
    best_of_each(search)
    if any(axis.step < axis.solver_step for axis in search.axes):
        search.tree.load()  # it tells apart what the solver cannot
        search.wait_until(lambda: not search.tree.is_loading)
    running: list[Solve] = []
    while not search.known.is_complete():
        search.clock.check()
        while search.has_idle_worker:
            if search.tree.start_window():
                continue
            if not (query := _next_query(search, running)):
                break
            running.append(search.start(query, len(search.solvers)))
        search.wait()
        for solve in [solve for solve in running if solve.status]:
            running.remove(solve)
            if _led_nowhere(search, solve):
                search.mistrust()
    trace.status = "complete"


def _led_nowhere(search: Search, solve: Solve) -> bool:
    """Whether the zone that a solve aimed at is as open as before."""
    known, limits = search.known, solve.query.limits
    if solve.point:
        return False
    if solve.query.weights[0]:
        below = [p.first for p in known.points if p.second <= limits[1]]
        return not known.empty.holds(min(below, default=math.inf) - known.steps[0], limits[1])
    return True


def _next_query(search: Search, running: list[Solve]) -> Query | None:
    known = search.known
    corners, is_open = known.zones()
    wanted = is_open & search.tree.leaves(corners)
    if not wanted.any():
        return None
    if (known.steps < [axis.solver_step for axis in search.axes]).any():
        search.trust_solver_steps()
        return _next_query(search, running)
    # Each zone is open for second values in (bottom, top]. A solve under way covers those below it.
    tops = corners[:, 1]
    bottoms = np.maximum(known.empty.height(corners[:, 0]), np.append(tops[1:], -np.inf))
    limits = [solve.query.limits[1] for solve in running if not solve.status]
    free = wanted & ~np.isin(tops, limits)
    for limit in limits:
        tops = np.where((bottoms < limit) & (limit <= tops), limit, tops)
    inner = wanted & np.isfinite(tops) & np.isfinite(bottoms)
    heights = np.subtract(tops, bottoms, np.zeros(len(tops)), where=inner) / known.ranges()[1]
    tallest = int(heights.argmax())
    # A run that may be stopped first spreads a few points over the whole front.
    if not (math.isfinite(search.clock.limit) and heights[tallest] > 1 / 8):
        ready = free & (_anchored(search, corners) | search.tree.gave_up(corners))
        if ready.any() or (free.any() and not limits):
            zone = int(np.where(ready if ready.any() else free, heights, -1).argmax())
            return minimise(0, (math.inf, corners[zone, 1]))
    step = known.steps[1]
    middle = tops[tallest] - step * math.ceil(heights[tallest] * known.ranges()[1] / step / 2)
    if heights[tallest] > 1 / (8 * len(search.solvers)) and middle > bottoms[tallest]:
        return minimise(0, (math.inf, middle))
    return minimise(0, (math.inf, corners[free.argmax(), 1])) if free.any() and not limits else None


def _anchored(search: Search, corners: Floats) -> Flags:
    """The zones whose left point is known to be best in its first objective.

    Below any other point, a solve may find a point that a later solve has to find again.
    """
    known = search.known
    reach = known.empty.height(corners[:-1, 0])
    return np.append(True, reach >= np.array(known.found.second))
