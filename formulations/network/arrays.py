"""One kind of vehicle's view of an instance, as arrays.

Between two sites a vehicle has options: a speed and a tank to draw on. Each takes some minutes,
uses `use + use_per_kg * load` of its tank and adds `base + per_kg * load` to each objective.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from formulations.model.instance import Instance
from formulations.model.plan import Route
from formulations.model.vehicle import Vehicle
from pareto.arrays import Flags, Floats, Ints

SLACK = 1e-7  # minutes, kg or fuel; less than the evaluator allows


class Network(NamedTuple):
    """The sites are the depot, the customers and the stations. Stops are the first two kinds."""

    options: Ints  # [from, to]: how many there are; 0 where the leg is impossible
    minutes: Floats  # [from, to, option], fastest first; with the fixed time spent at `from`
    base: Floats  # [..., objective]; a leg from the depot carries the route's fixed part
    per_kg: Floats
    per_min: Floats  # [objective], for waiting and charging
    fastest_min: Floats  # between stops, by way of stations too; infinite where impossible
    demand_kg: Floats  # of each stop
    earliest_min: Floats  # no service starts earlier, along any path
    latest_min: Floats  # or later, and still gets home
    capacity_kg: float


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


class Timing(NamedTuple):
    """What it costs to miss a stop's window. Hard windows cost nothing: they are kept."""

    opens: Floats
    closes: Floats
    per_early_min: Floats  # [objective]
    per_late_min: Floats
    waits: bool
    may_leave_late: bool


class Roads(NamedTuple):
    instance: Instance
    vehicle: Vehicle
    network: Network
    supply: Supply
    timing: Timing
    speed_kmh: Floats

    @property
    def is_plain(self) -> bool:
        """Whether there is no tank to watch and no window to miss."""
        return self.instance.soft_windows is None and bool(np.isinf(self.supply.size).all())

    def route(
        self,
        legs: Sequence[tuple[int, int, int]],
        charges: Sequence[float] = (),
        delay_min: float = 0.0,
    ) -> Route:
        """The route that drives these legs, each given by its two sites and its option."""
        instance, tanks = self.instance, self.vehicle.tanks
        speeds = tuple(float(self.speed_kmh[leg]) for leg in legs)
        return Route(
            vehicle=self.vehicle.name,
            stops=tuple(instance.sites[end].name for _, end, _ in legs[:-1]),
            speeds_kmh=None if instance.travel_time_min else speeds,
            fuels=tuple(tanks[self.supply.tank[leg]].fuel for leg in legs) if tanks[1:] else None,
            charges_kwh=tuple(charges) if self.supply.partly else None,
            departure_min=instance.depot.earliest_min + delay_min if delay_min else None,
        )

    def between_stops(self, table: Floats) -> Floats:
        """The least sum of a [from, to, option] table from stop to stop, through stations too."""
        offered = np.arange(table.shape[2]) < self.network.options[..., None]
        return through_stations(np.where(offered, table, np.inf).min(axis=2), self.instance)


def through_stations(table: Floats, instance: Instance) -> Floats:
    stops = len(instance.stops)
    best, to_station = table[:stops, :stops], table[:stops, stops:]
    for _ in range(instance.stations_in_a_row if instance.stations else 0):
        onward = (to_station[:, :, None] + table[stops:]).min(axis=1)
        best, to_station = np.minimum(best, onward[:, :stops]), onward[:, stops:]
    return np.ascontiguousarray(best)
