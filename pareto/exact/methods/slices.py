"""The front of one slice: the LP that is left when a solution's integers are held."""

from collections.abc import Collection, Iterator

import numpy as np

from pareto.arrays import Floats
from pareto.exact.search import NumericalError, Search
from pareto.fronts.envelope import Envelope, Piece
from pareto.fronts.solutions import Point, coordinates
from pareto.solvers.base import Query
from pareto.solvers.checked import accepted
from pareto.solvers.relaxation import Relaxation

_MOST_FAILURES = 50


def edge(left: Point, right: Point) -> Piece:
    """Both ends have the same integers, so all between them is feasible."""
    return Piece.between((left.first, left.second), (right.first, right.second), (left, right))


class Slices:
    def __init__(self, search: Search, envelope: Envelope) -> None:
        self._search, self._envelope = search, envelope
        self._lp = Relaxation(search.model, search.costs)
        self._failures = 0
        self._sliced: set[Point] = set()
        self._is_solved = True  # whether every LP of the last slice gave a solution that holds

    def take_in(self, depth: Floats | None = None, answers: Collection[Point] = ()) -> None:
        """Add the slice of each solution that is better than the envelope.

        With a `depth` on each axis, chords that lie less than that above a slice will do for it,
        and a solution that gains little more is passed over, unless it is one of the `answers`.
        """
        known, envelope = self._search.known, self._envelope
        news = [point for point in known.points if point not in self._sliced]
        for point in [*answers, *news]:
            self._sliced.add(point)
            gain = 0.0 if depth is None or point in answers else 2 * depth
            if envelope.covers(*(coordinates([point])[0] + gain)):
                continue
            for piece in self._edges(point, np.array(envelope.noise) if depth is None else depth):
                if any(known.refutes(end) for end in piece.source):
                    raise NumericalError("it ruled out a solution that an LP then found")
                envelope.add(piece)
            if envelope.covers(*(coordinates([point])[0] + known.noise)):
                continue
            if self._is_solved and depth is None:  # it beats its slice only within tolerances
                known.found.remove(point)
            else:
                envelope.add(edge(point, point))

    def _edges(self, point: Point, depth: Floats) -> Iterator[Piece]:
        """By dichotomy, skipping the stretches that the envelope already covers."""
        self._bounds = self._lp.setting(point.dense(len(self._search.model.lower)))
        self._is_solved = True
        left, right = self._best(np.eye(2)[0]), self._best(np.eye(2)[1])
        if not (left and right):
            return
        across, up = self._envelope.noise
        # An end may be weakly dominated. The vertex that beats it lies below the first chord.
        stretches = [(left, right, np.eye(2))]
        while stretches:
            left, right, tangents = stretches.pop()
            if right.first - left.first <= across or left.second - right.second <= up:
                best = right if right.first - left.first <= across else left
                yield edge(best, best)
                continue
            if self._is_covered(left, right, tangents, depth - (across, up)):
                continue
            piece = edge(left, right)
            weights = np.array(piece.normal)
            middle = self._best(weights) or left
            gain = weights @ (left.first - middle.first, left.second - middle.second)
            if gain > weights @ depth:
                stretches.append((middle, right, np.array([weights, tangents[1]])))
                stretches.append((left, middle, np.array([tangents[0], weights])))
            else:
                yield piece

    def _is_covered(self, left: Point, right: Point, tangents: Floats, depth: Floats) -> bool:
        """Between two optima, a slice lies above the level lines of their weighted sums."""
        (a1, a2), (b1, b2) = tangents.tolist()
        start, end = coordinates([left, right]) + depth
        turn = a1 * b2 - a2 * b1
        along = (b1, b2) @ (start - end) / turn if turn > 0 else np.inf
        apex = start + along * np.array([a2, -a1]) if np.isfinite(along) else (start[0], end[1])
        x, y = np.clip(apex, (start[0], end[1]), (end[0], start[1])).tolist()
        covers = self._envelope.covers_line
        return covers((start[0], start[1]), (x, y)) and covers((x, y), (end[0], end[1]))

    def _best(self, weights: np.ndarray) -> Point | None:
        search = self._search
        search.clock.check()
        query = Query(
            (weights[0], weights[1]), seconds=search.clock.remaining(), steps=self._envelope.noise
        )
        solutions = self._lp.certified(query, self._bounds).solutions
        x = accepted(search.prepared, solutions[0]) if solutions else None
        if x is None:
            search.clock.check()
            self._is_solved, self._failures = False, self._failures + 1
            if self._failures > _MOST_FAILURES:  # lone points would creep along a line for ever
                raise NumericalError("its LP solutions do not hold in the model's own numbers")
            return None
        return search.known.point(x)
