"""Weighted sums: every extreme supported point by dichotomy, or the points for given weights.

Dichotomy (Aneja and Nair, Management Science 25, 1979) weights the objectives so that two known
points tie. Either a better point turns up between them, or their edge bounds all solutions.
"""

import math
from itertools import pairwise

import numpy as np

from pareto.exact.methods.ends import best_of_each, lexicographic_ends
from pareto.exact.methods.result import MethodResult
from pareto.exact.search import Search
from pareto.fronts.dominance import Staircase, hull_corners
from pareto.fronts.solutions import Point, coordinates
from pareto.solvers.base import Query


def dichotomy(search: Search, result: MethodResult, most: float = math.inf) -> None:
    points = result.points = lexicographic_ends(search)
    edges = list(pairwise(points))
    while edges and len(points) < most:
        edges.sort(
            key=lambda edge: (edge[1].first - edge[0].first) * (edge[1].second - edge[0].second)
        )
        batch = edges[: int(min(len(edges), most - len(points), 64))]
        edges = edges[len(batch) :]
        optima = search.optima([tie(search, *edge) for edge in batch])
        for (left, right), point in zip(batch, optima, strict=True):
            if _is_below(search, point, left, right):
                points.append(point)
                edges += [(left, point), (point, right)]
        points.sort(key=lambda point: point.first)
        result.optimal.update(points)
    result.points = [
        points[place] for place in hull_corners(coordinates(points), search.known.noise)
    ]
    result.optimal.update(points)
    result.status = "sampled" if edges else "supported"


def tie(search: Search, left: Point, right: Point) -> Query:
    """The weighted sum under which two points are equally good."""
    weights = np.array([left.second - right.second, right.first - left.first])
    # A power of two keeps whole numbers exact, and the sum at least as fine as either objective.
    scale = 2.0 ** math.floor(math.log2(max(weights.min(), weights.max() / 2**20)))
    first, second = search.axes
    step = first.step * second.step / scale if first.on_grid and second.on_grid else 0.0
    return Query((weights[0] / scale, weights[1] / scale), step=step)


def _is_below(search: Search, point: Point, left: Point, right: Point) -> bool:
    """Whether a point lies between two others, and under their edge by more than noise."""
    if not (left.first < point.first < right.first and left.second > point.second > right.second):
        return False
    return len(hull_corners(coordinates([left, point, right]), search.known.noise)) == 3


def given_weights(
    search: Search, result: MethodResult, pairs: tuple[tuple[float, ...], ...]
) -> None:
    """One point for each pair of weights, which apply to the objectives in the user's units."""
    best_of_each(search)
    search.trust_solver_steps()
    found: Staircase[Point] = Staircase(search.known.found.noise)
    result.points = found.items
    for pair in pairs:
        weights = np.array([pair[axis.index] * axis.unit for axis in search.axes])
        weights /= max(weights[weights > 0].min(), weights.max() / 2**20)
        points = search.optima([Query((weights[0], weights[1]))])
        # The lighter objective may count for nothing, or for less than the solver can see.
        [point] = search.settle(points, int(np.argmin(weights * search.known.steps)))
        found.add(point.first, point.second, point)
        result.optimal.add(point)
    result.status = "supported"
