"""The ε-constraint method, for models whose second objective takes discrete values.

Minimising the first objective under a limit on the second either finds a new point or proves a
zone empty (Haimes, Lasdon and Wismer, 1971). That is one solve a point: a weakly dominated answer
is simply displaced by the next. Workers walk down different stretches of the front, and the tree
takes every zone that it clears faster than the solver would.
"""

import math
from dataclasses import replace

import numpy as np

from pareto.arrays import Flags, Floats
from pareto.exact.methods.ends import best_of_each
from pareto.exact.methods.result import MethodResult
from pareto.exact.portfolio import WORTH_LOADING_SECONDS
from pareto.exact.search import Search, Solve, minimise
from pareto.solvers.base import Query, Status

_AREA_BEYOND_AN_END = 0.01


def epsilon_constraint(search: Search, result: MethodResult) -> None:
    """Close zones until none is open."""
    if not _leaves_ends_to_the_tree(search):
        best_of_each(search, may_give_up=True)
    if (search.known.steps < search.solver_steps).any():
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
            query = replace(query, seconds=min(query.seconds, search.tree.patience()))
            running.append(search.start(query, len(search.solvers)))
        search.wait()
        for solve in [solve for solve in running if solve.status]:
            running.remove(solve)
            if solve.status is Status.OUT_OF_TIME:
                search.budget.ran_out(_zone_of(search, solve.query.limits[1]))
            elif _led_nowhere(search, solve):
                search.mistrust()
    result.status = "complete"


def _leaves_ends_to_the_tree(search: Search) -> bool:
    """Give the solver a moment for the ends. After that, the zones beyond them are like any other.

    A model that the tree takes is bounded, so one solution shows that it has a front.
    """
    if not search.tree.takes_windows:
        return False
    search.tree.expect_windows()
    queries = [replace(minimise(axis), seconds=WORTH_LOADING_SECONDS) for axis in range(2)]
    solves = search.solve_all(queries, tree_first=False)
    if any(solve.status is Status.OUT_OF_TIME for solve in solves):
        search.tree.load()
        search.wait_until(lambda: search.tree.is_compiling or not search.tree.is_loading)
        if not search.known.points:
            search.solve_all([minimise(0), minimise(1)])
    return bool(search.known.points)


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
    if (known.steps < search.solver_steps).any():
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
    ready = free & (_anchored(search, corners) | search.tree.gave_up(corners))
    if search.options.may_stop:
        return _largest_first(search, corners, free, ready, tops, heights)
    if ready.any() or (free.any() and not limits):
        zone = int(np.where(ready if ready.any() else free, heights, -1).argmax())
        return minimise(0, (math.inf, corners[zone, 1]))
    middle = _middle(search, tops[tallest], heights[tallest])
    if heights[tallest] > 1 / (8 * len(search.solvers)) and middle > bottoms[tallest]:
        return minimise(0, (math.inf, middle))
    return minimise(0, (math.inf, corners[free.argmax(), 1])) if free.any() and not limits else None


def _middle(search: Search, top: float, height: float) -> float:
    """Halfway down a zone, whose height is a share of the front's."""
    step = search.known.steps[1]
    return float(top - step * math.ceil(height * search.known.ranges()[1] / step / 2))


def _largest_first(
    search: Search, corners: Floats, free: Flags, ready: Flags, tops: Floats, heights: Floats
) -> Query | None:
    """For a run that may be stopped: halve the zone with the most area open."""
    if not free.any():
        return None
    known, budget = search.known, search.budget
    widths = np.diff(known.found.first) / known.ranges()[0]
    areas = np.concatenate([[_AREA_BEYOND_AN_END], widths * heights[1:-1], [_AREA_BEYOND_AN_END]])
    # A solve below a settled point is never wasted, so such a zone may be somewhat smaller.
    worth = (
        (areas + 1e-12) * np.where(ready, 4, 1) * [budget.discount(top) for top in corners[:, 1]]
    )
    zone = int(np.where(free, worth, -1).argmax())
    is_tall = heights[zone] > 1 / 16 and heights[zone] * known.ranges()[1] > 3 * known.steps[1]
    query = minimise(
        0, (math.inf, _middle(search, tops[zone], heights[zone]) if is_tall else corners[zone, 1])
    )
    return replace(query, seconds=budget.seconds(corners[zone, 1]))


def _zone_of(search: Search, limit: float) -> float:
    """The second corner of the zone that a limit falls in, which names the zone in the budget."""
    tops = search.known.zones()[0][:, 1]
    return float(tops[tops >= limit][-1])


def _anchored(search: Search, corners: Floats) -> Flags:
    """The zones whose left point is known to be best in its first objective.

    Below any other point, a solve may find a point that a later solve has to find again.
    """
    known = search.known
    reach = known.empty.height(corners[:-1, 0])
    return np.append(True, reach >= np.array(known.found.second))
