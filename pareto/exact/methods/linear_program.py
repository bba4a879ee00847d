"""The front of a linear program, by weighted sums alone.

The front is convex, so the hull of the solutions found lies inside it and the bounds lie outside.
Each solve takes the weights of the edge where the two are furthest apart (the sandwich algorithm of
Burkard, Hamacher and Rote, Naval Research Logistics 38, 1991). Only the costs ever change.
"""

from collections.abc import Callable

import numpy as np

from pareto.arrays import Floats
from pareto.exact.methods.ends import best_of_each
from pareto.exact.methods.result import MethodResult
from pareto.exact.sandwich import Edges, Sandwich, weights_of
from pareto.exact.search import NumericalError, Search, Solve
from pareto.fronts.solutions import Point
from pareto.solvers.base import Query

_TILT = 2.0**-10  # the share of its weight that the other objective keeps, to settle an end
_NEAR_ENOUGH = 0.3  # of the distance between two sampled points

# For each edge, how much a solve there is needed (0 for not at all), and the slope to solve for.
Wishes = Callable[[Edges], tuple[Floats, Floats]]


def linear_program(search: Search, result: MethodResult) -> None:
    options, result.method = search.options, "weighted"
    front = _Refiner(search, result)
    if options.weights:
        _given_weights(search, result, front)
    elif options.points and options.method != "weighted":
        _sample(search, result, front, options.points)
    else:
        _vertices(result, front, options.points)
    result.optimal.update(result.points or ())


class _Refiner:
    def __init__(self, search: Search, result: MethodResult) -> None:
        self._search, self._result = search, result
        self.sandwich = Sandwich(search.costs)
        self._asked: set[float] = set()  # slopes
        best_of_each(search)
        for (w1, w2, *limits), (bound, point) in search.settled.items():
            if point and min(limits) == np.inf:
                self.note((w1, w2), bound, point)
        result.points, result.on_edges = self.sandwich.vertices, True

    def note(self, weights: tuple[float, float], bound: float, point: Point) -> None:
        self.sandwich.note(weights, bound, point)
        self._result.optimal = self.sandwich.proven
        if all(weights):
            self._asked.add(weights[1] / weights[0])

    def is_open(self, edges: Edges) -> np.ndarray:
        is_open = edges.along(edges.noise) > 1
        is_open[is_open] = [slope not in self._asked for slope in edges.slopes[is_open].tolist()]
        return is_open

    def refine(self, wishes: Wishes) -> None:
        """Solve until nothing is wished for, and neither end can be beaten."""
        search, running = self._search, list[Solve]()
        while True:
            edges = self.sandwich.edges()
            needs, slopes = self._with_ends(edges, *wishes(edges))
            busy = [solve.query.weights[1] / solve.query.weights[0] for solve in running]
            for place in np.argsort(-needs)[: 2 * len(search.solvers)]:
                if needs[place] and search.has_idle_worker and slopes[place] not in busy:
                    steps = (edges.noise[place, 0], edges.noise[place, 1])
                    query = Query(weights_of(slopes[place]), steps=steps)
                    running.append(search.start(query, len(search.solvers)))
            if not running:
                return
            search.wait_until(lambda: any(solve.status for solve in running))
            for solve in [solve for solve in running if solve.status]:
                running.remove(solve)
                if not solve.point:
                    raise NumericalError("its answers do not hold in the model's own numbers")
                self.note(solve.query.weights, solve.bound, solve.point)

    def _with_ends(self, edges: Edges, needs: Floats, slopes: Floats) -> tuple[Floats, Floats]:
        """An optimum of one objective may be needlessly bad in the other."""
        is_open, vertices = self.is_open(edges), self.sandwich.vertices
        slopes = np.where([slope in self._asked for slope in slopes.tolist()], edges.slopes, slopes)
        needs = needs * is_open
        for end, tilt in ((0, _TILT), (-1, 1 / _TILT)):
            if len(needs) and is_open[end] and vertices[end] not in self.sandwich.proven:
                tilted = edges.slopes[end] * tilt
                if not needs[end] and tilted not in self._asked:
                    slopes[end] = tilted
                needs[end] = needs[end] or np.inf
        return needs, slopes


def _vertices(result: MethodResult, front: _Refiner, most: int | None) -> None:
    sandwich = front.sandwich

    def wishes(edges: Edges) -> tuple[Floats, Floats]:
        needs = edges.along(np.ptp(sandwich.values, axis=0)) * front.is_open(edges)
        if most:  # each solve may add a vertex
            needs[np.argsort(-needs)[max(most - len(sandwich.vertices), 0) :]] = 0.0
        return needs, edges.slopes

    front.refine(wishes)
    is_open = front.is_open(sandwich.edges())
    result.tolerance, result.on_edges = sandwich.tolerance(~is_open), not is_open.any()
    result.status = "sampled" if is_open.any() else "complete"
    if most and len(vertices := sandwich.vertices) > most:
        places = np.linspace(0, len(vertices) - 1, most).round().astype(int)
        result.points, result.on_edges = [vertices[place] for place in places], False
        result.status = "sampled"


def _targets(values: Floats, count: int) -> tuple[np.ndarray, Floats, Floats]:
    """Even places between the ends: their edges, their shares of those, and the edges' lengths.

    A length is in units of the distance between two such places.
    """
    lengths = np.hypot(*(np.diff(values, axis=0) / np.ptp(values, axis=0)).T)
    lengths *= (count - 1) / lengths.sum()
    starts, wanted = np.append(0.0, lengths.cumsum()[:-1]), np.arange(1.0, count - 1)
    places = np.searchsorted(starts, wanted, side="right") - 1
    return places, (wanted - starts[places]) / lengths[places], lengths


def _sample(search: Search, result: MethodResult, front: _Refiner, count: int) -> None:
    """A point lies on an edge that is proven, or else is a vertex near to where it should be."""
    sandwich = front.sandwich

    def wishes(edges: Edges) -> tuple[Floats, Floats]:
        if not len(edges.slopes):
            return edges.depths, edges.slopes
        places, shares, lengths = _targets(sandwich.values, count)
        is_far = np.minimum(shares, 1 - shares) * lengths[places] > _NEAR_ENOUGH
        return lengths * np.isin(np.arange(len(lengths)), places[is_far]), edges.slopes

    front.refine(wishes)
    vertices, is_open = sandwich.vertices, front.is_open(sandwich.edges())
    points, size = [vertices[0]], len(search.model.lower)
    if len(vertices) > 1:
        for place, share, _ in zip(
            *_targets(sandwich.values, count)[:2], range(count), strict=False
        ):
            if is_open[place]:
                points.append(vertices[place + round(share)])
            else:
                start, end = vertices[place].dense(size), vertices[place + 1].dense(size)
                points.append(search.known.point(start + share * (end - start)))
        points.append(vertices[-1])
    result.points, result.on_edges, result.supported = points, False, set(points)
    result.tolerance = sandwich.tolerance(~is_open)
    result.status = "sampled" if len(points) > 1 else "complete"


def _given_weights(search: Search, result: MethodResult, front: _Refiner) -> None:
    pairs = [
        (
            pair[search.axes[0].index] * search.axes[0].unit,
            pair[search.axes[1].index] * search.axes[1].unit,
        )
        for pair in search.options.weights
    ]
    mixed = [Query(weights_of(w2 / w1)) for w1, w2 in pairs if w1 and w2]
    for solve in search.solve_all(mixed):
        if not solve.point:
            raise NumericalError("it found no optimum where one must exist")
        front.note(solve.query.weights, solve.bound, solve.point)
    front.refine(lambda edges: (0 * edges.slopes, edges.slopes))
    sandwich = front.sandwich
    result.points = sorted({sandwich.best(pair) for pair in pairs}, key=lambda point: point.first)
    result.tolerance = sandwich.tolerance(~front.is_open(sandwich.edges()))
    result.on_edges, result.status, result.supported = False, "supported", set(result.points)
