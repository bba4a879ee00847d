"""One kind of vehicle's view of an instance, as arrays.

Between two stops a vehicle has options, such as its speed levels. Each takes some minutes and adds
`base + per_kg * load` to each objective. Waiting adds `per_min` for each minute.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from formulations.instance import Instance, Vehicle
from formulations.plan import Route
from pareto.model import Floats, Ints

SLACK = 1e-7  # minutes or kg; less than the evaluator allows


class Network(NamedTuple):
    """Arrays over [from, to, option], with the fastest option first. Place 0 is the depot."""

    options: Ints  # [from, to]: how many there are; 0 where the leg is impossible
    minutes: Floats  # the service at the start of the leg included
    base: Floats  # [..., objective]; a leg from the depot carries the route's fixed part
    per_kg: Floats
    per_min: Floats
    speed_kmh: Floats
    demand_kg: Floats
    earliest_min: Floats  # raised to the earliest arrival along any path
    latest_min: Floats  # lowered to the last start that still gets home along any path
    capacity_kg: float


def build_network(instance: Instance, vehicle: Vehicle, objectives: Sequence[str]) -> Network:
    size = len(instance.stops)
    km = np.array([[instance.distance(i, j) for j in range(size)] for i in range(size)])[..., None]
    if instance.travel_time_min:
        driving = np.array(instance.travel_time_min)[..., None]
        moves = (km > 0) & (driving > 0)
        speed = np.divide(60 * km, driving, np.full_like(km, vehicle.target_speed_kmh), where=moves)
    else:
        speed = np.array(instance.levels(vehicle)[::-1]) + 0 * km
        driving = 60 * km / speed
    minutes = driving + np.array([stop.service_min for stop in instance.stops])[:, None, None]
    base, per_kg, per_min = _rates(vehicle, objectives, km, speed, minutes)

    demand = np.array([stop.demand_kg for stop in instance.stops])
    earliest, latest = _reachable_windows(instance, minutes[..., 0])
    possible = earliest[:, None, None] + minutes <= latest[None, :, None] + SLACK
    fits = (demand[:, None] + demand <= vehicle.capacity_kg + SLACK) & ~np.eye(size, dtype=bool)
    possible &= fits[..., None]
    # A slower option is worth having only if it saves something. It cannot bring the return
    # forward, so what it seems to save in wages does not count.
    empty = base - minutes[..., None] * per_min
    loads = np.concatenate([empty, empty + per_kg * vehicle.capacity_kg], axis=-1)
    for slower in range(1, speed.shape[2]):
        beaten = (loads[:, :, :slower] <= loads[:, :, slower, None] + 1e-13).all(axis=-1)
        possible[..., slower] &= ~beaten.any(axis=-1)
    order = np.argsort(~possible, axis=2, kind="stable")

    def kept(table: Floats) -> Floats:
        return np.take_along_axis(table, order if table.ndim == 3 else order[..., None], 2)

    return Network(
        options=possible.sum(axis=2),
        minutes=kept(minutes),
        base=kept(base),
        per_kg=kept(per_kg),
        per_min=per_min,
        speed_kmh=kept(speed),
        demand_kg=demand,
        earliest_min=earliest,
        latest_min=latest + SLACK,
        capacity_kg=vehicle.capacity_kg + SLACK,
    )


def _rates(
    vehicle: Vehicle, objectives: Sequence[str], km: Floats, speed: Floats, minutes: Floats
) -> tuple[Floats, Floats, Floats]:
    capacity, zero = vehicle.capacity_kg, np.zeros(speed.shape)
    rate = np.vectorize(vehicle.energy.litres_per_km)
    speeds, places = np.unique(speed, return_inverse=True)
    empty, full = (
        km * rate(speeds, load, capacity)[places.reshape(speed.shape)] for load in (0, capacity)
    )
    departs = zero.copy()
    departs[0] = 1.0
    # Each objective is a sum of departures, kilometres, litres, minutes and deviations.
    prices = np.array(
        [
            {
                "distance": (0, 1, 0, 0, 0),
                "fuel": (0, 0, 1, 0, 0),
                "co2": (0, 0, vehicle.energy.co2_kg_per_l, 0, 0),
                "cost": (
                    vehicle.fixed_cost,
                    vehicle.cost_per_km,
                    vehicle.cost_per_l,
                    vehicle.cost_per_hour / 60,
                    0,
                ),
                "vehicles": (1, 0, 0, 0, 0),
                "duration": (0, 0, 0, 1 / 60, 0),
                "speed_deviation": (0, 0, 0, 0, 1),
            }[name]
            for name in objectives
        ],
        float,
    )
    deviation = np.abs(speed / vehicle.target_speed_kmh - 1) * (km > 0)
    base = np.stack([departs, km + zero, empty, minutes, deviation], axis=-1) @ prices.T
    return base, ((full - empty) / capacity)[..., None] * prices[:, 2], prices[:, 3].copy()


def _reachable_windows(instance: Instance, fastest: Floats) -> tuple[Floats, Floats]:
    """Windows narrowed by the quickest paths, which may lead through other customers."""
    opens = np.array([stop.earliest_min for stop in instance.stops])
    closes = np.array([stop.closes_min for stop in instance.stops])
    earliest, latest = np.full(len(opens), np.inf), np.full(len(opens), -np.inf)
    earliest[0], latest[0] = opens[0], closes[0]
    for _ in opens:
        leaving = np.where(earliest <= closes + SLACK, earliest, np.inf)
        earliest[1:] = np.maximum(opens, (leaving[:, None] + fastest).min(axis=0))[1:]
        arriving = np.where(latest >= opens - SLACK, latest, -np.inf)
        latest[1:] = np.minimum(closes, (arriving - fastest).max(axis=1))[1:]
    return earliest, latest


def as_route(
    instance: Instance, vehicle: Vehicle, network: Network, legs: Sequence[tuple[int, int, int]]
) -> Route:
    """The route that drives these legs, each given by its two stops and its option."""
    speeds = tuple(float(network.speed_kmh[leg]) for leg in legs)
    return Route(
        vehicle=vehicle.name,
        stops=tuple(instance.stops[end].name for _, end, _ in legs[:-1]),
        speeds_kmh=None if instance.travel_time_min else speeds,
    )
