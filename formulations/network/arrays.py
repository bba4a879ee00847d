"""One kind of vehicle's view of an instance, as arrays.

Its sites are its own depot, the customers, the stations and, if it may reload, the depot again.
Stops are the first two kinds. Between two sites it has options: a speed and a tank to draw on. Each
takes some minutes, uses `use + use_per_kg * load` of its tank and adds `base + per_kg * load` to
each objective. An open route ends with a leg to the depot that has no length.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from formulations.model.instance import Instance
from formulations.model.plan import Route
from formulations.model.vehicle import Vehicle
from pareto.arrays import Flags, Floats, Ints

SLACK = 1e-7  # minutes, kg or fuel; less than the evaluator allows

Break = Literal["", "before", "after"]


class Network(NamedTuple):
    options: Ints  # [from, to]: how many there are; 0 where the leg is impossible
    minutes: Floats  # [from, to, option], fastest first; with the fixed time spent at `from`
    base: Floats  # [..., objective]; a leg from the depot carries the route's fixed part
    per_kg: Floats
    per_min: Floats  # [objective], for waiting and charging
    fastest_min: Floats  # between stops, by way of other sites too; infinite where impossible
    demand_kg: Floats  # of each stop
    earliest_min: Floats  # no service starts earlier, along any path
    latest_min: Floats  # or later, and still gets home
    capacity_kg: float  # of all trips together


class Supply(NamedTuple):
    """Tanks and stations. A vehicle with one tank has an endless second."""

    tank: Ints  # [from, to, option]
    use: Floats
    use_per_kg: Floats
    size: Floats  # of each tank
    refills: Flags  # [site, tank]
    charge_min: float  # for each unit put into the first tank
    partly: bool  # whether a stop may put in less than there is room for
    in_a_row: int
    stations: int


class Timing(NamedTuple):
    """The stops' windows, and what it costs to miss them. Hard ones cost nothing: they are kept."""

    opens: Floats
    closes: Floats  # at the depot: when the route must have ended
    second_opens: Floats  # infinite where there is no second window
    second_closes: Floats
    last_opens: Floats  # after this time, nothing about a stop can make a vehicle wait
    last_closes: Floats
    per_early_min: Floats  # [objective]
    per_late_min: Floats
    is_soft: bool
    waits: bool
    may_leave_late: bool  # just in time for the first customer


class Duties(NamedTuple):
    """The limits on the load and on the driver's day. A limit that does not apply is infinite."""

    is_tracked: bool  # whether any of them needs more of a label than a clock and the tanks
    loads: Floats  # [stop, measure]: the kg delivered, the kg collected, and then further loads
    capacities: Floats  # [measure], for one trip
    backhauls: bool
    reloads: int
    release_min: Floats  # of each stop
    has_releases: bool
    last_loading_min: float
    last_departure_min: float  # a later one is not allowed, or saves no waiting
    is_free: bool  # whether the labels choose the departure
    shift_min: float
    km: Floats  # [from, to]; empty if there is no limit
    most_km: float
    spent_min: Floats  # at each site: the part of a leg's minutes that is not driving
    driving_min: float  # between breaks
    break_min: float


DELIVERED, COLLECTED = range(2)  # the first measures


class Kind(NamedTuple):
    """All that the kernels know of a kind of vehicle."""

    network: Network
    supply: Supply
    timing: Timing
    duties: Duties


class Roads(NamedTuple):
    instance: Instance
    vehicle: Vehicle
    network: Network
    supply: Supply
    timing: Timing
    duties: Duties
    speed_kmh: Floats
    names: Sequence[str]  # of its sites

    @property
    def kind(self) -> Kind:
        return Kind(self.network, self.supply, self.timing, self.duties)

    @property
    def is_plain(self) -> bool:
        """Whether there is no tank to watch, no window to miss and no duty to track."""
        has_tank = bool(np.isfinite(self.supply.size).any())
        return not (self.timing.is_soft or has_tank or self.duties.is_tracked)

    @property
    def is_direct(self) -> bool:
        """Whether there is one way at most from each stop to the next."""
        has_detours = self.duties.reloads or self.supply.refills.any()
        return bool(self.network.options.max() <= 1 and not has_detours)

    @property
    def offered(self) -> Flags:
        """[from, to, option]: those that the leg has."""
        return np.arange(self.network.minutes.shape[2]) < self.network.options[..., None]

    @property
    def capacities(self) -> Floats:
        """[measure], of all trips together."""
        return self.duties.capacities * (1 + self.duties.reloads)

    @property
    def most_routes(self) -> int:
        """That a plan can have of this kind of vehicle."""
        count, customers = self.vehicle.count, len(self.instance.customers)
        return customers if count is None else min(count, customers)

    def route(
        self,
        legs: Sequence[tuple[int, int, int]],
        charges: Sequence[float] = (),
        delay_min: float = 0.0,
        breaks: Sequence[Break] = (),
    ) -> Route:
        """The route that drives these legs, each given by its two sites and its option."""
        vehicle, tanks = self.vehicle, self.vehicle.tanks
        stops = tuple(self.names[end] for _, end, _ in legs[:-1])
        legs = legs if vehicle.returns else legs[:-1]
        if not (vehicle.returns or self.timing.per_early_min.any()):  # a last break gains nothing
            breaks = [*breaks[: len(legs) - 1], ""] if breaks else ()
        speeds = tuple(float(self.speed_kmh[leg]) for leg in legs)
        departure = float(self.timing.opens[0]) + max(delay_min, 0.0)
        return Route(
            vehicle=vehicle.name,
            stops=stops,
            speeds_kmh=None if self.instance.travel_time_min else speeds,
            fuels=tuple(tanks[self.supply.tank[leg]].fuel for leg in legs) if tanks[1:] else None,
            charges_kwh=tuple(charges[: len(legs)]) if self.supply.partly else None,
            departure_min=departure if delay_min or vehicle.leaves_freely else None,
            breaks=tuple(breaks[: len(legs)] or [""] * len(legs)) if vehicle.break_min else None,
        )

    def least_costs(self, weights: Floats) -> tuple[Floats, Floats]:
        """From stop to stop a route pays at least the first table, and the second for each kg that
        it has still to deliver. Both are infinite where there is no way."""
        base, per_kg = (
            self.between_stops(t @ weights) for t in (self.network.base, self.network.per_kg)
        )
        duties = self.duties
        if duties.reloads or duties.loads[:, COLLECTED].any():  # the load is not known
            base = base + np.minimum(per_kg, 0.0) * duties.capacities[DELIVERED]
            per_kg = np.where(np.isinf(per_kg), np.inf, 0.0) if duties.reloads else per_kg.clip(0)
        return base, per_kg

    def between_stops(self, table: Floats) -> Floats:
        """The least sum of a [from, to, option] table between stops, through other sites too."""
        return shortest_ways(np.where(self.offered, table, np.inf).min(axis=2), self.instance)


def shortest_ways(table: Floats, instance: Instance, sharing: Flags | None = None) -> Floats:
    """Between stops. `sharing` marks the pairs that may follow each other without a reload."""
    stops = len(instance.stops)
    stations = slice(stops, stops + len(instance.stations))
    best, to_station = table, table[:, stations]
    for _ in range(instance.stations_in_a_row if instance.stations else 0):
        onward = np.full_like(table, np.inf)
        for station, row in enumerate(table[stations]):
            np.minimum(onward, to_station[:, station, None] + row, out=onward)
        best, to_station = np.minimum(best, onward), onward[:, stations]
    ways = np.where(True if sharing is None else sharing, best[:stops, :stops], np.inf)
    if len(table) > stations.stop:
        ways[1:, 1:] = np.minimum(ways[1:, 1:], best[1:stops, -1, None] + best[-1, 1:stops])
    return ways
