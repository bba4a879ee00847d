"""A given number of proven points, evenly spread along the front, at about one solve each.

Weighted sums come first: they are the easier solves, and show which points are supported. A place
that lies on a proven edge of the hull gets a mixture of that edge's ends, if they have the same
integers. The gaps that are left are filled by solves under a limit.
"""

import math

import numpy as np

from pareto.arrays import Floats, Ints
from pareto.exact.methods.gap_filling import NEAR_ENOUGH, fill_gaps
from pareto.exact.methods.hull import Hull, Wishes
from pareto.exact.methods.linear_program import hull_of
from pareto.exact.methods.result import MethodResult
from pareto.exact.methods.supported_points import find_supported
from pareto.exact.sandwich import Edges
from pareto.exact.search import Search, minimise
from pareto.fronts.dominance import Staircase
from pareto.fronts.solutions import Point

_NEAR_IN_AN_LP = 0.42  # of the distance between two sampled points


def sample(search: Search, result: MethodResult, count: int) -> None:
    is_lp = search.model.is_lp
    hull = hull_of(search, result) if is_lp else Hull(search)
    sandwich = hull.sandwich
    result.optimal = sandwich.proven
    hull.refine(lambda edges: _wishes(search, hull, edges, count))
    if is_lp:
        result.tolerance = sandwich.tolerance(~hull.is_open(sandwich.edges()))
    else:
        search.trust_solver_steps()
    on_hull = _placed(search, hull, count)
    result.optimal.update(on_hull)
    result.points, result.on_edges, result.supported = on_hull, False, set(on_hull)
    if is_lp:
        result.status = "sampled" if len(on_hull) > 1 else "complete"
        return
    found: Staircase[Point] = Staircase(search.known.found.noise)
    for point in on_hull:
        found.add(point.first, point.second, point)
    result.points = points = found.items
    result.optimal.update(points)
    fill_gaps(search, points, count, spare=sandwich.vertices)
    result.optimal.update(points)
    known = search.known
    if len(points) < count:
        _close_zones(search, count)
    if known.is_complete() and len(known.points) <= count:
        result.status, result.points, result.supported = "complete", None, None
    else:
        result.status = "sampled"
        result.supported = find_supported(search, points, {*on_hull, *sandwich.vertices})


def _close_zones(search: Search, count: int) -> None:
    """The front seems to have too few points for the sample. Prove that it has no more."""
    known = search.known
    for _ in range(count):
        corners, is_open = known.zones()
        if not is_open.any() or len(known.points) > count:
            return
        # Half a step inside the zone, which keeps its neighbour out.
        limits = corners[is_open, 1] + known.steps[1] / 2 * (not search.axes[1].on_grid)
        last = [minimise(1)] * bool(is_open[-1])
        others = limits[: len(limits) - len(last)]
        search.solve_all([*(minimise(0, (math.inf, each)) for each in others), *last])


def _targets(values: Floats, count: int) -> tuple[Ints, Floats, Floats]:
    """Even places between the ends: their edges, their shares of those, and the edges' lengths.

    A length is in units of the distance between two such places.
    """
    lengths = np.hypot(*(np.diff(values, axis=0) / np.ptp(values, axis=0)).T)
    lengths *= (count - 1) / lengths.sum()
    starts, wanted = np.append(0.0, lengths.cumsum()[:-1]), np.arange(1.0, count - 1)
    places = np.searchsorted(starts, wanted, side="right") - 1
    return places, (wanted - starts[places]) / lengths[places], lengths


def _wishes(search: Search, hull: Hull, edges: Edges, count: int) -> Wishes:
    if not len(edges.slopes):
        return Wishes.halving(edges.depths)
    places, shares, lengths = _targets(hull.sandwich.values, count)
    near = _NEAR_IN_AN_LP if search.model.is_lp else NEAR_ENOUGH
    is_far = np.minimum(shares, 1 - shares) * lengths[places] > near
    places, shares = places[is_far], shares[is_far]
    is_marching = search.model.is_lp and not hull.is_pressed
    wished = Wishes(np.zeros(len(lengths)), np.ones(len(lengths)), np.ones(len(lengths)))
    wished.needs[places] = 1.0 if is_marching else lengths[places] ** 4
    if not search.model.is_lp:  # there is no warm start to keep near to, so long edges are halved
        return Wishes.halving(wished.needs)
    np.minimum.at(wished.from_left, places, shares)
    np.minimum.at(wished.from_right, places, 1 - shares)
    return wished


def _placed(search: Search, hull: Hull, count: int) -> list[Point]:
    """The points that the hull gives."""
    model, vertices, values = search.model, hull.sandwich.vertices, hull.sandwich.values
    if len(vertices) == 1:
        return [vertices[0]]
    is_open, points = hull.is_open(hull.sandwich.edges()), [vertices[0]]
    places, shares, lengths = _targets(values, count)
    for place, share in zip(places.tolist(), shares.tolist(), strict=True):
        start, end = (each.dense(len(model.lower)) for each in vertices[place : place + 2])
        may_mix = not (model.extras or model.semi.any() or (start != end)[model.integer].any())
        if may_mix and not is_open[place]:
            points.append(search.known.point(start + share * (end - start)))
        elif is_open[place] or min(share, 1 - share) * lengths[place] <= NEAR_ENOUGH:
            points.append(vertices[place + round(share)])
    return [*points, vertices[-1]]
