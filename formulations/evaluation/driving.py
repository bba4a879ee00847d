"""Driving one route, leg by leg, and noting each rule that it breaks."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from formulations.evaluation.best_timing import best_timetable
from formulations.evaluation.course import SLACK, Course
from formulations.evaluation.timetable import ALWAYS, Call, Timetable
from formulations.model.energy.tank import Tank
from formulations.model.instance import Instance
from formulations.model.objectives import NAMES
from formulations.model.plan import Route
from formulations.model.sites import Station
from formulations.model.vehicle import Vehicle
from pareto.errors import InputError, unknown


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
    driver_break: str = ""  # at the destination: "before" or "after" what is done there


@dataclass(frozen=True)
class Trip:
    """A route as driven: one vehicle's whole day, any reloads included."""

    vehicle: str
    legs: tuple[Leg, ...]
    objectives: dict[str, float]
    broken: tuple[str, ...]
    detour_km: float = 0.0  # beyond the same route with no stop at a station
    sets_out_min: float = 0.0  # paid time runs from here
    ends_min: float = 0.0
    waiting_min: float = 0.0  # for windows and for goods; breaks are not counted
    late: tuple[tuple[str, float], ...] = ()  # customers, and by how many minutes


def drive(instance: Instance, route: Route) -> Trip:
    """Drive it as stated. A free departure and breaks that it does not state are chosen."""
    vehicles = {vehicle.name: vehicle for vehicle in instance.vehicles}
    if route.vehicle not in vehicles:
        raise unknown("vehicle", route.vehicle, vehicles)
    vehicle = vehicles[route.vehicle]
    course = Course(instance, vehicle, route)
    if not (legs := len(course.path) - 1):
        return Trip(vehicle.name, (), dict.fromkeys(NAMES, 0.0), ())

    def per_leg(field: str) -> list[Any]:
        given = getattr(route, field) or [None] * legs
        if len(given) != legs:
            raise InputError(
                f"The route through {', '.join(route.stops)} has {legs} legs, "
                f"{'the return included' if vehicle.returns else 'as it does not return'}, "
                f"but {len(given)} {field.partition('_')[0]}."
            )
        return list(given)

    driver = _Driver(instance, vehicle, course)
    choices = map(per_leg, ("speeds_kmh", "fuels", "charges_kwh"))
    for number, choice in enumerate(zip(*choices, strict=True)):
        driver.drive(number, *choice)
    breaks = per_leg("breaks") if route.breaks else None
    if not vehicle.break_min:
        breaks = [""] * legs
    return driver.trip(best_timetable(instance, vehicle, driver.calls, route.departure_min, breaks))


class _Driver:
    def __init__(self, instance: Instance, vehicle: Vehicle, course: Course) -> None:
        self._instance, self._vehicle, self._course = instance, vehicle, course
        self._tanks = {tank.fuel: tank for tank in vehicle.tanks}
        self._levels = {tank.fuel: tank.size for tank in vehicle.tanks}
        self._speeds = instance.levels(vehicle)
        self._moves: list[tuple[float, float, Tank, float, float, float]] = []
        self._broken: list[str] = []
        self._stations_in_a_row = 0
        self.calls = [self._at_the_depot(0, 0.0)]

    def drive(
        self, number: int, speed: float | None, fuel: str | None, charge: float | None
    ) -> None:
        instance, vehicle, course = self._instance, self._vehicle, self._course
        start, end = course.path[number : number + 2]
        site, load = instance.sites[end], course.loads_kg[number]
        if fuel is not None and fuel not in self._tanks:
            raise unknown(f"fuel for the vehicle {vehicle.name},", fuel, self._tanks)
        tank = self._tanks[fuel] if fuel else vehicle.tanks[0]
        km, speed, minutes = self._road(start, end, speed)
        used = km and km * vehicle.energy.use_per_km(tank.fuel, speed, load, vehicle.capacity_kg)
        left = self._levels[tank.fuel] = self._levels[tank.fuel] - used
        if left < -SLACK <= left + used:
            self._broken.append(
                f"is {-left:.2f} {tank.unit} of {tank.fuel} short before {site.name}"
            )
        refilled = 0.0
        if isinstance(site, Station):
            stay, amounts = self._refill(site, charge)
            call = Call(site.name, "station", minutes, stay, ALWAYS)
            refilled = amounts.get(tank.fuel, 0.0) if tank.size < math.inf else 0.0
        else:
            self._stations_in_a_row = 0
            if charge:
                self._broken.append(f"cannot charge at {site.name}, which is not a station")
            if end == course.home:
                call = self._at_the_depot(number + 1, minutes)
            elif instance.is_customer(end):
                call = Call(site.name, "customer", minutes, site.service_min, site.windows)
            else:
                call = Call(site.name, "depot", minutes, 0.0, ALWAYS)
        self.calls.append(call)
        self._moves.append((km, speed, tank, used, left, refilled))

    def _at_the_depot(self, step: int, drive_min: float) -> Call:
        depot, release = self._course.depot, self._course.releases_min.get(step)
        loading = 0.0 if release is None else self._vehicle.preparation_min
        return Call(depot.name, "depot", drive_min, loading, ((release or 0.0, depot.closes_min),))

    def _road(self, start: int, end: int, wish: float | None) -> tuple[float, float, float]:
        """The km, the speed and the minutes of a leg."""
        instance, km = self._instance, self._instance.distance(start, end)
        if km == math.inf:
            self._broken.append(
                f"drives from {self._ends(start, end)}, where there is no road; "
                "its figures leave that leg out"
            )
            return 0.0, wish or max(self._speeds, default=self._vehicle.target_speed_kmh), 0.0
        if instance.travel_time_min:
            minutes, usual = (
                instance.travel_time_min[start][end] or 0.0,
                self._vehicle.target_speed_kmh,
            )
            speed = (60 * km / minutes if minutes else usual) if km else wish or usual
            allowed = wish is None or abs(wish - speed) < 0.051
        else:
            speed = wish or self._speeds[-1]
            minutes, allowed = 60 * km / speed, speed in self._speeds
        if not allowed:
            self._broken.append(f"may not drive {wish:g} km/h from {self._ends(start, end)}")
        return km, speed, minutes

    def _ends(self, start: int, end: int) -> str:
        return " to ".join(self._instance.sites[place].name for place in (start, end))

    def _refill(self, station: Station, charge: float | None) -> tuple[float, dict[str, float]]:
        """Returns the minutes spent, and the amount of each fuel."""
        tanks = [tank for tank in self._vehicle.tanks if tank.fuel in station.fuels]
        if not tanks:
            self._broken.append(f"stops at {station.name}, which has none of its fuels")
        self._stations_in_a_row += 1
        if self._stations_in_a_row == self._instance.stations_in_a_row + 1:
            self._broken.append(f"stops at {self._stations_in_a_row} stations in a row")
        minutes, amounts = station.refill_min, {}
        for tank in tanks:
            amount = room = tank.size - self._levels[tank.fuel]
            if charge is not None and tank.unit == "kWh":
                amount = charge
                if charge > room + SLACK:
                    self._broken.append(f"overfills its battery at {station.name}")
                elif charge < room - SLACK and not self._instance.charges_partly(self._vehicle):
                    self._broken.append(f"must charge fully at {station.name}")
            self._levels[tank.fuel] += amount
            amounts[tank.fuel] = amount
            minutes += tank.refill_min * amount
        return minutes, amounts

    def trip(self, times: Timetable) -> Trip:
        vehicle, calls, target = self._vehicle, self.calls, self._vehicle.target_speed_kmh
        legs = []
        total_km = litres = co2 = energy_cost = carbon = deviation = 0.0
        for number, (km, speed, tank, used, left, refilled) in enumerate(self._moves):
            leg = Leg(
                calls[number].name,
                calls[number + 1].name,
                km,
                speed,
                self._course.loads_kg[number],
                times.departures[number],
                times.arrivals[number + 1],
                times.starts[number + 1],
                tank.fuel,
                used,
                left,
                refilled,
                used * tank.litres,
                used * tank.co2_kg,
                times.breaks[number],
            )
            legs.append(leg)
            total_km += km
            litres += leg.fuel_l
            co2 += leg.co2_kg
            energy_cost += used * tank.cost
            carbon += used * tank.carbon_cost
            deviation += km and abs(speed / target - 1)
        transport = vehicle.fixed_cost + vehicle.cost_per_km * total_km + energy_cost
        transport += vehicle.cost_per_hour * times.hours
        objectives = {
            "distance": total_km / self._instance.km_per_unit,
            "fuel": litres,
            "co2": co2,
            "cost": transport + carbon,
            "transport": transport,
            "carbon": carbon,
            "service": times.penalty,
            "total": transport + carbon + times.penalty,
            "vehicles": 1.0,
            "duration": times.hours,
            "speed_deviation": deviation,
        }
        broken = [*self._broken, *times.broken, *self._course.broken]
        if vehicle.max_km and total_km > vehicle.max_km + SLACK:
            broken.append(f"drives {total_km:.2f} km, but may drive at most {vehicle.max_km:g} km")
        return Trip(
            vehicle.name,
            tuple(legs),
            objectives,
            tuple(broken),
            self._detour_km(total_km) if self._instance.stations else 0.0,
            times.sets_out,
            times.departures[-1],
            times.waiting_min,
            tuple(times.late),
        )

    def _detour_km(self, km: float) -> float:
        path = self._course.path
        direct = [p for p, call in zip(path, self.calls, strict=True) if call.kind != "station"]
        if len(direct) == len(path):
            return 0.0
        direct_km = math.fsum(self._instance.distance(*leg) for leg in pairwise(direct))
        return km - direct_km if direct_km < math.inf else 0.0
