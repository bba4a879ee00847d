"""Looking for better solutions near the known ones, by small searches that prove nothing.

A tree that starts with the front's own points is several times smaller than one that has to find
them. So keep part of a known solution fixed, and search the rest for all nearby zones at once.
"""

import time

import numpy as np

from pareto.arrays import Floats, Ints
from pareto.fronts.dominance import Staircase
from pareto.fronts.solutions import Point, coordinates
from pareto.solvers.branch_and_bound.explorer import Explorer
from pareto.solvers.branch_and_bound.findings import Findings
from pareto.solvers.branch_and_bound.windows import slope_at

_REACH = 6  # zones on either side of a solution
_NODES = 80
_ADAPTATION = 1.05
_NONZEROS, _ALL = range(2)  # the columns among which some are kept


class Neighbourhoods:
    def __init__(self, explorer: Explorer, costs: Floats, seed: int) -> None:
        self._explorer, self._costs = explorer, costs
        self._draw = np.random.default_rng(seed)
        self._freed = [0.4, 0.4]  # for each kind, a share that follows how hard the searches are

    def search(
        self, points: list[Point], around: Floats, steps: Floats, seconds: float
    ) -> Findings:
        """Solutions that no point dominates, from near those with the first values `around`."""
        started = time.monotonic()
        front: Staircase[Point] = Staircase()
        for point in points:
            front.add(point.first, point.second, point)
        while time.monotonic() - started < seconds and not self._explorer.is_halted:
            place = int(np.searchsorted(front.first, self._draw.choice(around)))
            for x in self._search_near(front, min(place, len(front.items) - 1), steps):
                first, second = (self._costs @ x).tolist()
                front.add(first, second, Point.of(first, second, x))
        old = set(points)
        solutions = [p.dense(self._costs.shape[1]) for p in front.items if p not in old]
        return Findings(solutions, seconds=time.monotonic() - started)

    def _search_near(self, front: Staircase[Point], place: int, steps: Floats) -> list[Floats]:
        size = len(front.items)
        low, high = max(place - _REACH + 1, 0), min(place + _REACH, size) + 1
        ends = [zone for zone in (place, place + 1) if zone in (0, size)]
        if ends and self._draw.random() < 0.5:  # stretch the front
            low = int(self._draw.choice(ends))
            high = low + 1
        corners = np.column_stack([[*front.first, np.inf], [np.inf, *front.second]])[low:high]
        weights = slope_at(coordinates(front.items), low, high)
        kind = int(self._draw.choice([_NONZEROS, _ALL]))
        x = front.items[place].dense(self._costs.shape[1])
        kept = self._kept(x, front.items[max(place - _REACH, 0) : place + _REACH + 1], kind)
        solutions, is_done = self._explorer.search_with_fixed(
            kept, x[kept], corners - steps, weights, steps, _NODES
        )
        factor = _ADAPTATION if is_done else _ADAPTATION**-2
        self._freed[kind] = min(self._freed[kind] * factor, 0.9)
        return solutions

    def _kept(self, x: Floats, nearby: list[Point], kind: int) -> Ints:
        """The columns to fix. Those in which solutions nearby differ are the first to be freed."""
        among = np.arange(len(x)) if kind == _ALL else np.flatnonzero(x)
        others = self._draw.integers(len(nearby), size=3 if kind == _ALL else 1)
        is_shared = np.all([nearby[k].dense(len(x))[among] == x[among] for k in others], axis=0)
        ranks = np.argsort(self._draw.random(len(among)) + 0.5 * is_shared)
        return among[ranks[int(self._freed[kind] * len(among)) + 1 :]]
