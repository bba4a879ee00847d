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
from pareto.arrays import Floats, Ints

MARGIN = 1e-5  # as much as the evaluator forgives, so that no valid plan is ruled out
OUTWARD, HOMEWARD, BOTH_WAYS = range(3)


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
    """Figures are [way, site]. An open route needs nothing to get home."""

    def __init__(self, legs: Legs, vehicle: Vehicle) -> None:
        instance = self.instance = legs.instance
        self.vehicle = vehicle
        self.depot, self._legs = instance.depot_of(vehicle), legs
        hubs = [instance.sites[hub] for hub in legs.hubs]
        is_home = legs.hubs == instance.places[self.depot.name]
        self._passes = is_home | [self._may_pass(hub) for hub in hubs]
        stations = legs.hubs[self._passes & [isinstance(hub, Station) for hub in hubs]]
        self._refills = np.append(legs.hubs[is_home], stations)  # where its tanks may be full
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
        is_customer = instance.is_customer(instance.places[site.name])
        return is_customer and fits and site.admits(vehicle.name)

    @cached_property
    def km(self) -> Floats:
        return self._from_depot(self._legs.km)

    @cached_property
    def driving_min(self) -> Floats:
        return self._from_depot(self._driving)

    @cached_property
    def longest_leg_min(self) -> Floats:
        return self._from_depot(self._driving, np.maximum)

    @cached_property
    def minutes(self) -> Floats:
        """Of driving, of service on the way, and of the stops to refill that its range demands."""
        stretches = self._least(self._driving + self._stays[:, None], self._refills)
        least, tank = self._within_range(stretches), self.vehicle.tanks[0]
        if not tank.refill_min:
            return least
        # All that it uses beyond one full battery must be charged on the way.
        full_min = tank.refill_min * tank.size
        charged = self._within_range(stretches + full_min * self._shares)
        return np.maximum(least, charged - full_min * (1 + MARGIN))

    @cached_property
    def tank_share(self) -> Floats:
        """For each site: of all its tanks together, from the last place to refill to the next."""
        is_reached = np.isfinite(self._to_refills(self._shares))
        return np.asarray(np.where(is_reached[..., None], self._shares, np.inf).min(axis=1).sum(0))

    @cached_property
    def _shares(self) -> Floats:
        """[outward or homeward, place to refill, site]: of its tanks, for the stretch between."""
        km = self._legs.km
        is_endless = any(tank.size == math.inf for tank in self.vehicle.tanks)
        return self._least(
            np.zeros_like(km) if is_endless else km / self._range_km(), self._refills
        )

    def _to_refills(self, stretches: Floats) -> Floats:
        """[outward or homeward, place to refill]: the least sum of stretches, each within range."""
        hops = np.where(self._shares <= 1 + MARGIN, stretches, np.inf)[..., self._refills]
        least = hops[:, 0]
        while ((further := (least[..., None] + hops).min(axis=1)) < least).any():
            least = further
        return least

    def _within_range(self, stretches: Floats) -> Floats:
        """[way, site]: the least sum of stretches, where one filling lasts to the site and on."""
        outward, homeward = self._to_refills(stretches)[..., None] + stretches
        least = np.full((BOTH_WAYS + 1, stretches.shape[2]), np.inf)
        for share, before in zip(self._shares[OUTWARD], outward, strict=True):
            lasts = share + self._shares[HOMEWARD] <= 1 + MARGIN
            after = np.where(lasts, homeward, np.inf).min(axis=0)
            both = before + after
            least = np.minimum(least, np.where(both < np.inf, [before, after, both], np.inf))
        return least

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

    def _from_depot(self, table: Floats, join: np.ufunc = np.add) -> Floats:
        outward, homeward = self._least(table, self._refills[:1], join)[:, 0]
        return np.stack([outward, homeward, join(outward, homeward)])

    def _least(self, table: Floats, sources: Ints, join: np.ufunc = np.add) -> Floats:
        """[outward or homeward, source, site], by Dijkstra's method for all sources at once."""
        hubs, rows = self._legs.hubs, np.arange(len(sources))
        least = np.zeros((2, len(sources), table.shape[2]))
        for way in range(1 + self.vehicle.returns):
            found, waiting = least[way], np.tile(self._passes, (len(sources), 1))
            found[:] = np.inf
            found[rows, sources] = 0
            while (known := np.where(waiting, found[:, hubs], np.inf)).min() < np.inf:
                hub = known.argmin(axis=1)
                waiting[rows, hub] = False
                np.minimum(found, join(known[rows, hub, None], table[way, hub]), out=found)
        return least
