"""The front of a model with integers, only as well as `--within` asks.

Weighted sums, each solved up to a gap, bound the front from outside. Where the solutions found
are still too far from that bound, the region beyond them is searched, again up to a gap. With
continuous variables, each solution brings the whole front of its slice.
"""

import math
from dataclasses import replace

import numpy as np

from pareto.arrays import Flags, Floats, Pair
from pareto.exact.methods.hull import Hull
from pareto.exact.methods.linear_program import within_wishes
from pareto.exact.methods.result import MethodResult
from pareto.exact.methods.slices import Slices
from pareto.exact.sandwich import weights_of
from pareto.exact.search import Search, Solve, minimise
from pareto.fronts.bounds import height_at, shortfall
from pareto.fronts.solutions import coordinates
from pareto.runtime.clock import WITHIN_REACHED, StoppedError
from pareto.solvers.base import Query, Status

# Shares of what is allowed: for a weighted sum's gap, the hull's depth, a limited solve's gap, and
# the chords of a slice.
_SUM_GAP, _DEPTH, _GAP, _CHORD = 0.55, 0.85, 0.85, 0.1
_INSIDE = 0.97  # how far beyond a corner its limit lies
_MOST_REPEATS = 50  # of a query, which only numerical trouble can cause
_MARGIN = 0.995  # the scale may still shrink as the ends improve


def approximate(search: Search, result: MethodResult, within: float) -> None:
    """Returns only if the front is complete, or if the exact method has to take over."""
    known, model = search.known, search.model
    has_lines = not (search.axes[1].discrete or model.extras) and search.options.method == "auto"
    result.method = "segments" if has_lines else "epsilon"

    def gap_of(weights: Pair) -> float:
        sizes = search.scale(coordinates(known.points)) if known.points else np.zeros(2)
        return _SUM_GAP * within * float(sizes @ weights)

    hull = Hull(search, gap_of)
    hull.refine(lambda edges: within_wishes(search, hull, edges, _DEPTH * within))
    search.trust_solver_steps()
    slices = Slices(search, known.draw_lines()) if has_lines else None
    running: dict[Pair, Solve] = {}  # by limits
    asked, repeats = set[Pair](), 0
    while True:
        if slices:
            slices.take_in(_CHORD * within * search.scale(coordinates(known.points)))
        points, joins = known.outline()
        allowed, bound = _MARGIN * within * search.scale(points), known.outer_bound(points)
        places, shares = shortfall(bound, points, joins, allowed)
        if len(points) > 1 and known.lines is None and known.is_complete():
            return
        if (shares <= 1).all():
            raise StoppedError(WITHIN_REACHED)
        if (allowed < 64 * search.trusted_steps * [not axis.on_grid for axis in search.axes]).any():
            search.wait_until(lambda: all(solve.status for solve in running.values()))
            return
        queries = _queries(
            search, bound, points, joins, allowed, places[shares > 1], shares[shares > 1]
        )
        for query in queries:
            if search.has_idle_worker and query.limits not in running:
                query = replace(query, seconds=search.budget.seconds(query.limits))
                running[query.limits] = search.start(query, len(search.solvers))
        search.wait_until(lambda: any(solve.status for solve in running.values()))
        for limits in [limits for limits, solve in running.items() if solve.status]:
            solve = running.pop(limits)
            if solve.status is Status.OUT_OF_TIME:
                search.budget.ran_out(limits)
            elif (repeats := repeats + 1 if limits in asked else repeats) > _MOST_REPEATS:
                return
            asked.add(limits)


def _queries(
    search: Search,
    bound: Floats,
    points: Floats,
    joins: Flags,
    allowed: Floats,
    places: Floats,
    shares: Floats,
) -> list[Query]:
    """One for each stretch between two points that has places too far beyond it, the worst first."""
    across = (1, -1) / allowed
    after = np.searchsorted(points @ across, places @ across)
    found: dict[int, tuple[float, Query]] = {}
    for place, share in sorted(
        zip(after.tolist(), shares.tolist(), strict=True), key=lambda each: -each[1]
    ):
        if place not in found:
            if place in (0, len(points)):
                query = replace(minimise(int(place > 0)), gap=_GAP * allowed[int(place > 0)])
            else:
                query = _between(
                    search, bound, points[place - 1 : place + 1], joins[place - 1], allowed
                )
            found[place] = (share * search.budget.discount(query.limits), query)
    return [query for _, query in sorted(found.values(), key=lambda each: -each[0])]


def _between(search: Search, bound: Floats, pair: Floats, is_line: bool, allowed: Floats) -> Query:
    """It either finds a clearly better solution, or settles the stretch."""
    corner, extent = pair.max(axis=0) - _INSIDE * allowed, np.ptp(pair, axis=0)
    if is_line and extent.all():
        weights = weights_of(extent[0] / extent[1], is_fine=True)
        # The box is widened to hold the line, which then gives the solver a start.
        return Query(weights, tuple(pair.max(axis=0)), gap=_GAP * float(allowed @ weights))
    limited = int(np.argmax(extent / allowed))
    limits, line = [math.inf, math.inf], bound[::-1, ::-1] if limited else bound
    limits[limited] = search.axes[limited].at_most(corner[limited])
    at = np.array([np.clip(limits[limited], line[0, 0], line[-1, 0])])
    return replace(
        minimise(1 - limited, (limits[0], limits[1])),
        gap=_GAP * allowed[1 - limited],
        floor=float(height_at(line, at)[0]) if at[0] < line[-1, 0] else -math.inf,
    )
