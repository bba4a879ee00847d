"""The front of a linear program. It is convex, so its hull is all of it."""

import numpy as np

from pareto.exact.methods.hull import Hull, Wishes
from pareto.exact.methods.result import MethodResult
from pareto.exact.sandwich import Edges
from pareto.exact.search import Search
from pareto.runtime.clock import WITHIN_REACHED, StoppedError


def hull_of(search: Search, result: MethodResult) -> Hull:
    """The result follows the hull, so that a stop at any moment reports it."""
    result.method, hull = "weighted", Hull(search)
    result.points, result.optimal = hull.sandwich.vertices, hull.sandwich.proven
    result.on_edges = True
    return hull


def vertices(search: Search, result: MethodResult, most: int | None) -> None:
    hull = hull_of(search, result)
    sandwich = hull.sandwich

    def wishes(edges: Edges) -> Wishes:
        needs = edges.along(np.ptp(sandwich.values, axis=0)) * hull.is_open(edges)
        if most:  # each solve may add a vertex
            needs[np.argsort(-needs)[max(most - len(sandwich.vertices), 0) :]] = 0.0
        return Wishes.halving(needs)

    hull.refine(wishes)
    is_open, found = hull.is_open(sandwich.edges()), sandwich.vertices
    if most and len(found) > most:
        result.points = [found[k] for k in np.linspace(0, len(found) - 1, most).round().astype(int)]
    result.on_edges = not is_open.any() and result.points is found
    result.tolerance = sandwich.tolerance(~is_open)
    result.status = "complete" if result.on_edges else "sampled"
    result.optimal.update(found)


def within_wishes(search: Search, hull: Hull, edges: Edges, within: float) -> Wishes:
    """An edge's depth falls with the square of its length."""
    depths = edges.along(search.scale(hull.sandwich.values)) / within
    share = 1 / np.maximum(np.ceil(np.sqrt(depths / 2)), 2)
    return Wishes(np.where(depths > 1, depths if hull.is_pressed else 1.0, 0.0), share, share)


def vertices_within(search: Search, result: MethodResult, within: float) -> None:
    hull = hull_of(search, result)
    hull.refine(lambda edges: within_wishes(search, hull, edges, 0.99 * within))
    if hull.is_open(hull.sandwich.edges()).any():
        raise StoppedError(WITHIN_REACHED)
    result.tolerance, result.status = hull.sandwich.tolerance(), "complete"


def vertices_for_weights(search: Search, result: MethodResult) -> None:
    hull, (first, second) = hull_of(search, result), search.axes
    sandwich = hull.sandwich
    pairs = [
        (pair[first.index] * first.unit, pair[second.index] * second.unit)
        for pair in search.options.weights
    ]
    hull.refine(lambda edges: Wishes.halving(0 * edges.slopes))
    hull.solve_for([w2 / w1 for w1, w2 in pairs if w1 and w2])
    result.points = sorted({sandwich.best(pair) for pair in pairs}, key=lambda point: point.first)
    result.tolerance = sandwich.tolerance(~hull.is_open(sandwich.edges()))
    result.on_edges, result.status, result.supported = False, "supported", set(result.points)
    result.optimal.update(result.points)
