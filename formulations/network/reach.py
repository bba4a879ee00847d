"""The least that it takes a vehicle to get to each site and home again.

Roads may break the triangle inequality, so each figure follows its own best path through the
sites that the vehicle may pass. No route can then do better.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from formulations.model.instance import Instance
from formulations.model.sites import Station, Stop
from formulations.model.vehicle import Vehicle
from pareto.arrays import Flags, Floats

MARGIN = 1e-5  # as much as the evaluator forgives, so that no valid plan is ruled out


class Legs:
    """The legs from and to some sites, the hubs. Tables are [outward or homeward, hub, site]."""

    def __init__(self, instance: Instance, hubs: Sequence[int]) -> None:
        self.instance, self.hubs = instance, np.array(hubs)
        self.km = self._both_ways(instance.distance)
        self.minutes: Floats | None = None
        if times := instance.travel_time_min:
            minutes = self._both_ways(lambda start, end: times[start][end] or 0.0)
            self.minutes = np.where(np.isinf(self.km), np.inf, minutes)

    def _both_ways(self, measure: Callable[[int, int], float]) -> Floats:
        hubs, places = self.hubs.tolist(), range(len(self.instance.sites))
        outward = np.array([[measure(hub, place) for place in places] for hub in hubs], float)
        if hubs == list(places):
            return np.stack([outward, outward.T])
        return np.stack([outward, [[measure(place, hub) for place in places] for hub in hubs]])


class Reach:
    """Figures are [outward or homeward, site]. An open route needs nothing to get home."""

    def __init__(self, legs: Legs, vehicle: Vehicle) -> None:
        instance = self.instance = legs.instance
        self.vehicle = vehicle
        self.depot, self._legs = instance.depot_of(vehicle), legs
        hubs = [instance.sites[hub] for hub in legs.hubs]
        self._home = legs.hubs == instance.places[self.depot.name]
        self._passes = self._home | [self._may_pass(hub) for hub in hubs]
        self._stations = self._passes & [isinstance(hub, Station) for hub in hubs]
        self._stays = np.array(
            [hub.refill_min if isinstance(hub, Station) else hub.service_min for hub in hubs]
        )
        levels = instance.levels(vehicle)
        self._driving = 60 * legs.km / levels[-1] if legs.minutes is None else legs.minutes

    def _may_pass(self, site: Stop | Station) -> bool:
        instance, vehicle = self.instance, self.vehicle
        if isinstance(site, Station):
            has_fuel = any(tank.fuel in site.fuels for tank in vehicle.tanks)
            return has_fuel and instance.stations_in_a_row > 0
        fits = max(site.demand_kg, site.pickup_kg) <= vehicle.capacity_kg + MARGIN
        is_customer = 0 < instance.places[site.name] < len(instance.stops)
        return is_customer and fits and site.admits(vehicle.name)

    @cached_property
    def km(self) -> Floats:
        return self._least(self._legs.km, self._home)

    @cached_property
    def driving_min(self) -> Floats:
        return self._least(self._driving, self._home)

    @cached_property
    def minutes(self) -> Floats:
        """Of driving, and of service at the sites on the way."""
        return self._least(self._driving + self._stays[:, None], self._home)

    @cached_property
    def longest_leg_min(self) -> Floats:
        return self._least(self._driving, self._home, np.maximum)

    @cached_property
    def tank_share(self) -> Floats:
        """Of all its tanks together, since the last place to refill and until the next."""
        if any(tank.size == math.inf for tank in self.vehicle.tanks):
            return np.zeros_like(self.km)
        shares, filling = self._legs.km / self._range_km(), self._home
        while True:
            least = self._least(shares, filling)
            reached = filling | (self._stations & (least[0, self._legs.hubs] <= 1 + MARGIN))
            if (reached == filling).all():
                return least
            filling = reached

    def _range_km(self) -> Floats | float:
        """At the most frugal load and speed; a leg of fixed duration has its own speed."""
        vehicle, km, minutes = self.vehicle, self._legs.km, self._legs.minutes

        def farthest(speeds: Sequence[float]) -> float:
            full, rate = vehicle.capacity_kg, vehicle.energy.use_per_km
            return sum(
                tank.size
                / min(rate(tank.fuel, v, load, full) for v in speeds for load in (0, full))
                for tank in vehicle.tanks
            )

        if minutes is None:
            return farthest(self.instance.levels(vehicle))
        speeds = np.full_like(km, vehicle.target_speed_kmh)
        np.divide(60 * km, minutes, speeds, where=(minutes > 0) & np.isfinite(km))
        wholes, places = np.unique(np.floor(speeds), return_inverse=True)
        ranges = np.array([farthest((max(whole, MARGIN), whole + 1)) for whole in wholes.tolist()])
        return ranges[places.reshape(km.shape)]

    def _least(self, table: Floats, sources: Flags, join: np.ufunc = np.add) -> Floats:
        """Dijkstra's method, from the sources and towards them."""
        hubs, least = self._legs.hubs, np.zeros((2, table.shape[2]))
        for way in range(1 + self.vehicle.returns):
            least[way] = np.inf
            least[way, hubs[sources]] = 0
            waiting = self._passes.copy()
            while (known := np.where(waiting, least[way, hubs], np.inf)).min() < np.inf:
                hub = known.argmin()
                waiting[hub] = False
                least[way] = np.minimum(least[way], join(known[hub], table[way, hub]))
        return least
