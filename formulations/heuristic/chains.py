"""First routes for the customers that can be reached only by way of several others.

The searches put in one customer at a time, and keep each route valid. Where roads are missing or
very slow, no part of such a route may be valid by itself, so they could never build it.
"""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from formulations.heuristic.kernels.garage import Tariff
from formulations.heuristic.router import Router, Routes, Trip
from formulations.network.arrays import SLACK, Network
from pareto.arrays import Flags, Floats, Ints

_HOSTS = 30  # the neighbours beside which a customer is tried
_MOST_SOUGHT = 100  # chains, each of which takes a search of all roads


def chains(router: Router, tariff: Tariff) -> list[Trip]:
    """Valid routes that share no customer and keep to the fleet. Most days need none."""
    fleet = router.fleet
    has_own_trip = np.append(False, np.isfinite(router.round_trips(tariff)).any(axis=(1, 2)))
    doubtful = np.flatnonzero(~has_own_trip & np.isinf(fleet.skips[:, 0]))[1:]
    remote = [place for place in doubtful if not _has_host(router, tariff, place, has_own_trip)]
    earliest = np.min([roads.network.earliest_min for roads in fleet.roads], axis=0)
    is_free, spare = np.ones(len(earliest), bool), [roads.most_routes for roads in fleet.roads]
    found: list[Trip] = []
    # The way to the farthest tends to pass the others.
    for place in sorted(remote, key=lambda place: -earliest[place])[:_MOST_SOUGHT]:
        for kind, roads in enumerate(fleet.roads):
            for stops in _ways(roads.network, is_free, place) if spare[kind] else ():
                trip = (kind, stops.tobytes())
                if np.isfinite(router.price_all(tariff, Routes.of([trip]))[0, kind]).all():
                    found.append(trip)
                    is_free[stops], spare[kind] = False, spare[kind] - 1
                    break
    return found


def _has_host(router: Router, tariff: Tariff, place: int, has_own_trip: Flags) -> bool:
    """Whether a customer can join the round trip of a neighbour."""
    near = router.closeness[place]
    pairs = [
        (0, np.array(pair, np.int64).tobytes())
        for host in near[has_own_trip[near]][:_HOSTS]
        for pair in ((host, place), (place, host))
    ]
    return bool(np.isfinite(router.price_all(tariff, Routes.of(pairs))).any())


def _ways(network: Network, is_free: Flags, place: int) -> list[Ints]:
    """Routes through a free customer: the quickest way there and the quickest back that avoids it,
    and the other way round."""
    if not is_free[place]:
        return []
    is_in_time = network.earliest_min[:, None] + network.fastest_min <= network.latest_min
    # A leg of no length must not be taken for a missing one.
    minutes = np.where(is_in_time, network.fastest_min + SLACK, np.inf)
    ways = []
    for table, step in ((minutes, 1), (minutes.T, -1)):
        if (there := _quickest(table, is_free, place)) is not None:
            is_left = is_free.copy()
            is_left[there] = False
            if (back := _quickest(table.T, is_left, place)) is not None:
                ways.append(np.array([*there[::-1], place, *back][::step], np.int64))
    return ways


def _quickest(minutes: Floats, is_open: Flags, place: int) -> list[int] | None:
    """The customers on the quickest way from the depot to a place, last first."""
    before = dijkstra(np.where(is_open, minutes, np.inf), indices=0, return_predecessors=True)[1]
    stops = []
    while (place := before[place]) > 0:
        stops.append(place)
    return stops if place == 0 else None
