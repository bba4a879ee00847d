"""The same routes at other speeds, fuels and stations: from one plan to a front of its own."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from formulations.exact.routes.decoding import decode
from formulations.heuristic.kernels.garage import Tariff
from formulations.heuristic.router import Router, Trip
from formulations.model.plan import Route
from formulations.network.arrays import Roads
from pareto.arrays import Floats
from pareto.evolution.archive import Archive, rounded_weights, thinned

_MOST_WAYS, _MOST_POINTS = 25, 150  # of one route, and from one set of routes
_REMEMBERED = 20_000


class Found(NamedTuple):
    """An entry of the archive."""

    trips: Sequence[Trip]
    codes: Sequence[bytes]  # how each is driven


class Decoder:
    """The plans of a front share most of their routes, so each is decoded once."""

    def __init__(self, fleet: Sequence[Roads]) -> None:
        self._route = cache(lambda kind, code: decode(fleet[kind], code))

    def routes(self, trips: Sequence[Trip], codes: Sequence[bytes]) -> tuple[Route, ...]:
        driven = zip(trips, codes, strict=True)
        return tuple(self._route(kind, code) for (kind, _), code in driven if code)


class Variants:
    def __init__(self, router: Router, archive: Archive, sizes: Floats) -> None:
        self._router, self._archive = router, archive
        self._even = router.tariff(rounded_weights(sizes[0] / sizes[1]))
        self._ends = [router.tariff(rounded_weights(sizes[0] / sizes[1] * r)) for r in (1e-6, 1e6)]
        self._cheapest = lru_cache(_REMEMBERED)(self._cheapest_way)
        self._all = lru_cache(_REMEMBERED // 4)(self._all_ways)
        self._one_way_only = all(roads.is_plain and roads.is_direct for roads in router.fleet.roads)

    def _cheapest_way(self, trip: Trip, first: float, second: float) -> tuple[Floats, list[bytes]]:
        return self._router.ways(self._router.tariff(np.array([first, second])), trip, both=False)

    def _all_ways(self, trip: Trip) -> tuple[Floats, list[bytes]]:
        ways = [self._router.ways(tariff, trip, both=False) for tariff in self._ends]
        if ways[0][1] and ways[1][1] and not np.isclose(ways[0][0], ways[1][0], 1e-9, 0).any():
            ways.append(self._router.ways(self._even, trip, both=True))
        values = np.vstack([values for values, _ in ways])
        codes = [code for _, codes in ways for code in codes]
        kept = thinned(values, _MOST_WAYS)
        return values[kept], [codes[k] for k in kept]

    def keep(self, trips: Sequence[Trip], tariff: Tariff) -> list[tuple[float, float]]:
        """Offer the plan as the tariff would drive it, and in other ways. Returns those kept."""
        archive, before = self._archive, len(self._archive.log)
        weights = (self._even if self._one_way_only else tariff).weights.tolist()
        self._add(trips, [self._cheapest(trip, *weights) for trip in trips])
        if not self._one_way_only:
            self._add(trips, [self._all(trip) for trip in trips])
        return [(first, second) for first, second, _ in archive.log[before:]]

    def _add(self, trips: Sequence[Trip], ways: list[tuple[Floats, list[bytes]]]) -> None:
        if not all(codes for _, codes in ways):
            return
        varied = [place for place, (_, codes) in enumerate(ways) if len(codes) > 1]
        total = np.sum([values[0] * (len(values) == 1) for values, _ in ways], axis=0)[None]
        still = [ways[place][0].min(axis=0) for place in varied]
        choices = np.zeros((1, len(ways)), np.int64)
        for turn, place in enumerate(varied, 1):
            values = ways[place][0]
            total = (total[:, None] + values).reshape(-1, 2)
            hopeful = np.flatnonzero(self._archive.uncovered(total + sum(still[turn:])))
            if not len(hopeful):
                return
            kept = hopeful[thinned(total[hopeful], _MOST_POINTS)]
            total, choices = total[kept], choices[kept // len(values)]
            choices[:, place] = kept % len(values)

        def found(row: int) -> Found:
            pairs = zip(ways, choices[row].tolist(), strict=True)
            return Found(trips, [codes[k] for (_, codes), k in pairs])

        self._archive.add_all(total, found)
