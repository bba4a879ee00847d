"""A convex front between two approximations: the hull of the points found, and the proven cuts.

The least weighted sum f1 + r f2 is a concave function of r. So between two slopes at which it is
bounded, it is at least the straight line between those bounds. An edge's *depth* is how far its own
weighted sum may therefore lie below it.
"""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from pareto.arrays import Floats, Pair
from pareto.fronts.solutions import Point

# Differences below these shares, of an edge's extent and of its solutions' terms, are noise.
_OF_EXTENT, _OF_TERMS = 1e-10, 2e-13


class Edges(NamedTuple):
    """One entry for each pair of neighbouring vertices. Sums are f1 + slope * f2."""

    slopes: Floats
    depths: Floats
    noise: Floats  # [edge, axis]

    def along(self, scale: Floats) -> Floats:
        """Each depth as a multiple of a step that is this long on the two axes."""
        return np.asarray(self.depths / (scale[..., 0] + self.slopes * scale[..., 1]))


class Sandwich:
    def __init__(self, costs: Floats) -> None:
        self._sizes = np.abs(costs)
        self.vertices: list[Point] = []
        self._table = np.zeros((0, 4))  # of each vertex: its values, and the sums of their terms
        self._slopes: list[float] = []
        self._levels: list[float] = []
        self.ideal = np.full(2, -np.inf)
        self.proven: set[Point] = set()  # known to be non-dominated
        self.least_noise = np.zeros(2)

    @property
    def values(self) -> Floats:
        return self._table[:, :2]

    def note(self, weights: Pair, bound: float, point: Point) -> None:
        """Take in a weighted sum's solution and its bound."""
        self.add(point)
        if all(weights):
            place = bisect_left(self._slopes, slope := weights[1] / weights[0])
            self._slopes.insert(place, slope)
            self._levels.insert(place, bound / weights[0])
        elif any(weights):
            axis = int(not weights[0])
            self.ideal[axis] = max(self.ideal[axis], bound / weights[axis])

    def best(self, weights: Pair) -> Point:
        return self.vertices[int(np.argmin(self.values @ weights))]

    def distance(self, start: Point, end: Point) -> float:
        """As a share of the hull's extent."""
        change = np.array([start.first - end.first, start.second - end.second])
        return float(np.hypot(*(change / np.maximum(np.ptp(self.values, axis=0), 1e-100))))

    def edges(self) -> Edges:
        left, right = self._table[:-1], self._table[1:]
        extents = np.abs(right - left)[:, :2]
        slopes = extents[:, 0] / extents[:, 1]
        known, levels = [0.0, *self._slopes], [self.ideal[0], *self._levels]
        least = np.interp(slopes, known, levels)
        steep = slopes > known[-1]
        least[steep] += (slopes[steep] - known[-1]) * self.ideal[1]
        noise = _OF_EXTENT * extents + _OF_TERMS * np.maximum(left, right)[:, 2:] + self.least_noise
        return Edges(slopes, np.maximum(left[:, 0] + slopes * left[:, 1] - least, 0.0), noise)

    def slope_towards(self, edge: int, side: int, share: float) -> float:
        """A guess at the slope whose optimum lies this share of an edge from its left or right end.

        The front is taken to turn evenly, and so to have the edge's own slope halfway along.
        """
        extent = np.abs(self.values[edge + 1] - self.values[edge])
        chord = float(extent[0] / extent[1])
        place = bisect_left(self._slopes, chord)
        if side:
            start = 1 / self._slopes[place] if place < len(self._slopes) else 0.0
            return 1 / (start + 2 * share * (1 / chord - start))
        start = self._slopes[place - 1] if place else 0.0
        return start + 2 * share * (chord - start)

    def tolerance(self, wanted: np.ndarray | None = None) -> Floats:
        """By how much a solution may beat the ends and the wanted edges, or all, on each axis."""
        edges = self.edges()
        scale = np.vstack([edges.noise, _OF_TERMS * self._table[:, 2:]]).max(axis=0)
        depths = edges.along(scale)
        most = (depths if wanted is None else depths[wanted]).max(initial=1.0)
        return np.asarray(np.maximum(most * scale, self.values.min(axis=0) - self.ideal))

    def add(self, point: Point) -> None:
        row = np.array([point.first, point.second, 0.0, 0.0])
        row[2:] = self._sizes[:, point.columns] @ np.abs(point.amounts)
        place = int(np.searchsorted(self._table[:, 0], point.first))
        self._table = np.insert(self._table, place, row, axis=0)
        self.vertices.insert(place, point)
        if self._is_needless(place):
            self._remove(place)
            return
        while place + 1 < len(self.vertices) and self._is_needless(place + 1):
            self._remove(place + 1)
        while place and self._is_needless(place - 1):
            self._remove(place := place - 1)

    def _is_needless(self, place: int) -> bool:
        """Whether its neighbours match it but for noise, alone or mixed."""
        table, own = self._table, self._table[place]
        near = table[max(place - 1, 0) : place + 2]
        # The outermost vertices may be far worse than the front's ends, so they set no scale.
        inner = np.abs(table[1, :2] - table[-2, :2]) if len(table) > 2 else np.zeros(2)
        for other in (place - 1, place + 1):
            if 0 <= other < len(table):
                noise = _OF_EXTENT * inner + 4 * _OF_TERMS * np.maximum(own, table[other])[2:]
                if (table[other, :2] <= own[:2] + noise + self.least_noise).all():
                    return True
        if len(near) < 3 or not (near[0, 1] > own[1] > near[2, 1]):
            return False
        extent = np.abs(near[2, :2] - near[0, :2])
        noise = _OF_EXTENT * extent + _OF_TERMS * near[:, 2:].max(axis=0) + self.least_noise
        return bool(extent[::-1] @ (near[0, :2] - own[:2]) <= extent[::-1] @ noise / 2)

    def _remove(self, place: int) -> None:
        self._table = np.delete(self._table, place, axis=0)
        del self.vertices[place]


def weights_of(slope: float, is_fine: bool = False) -> Pair:
    """Scaled by a power of two, so that their ratio is the slope to the last bit.

    Fine weights are at least about 1, so that a solver resolves the sum as well as each objective.
    """
    exponent = math.frexp(slope)[1]
    scale = 2.0 ** (-max(exponent, 0) + is_fine * min(abs(exponent), 20))
    return scale, float(slope * scale)
