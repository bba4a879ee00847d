"""The stretches of an approximate front that lie too far from its bound, and a query for each.

Here both objectives are in units of what `--within` allows, and a *position* along the front is
the first less the second. Each query either finds a better solution, or settles its stretch. A
stretch that is nearly straight gets a weighted sum within its box, and a corner gets a limit.
"""

import math
from bisect import bisect_right
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pareto.arrays import Floats
from pareto.exact.methods.segments import solution_at
from pareto.exact.sandwich import weights_of
from pareto.exact.search import Search, minimise
from pareto.fronts.bounds import shortfall, stepped
from pareto.solvers.base import Query

_THICKEST = 0.4  # how far the solutions of a nearly straight stretch may lie from a line
_NEEDED = 0.97  # how far beyond the front a bound is sought
_GAP = 0.9  # of the room that there is, since a solve may also improve on its start
_SHORTEST, _SHRINK, _SAMPLES = 0.4, 0.7, 33
_NEAR, _STEEPEST = 0.2, 2.0**10


class Stretch(NamedTuple):
    start: float
    end: float


class Stretches:
    def __init__(self, search: Search, allowed: Floats) -> None:
        self._search, self._allowed = search, allowed
        points, joins = search.known.outline()
        places, shares = shortfall(search.known.outer_bound(points), points, joins, allowed)
        self._positions, self._shares = places / allowed @ (1, -1), shares
        self.are_settled = bool((shares <= 1).all())
        # Its even vertices are solutions, and so is all between two that are joined.
        self._line, self._joins = stepped(points, joins, inward=False) / allowed, joins
        self._along = np.maximum.accumulate(self._line @ (1, -1))

    def worst(self, but: list[Stretch]) -> tuple[Stretch, Query] | None:
        positions, is_free = self._positions, self._shares > 1
        for start, end in but:
            is_free &= (positions < start) | (end < positions)
        best: tuple[float, Stretch, Query] | None = None
        left = is_free.copy()
        while left.any():
            place = int(np.where(left, self._shares, 0.0).argmax())
            if best and best[0] >= self._shares[place]:
                break
            stretch, query = self._around(place, is_free)
            need = self._shares[place] * self._search.budget.discount(query.limits)
            best = best if best and best[0] >= need else (need, stretch, query)
            left &= (positions < stretch.start) | (stretch.end < positions)
            left[place] = False
        return best and best[1:]

    def _around(self, place: int, is_free: np.ndarray) -> tuple[Stretch, Query]:
        at, (first, last) = self._positions[place], self._along[[0, -1]]
        if at <= first or at >= last:
            side = int(at > first)
            stretch = Stretch(last, math.inf) if side else Stretch(-math.inf, first)
            return stretch, replace(minimise(side), gap=_GAP * _NEEDED * self._allowed[side])
        others = self._positions[~is_free]
        low = max(others[others < at].max(initial=first), first)
        high = min(others[others > at].min(initial=last), last)
        reach = max(at - low, high - at, _SHORTEST)
        while reach >= _SHORTEST:
            stretch = Stretch(
                max(at - reach, min(low, at - _SHORTEST), first),
                min(at + reach, max(high, at + _SHORTEST), last),
            )
            if query := self._boxed(stretch):
                return stretch, query
            reach *= _SHRINK
        return self._cornered(at)

    def _at(self, positions: Floats) -> Floats:
        return np.column_stack([np.interp(positions, self._along, each) for each in self._line.T])

    def _solutions(self, stretch: Stretch) -> Floats:
        """Those strictly inside a stretch: the points, and places along the lines."""
        own, positions = self._along[::2], np.linspace(*stretch, _SAMPLES)[1:-1]
        before = np.clip(np.searchsorted(own, positions) - 1, 0, len(self._joins) - 1)
        points = self._line[::2][(stretch.start < own) & (own < stretch.end)]
        return np.vstack([points, self._at(positions[self._joins[before]])])

    def _boxed(self, stretch: Stretch) -> Query | None:
        ends, allowed = self._at(np.array(stretch)), self._allowed
        extent = np.ptp(ends, axis=0)
        if not extent.all():
            return None
        normal, corner = extent[::-1] / extent.sum(), ends.max(axis=0) - 1e-3 * extent.clip(max=1)
        if is_level := extent.min() * _STEEPEST <= extent.max():  # one objective alone will do
            normal = np.rint(normal)
        solutions = self._solutions(stretch)
        solutions = solutions[(solutions <= corner).all(axis=1)]
        if not len(solutions):
            return None
        best = solutions[(solutions @ normal).argmin()]
        inner = self._line[(stretch.start < self._along) & (self._along < stretch.end)]
        # A solution just outside the box may have others like it inside.
        near = self._line[(self._line <= corner + _NEAR).all(axis=1)]
        thickness = np.ptp(np.vstack([ends, inner, best]) @ normal)
        thickness = max(thickness, (ends @ normal).max() - (near @ normal).min(initial=np.inf))
        if thickness > _THICKEST:
            return None
        limits = [
            axis.at_most(each)
            for axis, each in zip(self._search.axes, corner * allowed, strict=True)
        ]
        if is_level:
            weights, limits[int(normal[1])] = (normal[0], normal[1]), math.inf
        else:
            weights = weights_of((normal[1] / allowed[1]) / (normal[0] / allowed[0]), is_fine=True)
        return Query(
            weights,
            (limits[0], limits[1]),
            gap=_GAP * (_NEEDED - thickness) * float(allowed @ weights),
            start=self._solution(best * allowed),
        )

    def _cornered(self, at: float) -> tuple[Stretch, Query]:
        """Minimise one objective, with the other limited to just beyond the front at this place."""
        line, along, allowed = self._line, self._along, self._allowed
        before = min(bisect_right(along[::2], at), len(self._joins)) - 1
        is_step = not self._joins[before]
        corner = line[2 * before + 1] if is_step else self._at(np.array([at]))[0]
        pair = line[[2 * before, 2 * before + 2]]
        limited, limits = int(np.ptp(pair, axis=0).argmax()), [math.inf, math.inf]
        beyond = corner - (_NEEDED if is_step else 2 * _NEAR)
        if beyond[limited] < line[:, limited].min():  # no solution would be within it
            limited = 1 - limited
        limit = beyond[limited] * allowed[limited]
        limits[limited] = self._search.axes[limited].at_most(limit)
        query = minimise(1 - limited, (limits[0], limits[1]))
        stretch = Stretch(*along[[2 * before, 2 * before + 2]]) if is_step else Stretch(at, at)
        stretch = Stretch(min(stretch.start, at - _NEEDED), max(stretch.end, at + _NEEDED))
        return stretch, replace(
            query,
            gap=_GAP * _NEEDED * allowed[1 - limited],
            start=self._best_within(limited, beyond[limited] - 1e-6),
        )

    def _best_within(self, axis: int, limit: float) -> Floats | None:
        """Where that limit crosses a line, if it does."""
        values = self._line[::2]
        is_within = values[:, axis] <= limit
        for place in np.flatnonzero((is_within[:-1] != is_within[1:]) & self._joins):
            left, right = values[place : place + 2]
            share = (limit - left[axis]) / (right - left)[axis]
            return self._solution((left + share * (right - left)) * self._allowed)
        return None

    def _solution(self, values: Floats) -> Floats | None:
        """The search itself starts from the points that it knows, but not from lines."""
        if not (lines := self._search.known.lines):
            return None
        position = values @ ((1, -1) / self._allowed)
        piece = lines.pieces[max(bisect_right(self._along[::4], position + 1e-9) - 1, 0)]
        return solution_at(self._search, piece, (values[0], values[1]))
