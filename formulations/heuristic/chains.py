"""First routes for the customers that can be reached only by way of several others.

The searches put in one customer at a time, and keep each route valid. Where roads are missing or
very slow, no part of such a route may be valid by itself, so they could never build it.
"""

from itertools import product

import numpy as np
from scipy.sparse.csgraph import dijkstra

from formulations.heuristic.kernels.garage import Tariff
from formulations.heuristic.router import Router, Routes, Trip
from formulations.network.arrays import SLACK, Network
from pareto.arrays import Flags, Floats, Ints

_HOSTS = 30  # the neighbours beside which a customer is tried
_ATTEMPTS = 40
_MOST_SEARCHES, _MOST_LEGS_SEARCHED = 400, 3e7  # for all attempts together


def chains(router: Router, tariff: Tariff) -> list[Trip]:
    """Valid routes that share no customer and keep to the fleet. Most days need none.

    The quickest ways are tried first. They may use up a stop that another chain needs, or cut a
    corner and leave a customer behind, so later attempts distort the minutes at random.
    """
    fleet = router.fleet
    has_own_trip = np.append(False, np.isfinite(router.round_trips(tariff)).any(axis=(1, 2)))
    doubtful = np.flatnonzero(~has_own_trip & np.isinf(fleet.skips[:, 0]))[1:]
    remote = [place for place in doubtful if not _has_host(router, tariff, place, has_own_trip)]
    if not remote:
        return []
    # The way to the farthest tends to pass the others.
    earliest = np.min([roads.network.earliest_min for roads in fleet.roads], axis=0)
    remote.sort(key=lambda place: -earliest[place])
    searches = max(int(min(_MOST_SEARCHES, _MOST_LEGS_SEARCHED / len(earliest) ** 2)), 1)
    tables, random = (
        [_timely_legs(roads.network) for roads in fleet.roads],
        np.random.default_rng(0),
    )
    best, least_left = [], len(doubtful)
    for attempt in range(min(_ATTEMPTS, max(searches // len(remote), 1))):
        distortion = random.lognormal(0.0, 4.0 * (attempt > 0), tables[0].shape)
        found = _laid(router, tariff, [each * distortion for each in tables], remote[:searches])
        if (left := len(np.setdiff1d(doubtful, Routes.of(found).tour))) < least_left:
            best, least_left = found, left
        if not left:
            break
        random.shuffle(remote)
    return best


def _laid(router: Router, tariff: Tariff, tables: list[Floats], places: list[int]) -> list[Trip]:
    """A route to each customer in turn, unless one has passed it. Each kind has a table of legs."""
    is_free = np.ones(router.customers + 1, bool)
    spare, found = [roads.most_routes for roads in router.fleet.roads], []
    for place, (kind, minutes) in product(places, enumerate(tables)):
        for stops in _ways(minutes, is_free, place) if spare[kind] and is_free[place] else ():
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


def _timely_legs(network: Network) -> Floats:
    """The minutes of those that the windows allow. None is 0, which scipy takes for no road."""
    is_in_time = network.earliest_min[:, None] + network.fastest_min <= network.latest_min
    return np.where(is_in_time, network.fastest_min + SLACK, np.inf)


def _ways(minutes: Floats, is_free: Flags, place: int) -> list[Ints]:
    """Routes through a customer: the quickest way there with the quickest back that avoids it,
    and the other way round."""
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
