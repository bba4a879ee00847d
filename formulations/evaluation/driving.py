"""Driving one route, leg by leg, and noting each rule that it breaks."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from formulations.model.energy.tank import Tank
from formulations.model.instance import Instance
from formulations.model.objectives import NAMES
from formulations.model.plan import Route
from formulations.model.sites import Station, Stop
from formulations.model.vehicle import Vehicle
from pareto.errors import InputError, unknown

_SLACK = 1e-5  # minutes, kg or fuel: rounded sums may miss a limit that they exactly meet


@dataclass(frozen=True)
class Leg:
    origin: str
    destination: str
    distance_km: float
    speed_kmh: float
    load_kg: float
    departure_min: float
    arrival_min: float
    start_min: float  # of service, after any wait
    fuel: str
    used: float  # this and the next two are in the fuel's unit
    left: float  # on arrival; infinite where the tank is no limit
    refilled: float  # at the destination
    fuel_l: float  # the liquid fuel among what was used
    co2_kg: float


@dataclass(frozen=True)
class Trip:
    """A route as driven."""

    vehicle: str
    legs: tuple[Leg, ...]
    objectives: dict[str, float]
    broken: tuple[str, ...]
    detour_km: float = 0.0  # beyond the same route with no stop at a station


def drive(instance: Instance, route: Route) -> Trip:
    vehicles = {vehicle.name: vehicle for vehicle in instance.vehicles}
    if route.vehicle not in vehicles:
        raise unknown("vehicle", route.vehicle, vehicles)
    vehicle, path = vehicles[route.vehicle], _path(instance, route)
    if len(path) == 2:
        return Trip(vehicle.name, (), dict.fromkeys(NAMES, 0.0), ())
    driver = _Driver(instance, vehicle, path, route.departure_min)
    choices = (
        _per_leg(route, field, len(path) - 1) for field in ("speeds_kmh", "fuels", "charges_kwh")
    )
    for number, choice in enumerate(zip(*choices, strict=True)):
        driver.drive(number, *choice)
    return driver.trip()


def _path(instance: Instance, route: Route) -> list[int]:
    """The stops' places, from the depot and back, whether or not the route lists the depot."""
    for name in route.stops:
        if name not in instance.places:
            raise unknown("stop", name, instance.places)
    places = [instance.places[name] for name in route.stops]
    places = places[1:] if places[:1] == [0] else places
    return [0, *places] if places[-1:] == [0] else [0, *places, 0]


def _per_leg(route: Route, field: str, legs: int) -> list[Any]:
    given = getattr(route, field) or [None] * legs
    if len(given) != legs:
        raise InputError(
            f"The route through {', '.join(route.stops)} has {legs} legs, "
            f"the return included, but {len(given)} {field.partition('_')[0]}."
        )
    return list(given)


class _Driver:
    def __init__(
        self, instance: Instance, vehicle: Vehicle, path: list[int], departure_min: float | None
    ) -> None:
        self._instance, self._vehicle, self._path = instance, vehicle, path
        self._sets_out = instance.depot.earliest_min if departure_min is None else departure_min
        self._clock = self._sets_out
        self._levels = {tank.fuel: tank.size for tank in vehicle.tanks}
        self._legs: list[Leg] = []
        self._broken: list[str] = []
        self._sums: defaultdict[str, float] = defaultdict(float)
        self._stations_in_a_row = 0

    def drive(
        self, number: int, speed: float | None, fuel: str | None, charge: float | None
    ) -> None:
        instance, vehicle = self._instance, self._vehicle
        start, end = self._path[number : number + 2]
        origin, site, km = instance.sites[start], instance.sites[end], instance.distance(start, end)
        tanks = {tank.fuel: tank for tank in vehicle.tanks}
        if fuel is not None and fuel not in tanks:
            raise unknown(f"fuel for the vehicle {vehicle.name},", fuel, tanks)
        tank = tanks[fuel] if fuel else vehicle.tanks[0]
        speed, minutes = self._pace(start, end, speed)
        load = math.fsum(instance.demand_kg(later) for later in self._path[number + 1 :])
        used = km and km * vehicle.energy.use_per_km(tank.fuel, speed, load, vehicle.capacity_kg)
        left = self._levels[tank.fuel] = self._levels[tank.fuel] - used
        if left < -_SLACK <= left + used:
            self._broken.append(
                f"is {-left:.2f} {tank.unit} of {tank.fuel} short before {site.name}"
            )
        departure = self._clock + (0 if number else vehicle.preparation_min)
        arrival = begun = departure + minutes
        refilled = 0.0
        if isinstance(site, Station):
            self._clock = arrival + self._refill(site, charge)
            refilled = self._levels[tank.fuel] - left if tank.size < math.inf else 0.0
        else:
            begun = self._serve(site, arrival, is_depot=end == 0)
            if charge:
                self._broken.append(f"cannot charge at {site.name}, which is not a station")
        litres, co2 = used * tank.litres, used * tank.co2_kg
        deviation = km and abs(speed / vehicle.target_speed_kmh - 1)
        self._add(km=km, fuel=litres, co2=co2, speed_deviation=deviation)
        self._add(fuel_cost=used * tank.cost, carbon=used * tank.carbon_cost)
        self._legs.append(
            Leg(
                origin.name,
                site.name,
                km,
                speed,
                load,
                departure,
                arrival,
                begun,
                tank.fuel,
                used,
                left,
                refilled,
                litres,
                co2,
            )
        )

    def _add(self, **amounts: float) -> None:
        for name, amount in amounts.items():
            self._sums[name] += amount

    def _pace(self, start: int, end: int, wish: float | None) -> tuple[float, float]:
        """The speed and the minutes of a leg."""
        instance, km = self._instance, self._instance.distance(start, end)
        if instance.travel_time_min:
            minutes = instance.travel_time_min[start][end]
            speed = 60 * km / minutes if km else wish or self._vehicle.target_speed_kmh
            allowed = wish is None or abs(wish - speed) < 0.051
        else:
            levels = instance.levels(self._vehicle)
            speed = wish or levels[-1]
            minutes, allowed = 60 * km / speed, speed in levels
        if not allowed:
            ends = " to ".join(instance.sites[place].name for place in (start, end))
            self._broken.append(f"may not drive {wish:g} km/h from {ends}")
        return speed, minutes

    def _serve(self, stop: Stop, arrival: float, is_depot: bool) -> float:
        """Returns the start of service."""
        soft = None if is_depot else self._instance.soft_windows
        early, late = max(stop.earliest_min - arrival, 0), max(arrival - stop.closes_min, 0)
        if soft:
            self._add(service=soft.early_cost_per_min * early + soft.late_cost_per_min * late)
        elif late > _SLACK:
            self._broken.append(
                f"reaches {'the depot' if is_depot else stop.name} at minute {arrival:.2f}, "
                f"after it closes at minute {stop.closes_min:g}"
            )
        begun = arrival if soft and not soft.waiting else arrival + early
        self._clock, self._stations_in_a_row = begun + stop.service_min, 0
        return begun

    def _refill(self, station: Station, charge: float | None) -> float:
        """Returns the minutes spent."""
        tanks: list[Tank] = [tank for tank in self._vehicle.tanks if tank.fuel in station.fuels]
        if not tanks:
            self._broken.append(f"stops at {station.name}, which has none of its fuels")
        self._stations_in_a_row += 1
        if self._stations_in_a_row == self._instance.stations_in_a_row + 1:
            self._broken.append(f"stops at {self._stations_in_a_row} stations in a row")
        minutes = station.refill_min
        for tank in tanks:
            amount = room = tank.size - self._levels[tank.fuel]
            if charge is not None and tank.unit == "kWh":
                amount = charge
                if charge > room + _SLACK:
                    self._broken.append(f"overfills its battery at {station.name}")
                elif charge < room - _SLACK and not self._instance.charges_partly(self._vehicle):
                    self._broken.append(f"must charge fully at {station.name}")
            self._levels[tank.fuel] += amount
            minutes += tank.refill_min * amount
        return minutes

    def trip(self) -> Trip:
        instance, vehicle, legs, sums = self._instance, self._vehicle, self._legs, self._sums
        served = [place for place in self._path if place < len(instance.stops)]
        if 0 in self._path[1:-1]:
            self._broken.append("passes the depot on its way; a vehicle makes one trip")
        if not any(served):
            self._broken.append("serves no customer")
        if legs[0].load_kg > vehicle.capacity_kg + _SLACK:
            self._broken.append(
                f"carries {legs[0].load_kg:g} kg, but holds {vehicle.capacity_kg:g} kg"
            )
        if not self._may_set_out(served[1]):
            self._broken.append(f"may not leave at minute {self._sets_out:g}")
        hours = (self._clock - self._sets_out) / 60
        transport = vehicle.fixed_cost + vehicle.cost_per_km * sums["km"] + sums["fuel_cost"]
        transport += vehicle.cost_per_hour * hours
        totals = {name: float(sums[name]) for name in NAMES} | {
            "distance": sums["km"] / instance.km_per_unit,
            "cost": transport + sums["carbon"],
            "transport": transport,
            "total": transport + sums["carbon"] + sums["service"],
            "vehicles": 1.0,
            "duration": hours,
        }
        direct = sums["km"]
        if len(served) < len(self._path):
            direct = math.fsum(instance.distance(*leg) for leg in pairwise(served))
        return Trip(vehicle.name, tuple(legs), totals, tuple(self._broken), sums["km"] - direct)

    def _may_set_out(self, first: int) -> bool:
        """When the depot opens, or where that is allowed, just in time for the first customer."""
        instance = self._instance
        delay = self._sets_out - instance.depot.earliest_min
        if abs(delay) <= _SLACK:
            return True
        arrival = self._legs[self._path.index(first, 1) - 1].arrival_min
        is_in_time = abs(arrival - instance.stops[first].earliest_min) <= _SLACK
        return delay > 0 and is_in_time and instance.may_leave_late
