"""The front of a model with integers, only as well as `--within` asks.

Weighted sums, each solved up to a gap, bound the front from outside. Where the solutions found are
still too far from that bound, one objective is limited there and the other is minimised up to a gap.
With continuous variables, each solution brings the whole front of its slice.
"""

import math
from dataclasses import replace

import numpy as np

from pareto.arrays import Floats, Pair
from pareto.exact.methods.hull import Hull
from pareto.exact.methods.linear_program import within_wishes
from pareto.exact.methods.result import MethodResult
from pareto.exact.methods.slices import Slices
from pareto.exact.search import Search, Solve, minimise
from pareto.fronts.bounds import height_at, shortfall
from pareto.fronts.solutions import coordinates
from pareto.runtime.clock import WITHIN_REACHED, StoppedError
from pareto.solvers.base import Query, Status

# Shares of what is allowed: for a weighted sum's gap, the hull's depth, a limited solve's gap, and
# the chords of a slice.
_SUM_GAP, _DEPTH, _LIMITED_GAP, _CHORD = 0.55, 0.85, 0.9, 0.1
_MARGIN = 0.995  # the scale may still shrink as the ends improve


def approximate(search: Search, result: MethodResult, within: float) -> None:
    """Returns only if the steps are too coarse for that, and the exact method has to go on."""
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
    running: list[Solve] = []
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
        if (allowed < 16 * search.trusted_steps * [not a.on_grid for a in search.axes]).any():
            search.wait_until(lambda: all(solve.status for solve in running))
            return
        while search.has_idle_worker and (
            query := _next(search, bound, places, shares, allowed, running)
        ):
            running.append(search.start(query, len(search.solvers)))
        search.wait_until(lambda: any(solve.status for solve in running))
        for solve in [solve for solve in running if solve.status]:
            running.remove(solve)
            if solve.status is Status.OUT_OF_TIME:
                search.budget.ran_out(solve.query.limits)
            elif solve.status is Status.OPTIMAL and not solve.point:
                search.mistrust()


def _next(
    search: Search,
    bound: Floats,
    places: Floats,
    shares: Floats,
    allowed: Floats,
    running: list[Solve],
) -> Query | None:
    """A solve under a limit settles all that is less than the allowance below that limit."""
    best, best_share = None, 1.0
    for place, share in zip(places[shares > 1], shares[shares > 1], strict=True):
        if share <= best_share:
            continue
        limits = (np.array(solve.query.limits) for solve in running)
        if any((np.abs(each - place) < 2 * allowed).any() for each in limits):
            continue
        query = _query_at(search, bound, place, allowed)
        share = 1 + (share - 1) * search.budget.discount(query.limits)
        if share > best_share or best is None:
            best, best_share = query, share
    return best and replace(best, seconds=search.budget.seconds(best.limits))


def _query_at(search: Search, bound: Floats, place: Floats, allowed: Floats) -> Query:
    """The objective that changes less along the bound there is the one to limit."""
    near = np.abs(bound - place) @ (1 / allowed) < 8
    extent = np.ptp(bound[near] if near.sum() > 1 else bound, axis=0) / allowed
    limited = int(extent[1] <= extent[0]) if extent.all() else int(np.argmax(extent))
    limits = [math.inf, math.inf]
    limits[limited] = search.axes[limited].at_most(place[limited] + allowed[limited] / 2)
    line = bound[::-1, ::-1] if limited else bound
    return replace(
        minimise(1 - limited, (limits[0], limits[1])),
        gap=_LIMITED_GAP * allowed[1 - limited],
        floor=float(height_at(line, np.array([min(limits[limited], line[-1, 0])]))[0]),
    )
