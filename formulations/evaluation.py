"""Driving a plan, leg by leg, in plain Python.

This is the judge of every plan that is reported. It shares the instance and the fuel formulas with
the labelling, and nothing else.
"""

import math
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from formulations.instance import Instance, Vehicle
from formulations.objectives import UNITS
from formulations.plan import Plan, Route
from pareto.errors import InputError, unknown

_SLACK = 1e-6  # minutes or kg: sums of decimals may miss a limit that they exactly meet


@dataclass(frozen=True)
class Leg:
    origin: str
    destination: str
    distance_km: float
    speed_kmh: float
    load_kg: float
    arrival_min: float
    start_min: float  # of service, after any wait
    fuel_l: float
    co2_kg: float


@dataclass(frozen=True)
class Trip:
    """A route as driven."""

    vehicle: str
    legs: tuple[Leg, ...]
    objectives: dict[str, float]
    broken: tuple[str, ...]


@dataclass(frozen=True)
class Evaluation:
    trips: tuple[Trip, ...]
    objectives: dict[str, float]
    broken: tuple[str, ...]  # one sentence for each broken rule; empty if the plan is valid


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    """The schedule, loads, fuel and objectives of any plan, and the rules that it breaks."""
    return judge(instance, [drive(instance, route) for route in plan.routes])


def judge(instance: Instance, trips: list[Trip]) -> Evaluation:
    broken = [
        f"Route {number} (vehicle {trip.vehicle}) {rule}."
        for number, trip in enumerate(trips, 1)
        for rule in trip.broken
    ]
    visits = Counter(leg.destination for trip in trips for leg in trip.legs)
    for customer in instance.customers:
        if (times := visits[customer.name]) != 1:
            fault = f"is served {times} times" if times else "is not served"
            broken.append(f"Customer {customer.name} {fault}.")
    used = Counter(trip.vehicle for trip in trips if trip.legs)
    for vehicle in instance.vehicles:
        routes, count = used[vehicle.name], vehicle.count
        if count is not None and (routes > count or (vehicle.use_all and routes < count)):
            rule = "the fleet has only" if routes > count else "it must use all"
            broken.append(f"The plan uses {routes} of vehicle {vehicle.name}, but {rule} {count}.")
    totals = {name: math.fsum(trip.objectives[name] for trip in trips) for name in UNITS}
    return Evaluation(tuple(trips), totals, tuple(broken))


def drive(instance: Instance, route: Route) -> Trip:
    vehicles = {vehicle.name: vehicle for vehicle in instance.vehicles}
    if route.vehicle not in vehicles:
        raise unknown("vehicle", route.vehicle, vehicles)
    vehicle, path = vehicles[route.vehicle], _path(instance, route)
    if len(path) == 2:
        return Trip(vehicle.name, (), dict.fromkeys(UNITS, 0.0), ())
    broken, legs, deviation = [], [], 0.0
    if 0 in path[1:-1]:
        broken.append("passes the depot on its way; a vehicle makes one trip")
    clock = instance.depot.earliest_min
    chosen = route.speeds_kmh or [None] * (len(path) - 1)
    if len(chosen) != len(path) - 1:
        raise InputError(
            f"The route through {', '.join(route.stops)} has {len(path) - 1} legs, "
            f"the return included, but {len(chosen)} speeds."
        )
    for number, ((start, end), wish) in enumerate(zip(pairwise(path), chosen, strict=True)):
        origin, stop, km = instance.stops[start], instance.stops[end], instance.distance(start, end)
        speed, minutes, allowed = _pace(instance, vehicle, start, end, wish)
        if not allowed:
            broken.append(f"may not drive {wish:g} km/h from {origin.name} to {stop.name}")
        load = math.fsum(instance.stops[later].demand_kg for later in path[number + 1 :])
        arrival = clock + minutes
        begun = max(arrival, stop.earliest_min)
        if arrival > stop.closes_min + _SLACK:
            broken.append(
                f"reaches {stop.name if end else 'the depot'} at minute {arrival:.2f}, "
                f"after it closes at minute {stop.closes_min:g}"
            )
        clock = begun + stop.service_min
        litres = km and km * vehicle.energy.litres_per_km(speed, load, vehicle.capacity_kg)
        deviation += km and abs(speed / vehicle.target_speed_kmh - 1)
        co2 = litres * vehicle.energy.co2_kg_per_l
        legs.append(Leg(origin.name, stop.name, km, speed, load, arrival, begun, litres, co2))
    if legs[0].load_kg > vehicle.capacity_kg + _SLACK:
        broken.append(f"carries {legs[0].load_kg:g} kg, but holds {vehicle.capacity_kg:g} kg")
    totals = _totals(vehicle, legs, (clock - instance.depot.earliest_min) / 60)
    return Trip(vehicle.name, tuple(legs), totals | {"speed_deviation": deviation}, tuple(broken))


def _path(instance: Instance, route: Route) -> list[int]:
    """The stops' places, from the depot and back, whether or not the route lists the depot."""
    for name in route.stops:
        if name not in instance.places:
            raise unknown("stop", name, instance.places)
    places = [instance.places[name] for name in route.stops]
    places = places[1:] if places[:1] == [0] else places
    return [0, *places] if places[-1:] == [0] else [0, *places, 0]


def _pace(
    instance: Instance, vehicle: Vehicle, start: int, end: int, wish: float | None
) -> tuple[float, float, bool]:
    """The speed and the minutes of a leg, and whether the speed in the plan is allowed."""
    km = instance.distance(start, end)
    if instance.travel_time_min:
        minutes = instance.travel_time_min[start][end]
        speed = 60 * km / minutes if minutes else wish or vehicle.target_speed_kmh
        return speed, minutes, wish is None or abs(wish - speed) < 0.051
    levels = instance.levels(vehicle)
    speed = wish or levels[-1]
    return speed, 60 * km / speed, speed in levels


def _totals(vehicle: Vehicle, legs: list[Leg], hours: float) -> dict[str, float]:
    km, litres = math.fsum(leg.distance_km for leg in legs), math.fsum(leg.fuel_l for leg in legs)
    running = vehicle.cost_per_km * km + vehicle.cost_per_l * litres + vehicle.cost_per_hour * hours
    return {
        "distance": km,
        "fuel": litres,
        "co2": math.fsum(leg.co2_kg for leg in legs),
        "cost": vehicle.fixed_cost + running,
        "vehicles": 1.0,
        "duration": hours,
    }
