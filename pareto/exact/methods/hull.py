"""Refining the convex hull of a front by weighted sums, wherever a method wants to know more.

The hull of the solutions found lies inside the true hull, and their bounds lie outside it (the
sandwich algorithm of Burkard, Hamacher and Rote, Naval Research Logistics 38, 1991). Only the costs
change from one solve to the next. A warm start costs about as much as the optimum moves, so each
worker takes the work nearest to its last solve.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pareto.arrays import Flags, Floats, Pair
from pareto.exact.methods.ends import best_of_each
from pareto.exact.methods.marching import March, priced
from pareto.exact.sandwich import Edges, Sandwich, weights_of
from pareto.exact.search import NumericalError, Search, Settled, Solve
from pareto.fronts.solutions import Point
from pareto.solvers.base import NO_LIMITS, Query, Status

# The share of its weight that the other objective keeps, to settle an end. With integers that solve
# also has a limit, which makes any share right.
_LP_TILT, _INTEGER_TILT = 2.0**-10, 2.0**-4
_ONE_PASS = 1 / 16  # edges down to this share of the greatest need are taken as they lie
_SLOW_SECONDS = 0.1
_AMPLE = 20  # times as long as the ends took
_WARM_ENTRIES = 5000  # non-zeros, beyond which an LP gains much from a good basis


class Wishes(NamedTuple):
    """For each edge: how much a solve is needed, and how far along it from either end."""

    needs: Floats
    from_left: Floats
    from_right: Floats

    @staticmethod
    def halving(needs: Floats) -> "Wishes":
        return Wishes(needs, np.full(len(needs), 0.5), np.full(len(needs), 0.5))


@dataclass
class _Task:
    solve: Solve
    lane: int
    start: Point | None = None  # for a step along an edge: where it starts, and how long it is
    length: float = 0.0


class Hull:
    def __init__(self, search: Search, gap_of: Callable[[Pair], float] | None = None) -> None:
        """`gap_of` gives the gap that a weighted sum may leave. The ends then stay unsettled."""
        self._search, self._gap_of, self._is_lp = search, gap_of, search.model.is_lp
        self.sandwich = Sandwich(search.costs)
        self._asked: set[float] = set()  # slopes
        self._running: dict[tuple[Point | int, ...], _Task] = {}
        sizes = np.abs(search.costs).sum(axis=1)
        self._guess = float(sizes[0] / sizes[1]) if sizes.all() else 0.0  # at a typical slope
        self._keeps_bases = self._is_lp and search.model.matrix.nnz > _WARM_ENTRIES
        self._march = March(self.sandwich, len(search.solvers), may_limit=self._keeps_bases)
        if self._keeps_bases and self._guess:
            # One objective alone may leave most variables free, and so a basis that leads nowhere.
            slopes = (self._guess * _LP_TILT, self._guess / _LP_TILT)
            fresh = search.solve_all([Query(self._weights(slope)) for slope in slopes])
            self._march.most_seconds = max(solve.seconds for solve in fresh)
        meanwhile = self._meanwhile if self._guess and not (gap_of or self._is_lp) else None
        ends = best_of_each(search, gap_of=gap_of, meanwhile=meanwhile)
        self._follow_steps()
        # With time enough to finish, the order of the work need not suit an early stop.
        self.is_pressed = bool(search.options.gap) or (
            search.clock.remaining() < _AMPLE * search.clock.elapsed()
        )
        for solve in ends:
            self._note(solve.query, solve.bound, solve.point)
        for (w1, w2, *limits), (bound, point) in list(search.settled.items()):
            if point and min(limits) == math.inf and w1 and w2:
                self._note(Query((w1, w2)), bound, point)

    def _follow_steps(self) -> None:
        search = self._search
        if not self._is_lp:
            steps = search.trusted_steps
            is_exact = [
                axis.on_grid and step == axis.step
                for axis, step in zip(search.axes, steps, strict=True)
            ]
            self.sandwich.least_noise = np.where(is_exact, 0.0, steps / 3)

    def _meanwhile(self, solve: Solve, seconds: float) -> None:
        """One end is found and the other is slow: settle the first, with a guess at the slope."""
        side, lane = int(not solve.query.weights[0]), self._search.idle[-1]
        if solve.point and seconds > _SLOW_SECONDS and not self._running:
            self._start((side,), self._settling(side, solve.point, self._guess), lane)

    def _settling(self, side: int, end: Point, slope: float) -> Query:
        """An optimum of one objective may be needlessly bad in the other."""
        tilt = _LP_TILT if self._is_lp else _INTEGER_TILT
        limits = (math.inf, end.second) if side else (end.first, math.inf)
        weights = self._weights(slope / tilt if side else slope * tilt)
        return Query(weights, NO_LIMITS if self._is_lp else limits)

    def _weights(self, slope: float) -> Pair:
        return weights_of(slope, is_fine=not self._is_lp)

    def _note(self, query: Query, bound: float, point: Point | None) -> None:
        if point is None:
            raise NumericalError("its answers do not hold in the model's own numbers")
        sandwich, weights = self.sandwich, query.weights
        if query.limits != NO_LIMITS:
            sandwich.add(point)
            sandwich.proven.add(sandwich.vertices[0 if query.limits[0] < math.inf else -1])
            return
        sandwich.note(weights, bound, point)
        if all(weights):
            self._asked.add(weights[1] / weights[0])
            if not query.gap:
                sandwich.proven.add(best := sandwich.best(weights))
                self._march.slopes[best] = weights[1] / weights[0]

    def solve_for(self, slopes: list[float]) -> None:
        for solve in self._search.solve_all([Query(self._weights(slope)) for slope in slopes]):
            self._note(solve.query, solve.bound, solve.point)

    def is_open(self, edges: Edges) -> Flags:
        is_open = edges.along(edges.noise) > 1
        is_open[is_open] = [slope not in self._asked for slope in edges.slopes[is_open].tolist()]
        return is_open

    def refine(self, wishes: Callable[[Edges], Wishes]) -> None:
        """Solve until nothing is wished for, and neither end can be beaten."""
        search, running = self._search, self._running
        while True:
            for key in [key for key, task in running.items() if task.solve.status]:
                self._finish(running.pop(key))
            edges = self.sandwich.edges()
            wished = wishes(edges)
            for lane in search.idle[::-1]:
                self._start_nearest(edges, wished, lane)
            if not running:
                return
            search.wait_until(lambda: any(task.solve.status for task in running.values()))

    def _finish(self, task: _Task) -> None:
        solve, search = task.solve, self._search
        if task.start:
            self._march.took(solve, task.start, task.length, task.lane)
        if task.start and solve.query.limits != NO_LIMITS:
            if solve.point and solve.prices is not None:
                weights, bound = priced(solve)
                search.note_bound(Query(weights), bound)
                search.settled[*weights, *NO_LIMITS] = Settled(bound, solve.point)
                self._note(Query(weights), bound, solve.point)
        elif solve.status is Status.OUT_OF_TIME:  # only a solve with a gap has a time of its own
            self._asked.add(solve.query.weights[1] / solve.query.weights[0])
        elif solve.point or self._is_lp:
            self._follow_steps()
            self._note(solve.query, solve.bound, solve.point)
        else:
            search.mistrust()

    def _start(self, key: tuple[Point | int, ...], query: Query, lane: int) -> _Task:
        search = self._search
        if self._gap_of and not self._is_lp:
            query = replace(
                query, gap=self._gap_of(query.weights), seconds=search.budget.seconds(key)
            )
        solve = search.start(query, len(search.solvers), tree_first=True, lane=lane)
        return self._running.setdefault(key, _Task(solve, lane))

    def _start_nearest(self, edges: Edges, wished: Wishes, lane: int) -> None:
        vertices, is_open = self.sandwich.vertices, self.is_open(edges)
        needs, (w1, w2) = wished.needs * is_open, self._search.last_weights[lane]
        at = int(np.searchsorted(edges.slopes, w2 / w1 if w1 else math.inf))  # its own vertex
        for side in (1, 0) if 2 * at > len(needs) else (0, 1):
            if self._settle(edges, is_open, side, lane):
                return
        wanted = np.flatnonzero(needs > _ONE_PASS * needs.max(initial=0.0))
        for edge in wanted[np.argsort(np.abs(wanted + 0.5 - at))][
            : len(self._running) + 1
        ].tolist():
            pair, side = tuple(vertices[edge : edge + 2]), int(edge < at)
            settling = {(0,)} if not edge else set()
            settling |= {(1,)} if edge == len(needs) - 1 else set()
            if self._running.keys() & {pair, (*pair, side), *(settling if self._is_lp else ())}:
                continue
            share = (wished.from_right if side else wished.from_left)[edge]
            step = self._march.query(edge, side, share, lane)
            if step and step.limits == NO_LIMITS:
                slope = step.weights[1] / step.weights[0]
                step = None if slope in self._asked else Query(self._weights(slope))
            query = step or Query(self._weights(edges.slopes[edge]))
            query = replace(query, steps=tuple(edges.noise[edge]), near=self._values(pair[side]))
            task = self._start((*pair, side) if step and share < 0.3 else pair, query, lane)
            if step:
                task.start, task.length = pair[side], share * self.sandwich.distance(*pair)
            return

    @staticmethod
    def _values(point: Point) -> Pair:
        return point.first, point.second

    def _settle(self, edges: Edges, is_open: Flags, side: int, lane: int) -> bool:
        """Start the solve that settles one end, if it needs one."""
        end = self.sandwich.vertices[-side]
        if (
            self._gap_of
            or not len(is_open)
            or end in self.sandwich.proven
            or (side,) in self._running
        ):
            return False
        if self._is_lp and not is_open[-side]:
            return False
        query = self._settling(side, end, edges.slopes[-side])
        if self._is_lp and query.weights[1] / query.weights[0] in self._asked:
            query = Query(self._weights(edges.slopes[-side]))
        self._start(
            (side,), replace(query, steps=tuple(edges.noise[-side]), near=self._values(end)), lane
        )
        return True
