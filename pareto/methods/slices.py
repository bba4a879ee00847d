"""The front of one slice: the LP that is left when a solution's integers are held."""

from collections.abc import Iterator

import numpy as np

from pareto.envelope import Envelope, Piece
from pareto.knowledge import Point
from pareto.search import Search
from pareto.solvers.base import NO_LIMITS, Pair, Status
from pareto.solvers.relaxation import Relaxation


def edge(left: Point, right: Point) -> Piece:
    """Both ends have the same integers, so all between them is feasible."""
    return Piece.between((left.first, left.second), (right.first, right.second), (left, right))


class Slices:
    def __init__(self, search: Search, envelope: Envelope) -> None:
        self._search, self._envelope = search, envelope
        self._lp = Relaxation(search.model, search.costs)

    def edges(self, point: Point) -> Iterator[Piece]:
        """By dichotomy, skipping the stretches that the envelope already covers."""
        self._bounds = self._lp.setting(point.dense(len(self._search.model.lower)))
        left, right = self._end(0), self._end(1)
        if not (left and right):
            return
        across, up = self._envelope.noise
        if right.first - left.first <= across or left.second - right.second <= up:
            best = right if right.first - left.first <= across else left
            yield edge(best, best)
            return
        stretches = [(left, right)]
        while stretches:
            left, right = stretches.pop()
            if self._envelope.covers(left.first, right.second):
                continue
            piece = edge(left, right)
            weights = np.array(piece.normal)
            middle = self._best(weights)
            if middle is None:
                continue
            gain = weights @ (left.first - middle.first, left.second - middle.second)
            if gain > weights @ (across, up) and left.first < middle.first < right.first:
                stretches += [(middle, right), (left, middle)]
            else:
                yield piece

    def _end(self, axis: int) -> Point | None:
        if not (best := self._best(np.eye(2)[axis])):
            return None
        limits = (best.first, np.inf) if axis == 0 else (np.inf, best.second)
        return self._best(np.eye(2)[1 - axis], limits) or best

    def _best(self, weights: np.ndarray, limits: Pair = NO_LIMITS) -> Point | None:
        search = self._search
        search.clock.check()
        answer = self._lp.solve(
            weights @ search.costs, self._bounds, search.clock.remaining(), limits
        )
        if answer.status is not Status.OPTIMAL:
            search.clock.check()
            return None
        x = search.model.rounded(answer.solutions[0])
        x[np.abs(x) < 1e-11] = 0.0  # the simplex method's noise would be listed as a decision
        return search.known.point(x)
