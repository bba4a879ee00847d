"""Pareto local search, which finds the plans that no weighted sum prefers.

It tries every move from each plan that enters the archive, and from those that only just miss it.
"""

from collections import deque
from collections.abc import Sequence

import numpy as np

from formulations.heuristic.kernels.garage import Tariff
from formulations.heuristic.recombination import Pool
from formulations.heuristic.router import Router, Routes, Trip
from formulations.heuristic.variants import Variants
from pareto.arrays import Floats
from pareto.evolution.encoding import Run

_EXPLORED_AT_A_TIME, _MOST_NEIGHBOURS = 8, 20
_NEAR_MISS_CUSTOMERS = 300  # in all the near misses that are explored at a time
_MOST_WITH_LOOSE_BOUNDS = 60  # customers

Values = tuple[float, float]


class Frontier:
    def __init__(self, router: Router, pool: Pool, sizes: Floats, run: Run) -> None:
        self._router, self._pool, self._sizes, self._run = router, pool, sizes, run
        self._variants = Variants(router, run.archive, sizes)
        self._unexplored: list[list[Values]] = []  # the points of each set of routes
        self._near_misses: deque[tuple[list[Trip], Values]] = deque(
            maxlen=_NEAR_MISS_CUSTOMERS // router.customers
        )

    def keep(self, trips: list[Trip], tariff: Tariff) -> None:
        if points := self._variants.keep(trips, tariff):
            self._unexplored.append(points)

    def note_near_miss(self, trips: list[Trip], values: Values) -> None:
        self._near_misses.append((trips, values))

    def explore(self, seconds_to_spare: float) -> None:
        run, archive, left = self._run, self._run.archive, _EXPLORED_AT_A_TIME
        if self._router.fleet.has_loose_bounds:  # each search then takes long
            left = int(self._router.customers <= _MOST_WITH_LOOSE_BOUNDS)
            self._near_misses.clear()
        if len(archive) and not self._unexplored:  # its surroundings may have changed since
            self._unexplored.append([tuple(archive.values[run.random.integers(len(archive))])])
        while self._unexplored and left and run.clock.remaining() > seconds_to_spare:
            points = self._unexplored.pop(int(run.random.integers(len(self._unexplored))))
            point = points[int(run.random.integers(len(points)))]
            if near := archive.surroundings(*point, self._sizes):
                left -= 1
                self._search(near.solution.trips, np.array(point), near.room, near.weights)
        while self._near_misses and run.clock.remaining() > seconds_to_spare:
            trips, values = self._near_misses.pop()
            apart = np.abs(archive.values - values) @ (1 / archive.ranges(self._sizes))
            point = tuple(archive.values[apart.argmin()])
            if near := archive.surroundings(*point, self._sizes):
                room = near.room + float(near.weights @ np.subtract(point, values))
                self._search(trips, np.array(values), room, near.weights)

    def _search(self, trips: Sequence[Trip], values: Floats, room: float, weights: Floats) -> None:
        router, archive, halt = self._router, self._run.archive, self._run.halt
        tariff = router.tariff(weights)
        router.lay_out(tariff, Routes.of(trips))
        if halt[0] or router.violation():
            return
        # At other speeds and stations, the same routes may serve these weights much better.
        if weights @ router.values() < weights @ values:
            room, values = room + float(weights @ (values - router.values())), router.values()
        found = router.neighbours(tariff, values, room, archive.values)
        found.sort(key=lambda each: each[0] @ weights)
        for reached, neighbour in found[:_MOST_NEIGHBOURS]:
            if not (archive.covers(*reached) or halt[0]):
                self._pool.add(neighbour, 0.0)
                self.keep(neighbour, tariff)
