"""Building a vehicle's arrays from an instance."""

import math
from collections.abc import Sequence

import numpy as np

from formulations.model.instance import Instance
from formulations.model.vehicle import Vehicle
from formulations.network.arrays import SLACK, Network, Roads, Supply, Timing, through_stations
from pareto.arrays import Floats, Ints


def build_roads(instance: Instance, vehicle: Vehicle, objectives: Sequence[str]) -> Roads:
    stops, tanks, capacity = len(instance.stops), vehicle.tanks, vehicle.capacity_kg
    km, speed, minutes, tank = _options(instance, vehicle)
    use, use_per_kg = _consumption(vehicle, km, speed, tank)
    rates = np.array([_rates(instance, vehicle, name) for name in objectives]).T
    departs, per_km, per_min, per_deviation, per_service, *per_unit = rates
    deviation = np.abs(speed / vehicle.target_speed_kmh - 1) * (km > 0)
    unit_rates = np.array(per_unit)[tank]
    base = (
        km[..., None] * per_km + deviation[..., None] * per_deviation + use[..., None] * unit_rates
    )
    base[0] += departs
    per_kg = use_per_kg[..., None] * unit_rates

    size = np.array([*(each.size for each in tanks), math.inf][:2], float)
    refills = np.zeros((len(km), 2), bool)
    for place, station in enumerate(instance.stations, stops):
        refills[place, : len(tanks)] = [each.fuel in station.fuels for each in tanks]
    demand = np.array([instance.demand_kg(place) for place in range(len(km))])
    visits = refills.any(axis=1) | (np.arange(len(km)) < stops)
    fits = (demand[:, None] + demand <= capacity + SLACK) & visits & visits[:, None]
    np.fill_diagonal(fits, False)
    possible = fits[..., None] & (use + use_per_kg * demand[:, None] <= size[tank] + SLACK)

    timing = _timing(instance, per_service)
    fastest = through_stations(np.where(possible, minutes, np.inf).min(axis=2), instance)
    np.fill_diagonal(fastest, np.inf)
    fastest[~fits[:stops, :stops]] = np.inf
    earliest, latest = _reachable_windows(instance, timing, fastest)
    possible[:stops, :stops] &= (
        earliest[:, None, None] + minutes[:stops, :stops] <= latest[:, None] + SLACK
    )
    # A slower option is worth having only if it saves something, or if being early costs.
    costs = [base, base + per_kg * capacity, (use * (size[tank] < math.inf))[..., None]]
    measures = np.concatenate(
        [*costs, (use + use_per_kg * capacity)[..., None] * (costs[2] > 0)], -1
    )
    for slower in range(0 if timing.per_early_min.any() else speed.shape[2]):
        no_worse = (measures[:, :, :slower] <= measures[:, :, slower, None] + 1e-13).all(axis=-1)
        possible[..., slower] &= ~(no_worse & (tank[:slower] == tank[slower])).any(axis=-1)
    order = np.argsort(~possible, axis=2, kind="stable")

    def kept(table: np.ndarray) -> np.ndarray:
        return np.take_along_axis(table, order if table.ndim == 3 else order[..., None], 2)

    network = Network(
        options=possible.sum(axis=2),
        minutes=kept(minutes),
        base=kept(base + minutes[..., None] * per_min),
        per_kg=kept(per_kg),
        per_min=per_min.copy(),
        fastest_min=fastest,
        demand_kg=demand[:stops].copy(),
        earliest_min=earliest,
        latest_min=latest + SLACK,
        capacity_kg=capacity + SLACK,
    )
    policy = (
        float(tanks[0].refill_min),
        instance.charges_partly(vehicle),
        instance.stations_in_a_row,
    )
    supply = Supply(tank[order], kept(use), kept(use_per_kg), size, refills, *policy)
    return Roads(instance, vehicle, network, supply, timing, kept(speed))


def _options(instance: Instance, vehicle: Vehicle) -> tuple[Floats, Floats, Floats, Ints]:
    """The km, speed and minutes of each option on each leg, and each option's tank."""
    places, tanks = range(len(instance.sites)), len(vehicle.tanks)
    km = np.array([[instance.distance(i, j) for j in places] for i in places])[..., None]
    if instance.travel_time_min:
        driving = np.array(instance.travel_time_min)[..., None]
        moves = (km > 0) & (driving > 0)
        speed = np.divide(60 * km, driving, np.full_like(km, vehicle.target_speed_kmh), where=moves)
    else:
        speed = np.array(instance.levels(vehicle)[::-1]) + 0 * km
        driving = 60 * km / speed
    spent = [vehicle.preparation_min, *(stop.service_min for stop in instance.customers)]
    spent += [station.refill_min for station in instance.stations]
    minutes = driving + np.array(spent)[:, None, None]
    tank = np.tile(np.arange(tanks), speed.shape[2])
    return km, speed.repeat(tanks, axis=2), minutes.repeat(tanks, axis=2), tank


def _consumption(vehicle: Vehicle, km: Floats, speed: Floats, tank: Ints) -> tuple[Floats, Floats]:
    """What each option uses when empty, and for each kg on board."""
    capacity, rate = vehicle.capacity_kg, vehicle.energy.use_per_km
    speeds, places = np.unique(speed, return_inverse=True)
    rates = np.array(
        [
            [[rate(t.fuel, v, load, capacity) for v in speeds] for t in vehicle.tanks]
            for load in (0, capacity)
        ]
    )
    empty, full = rates[:, tank, places.reshape(speed.shape)] * km
    return empty, (full - empty) / capacity


def _rates(instance: Instance, vehicle: Vehicle, objective: str) -> Floats:
    """What an objective counts for a departure, a km, a minute, a deviation, a unit of service
    cost, and a unit from each tank."""

    def rates(fixed: Sequence[float] = (0, 0, 0, 0, 0), **per_unit: float) -> Floats:
        units = [
            sum(getattr(t, key) * times for key, times in per_unit.items()) for t in vehicle.tanks
        ]
        return np.array([*fixed, *units], float)

    running = (vehicle.fixed_cost, vehicle.cost_per_km, vehicle.cost_per_hour / 60, 0, 0)
    transport, carbon, service = (
        rates(running, cost=1),
        rates(carbon_cost=1),
        rates((0, 0, 0, 0, 1)),
    )
    return {
        "distance": rates((0, 1 / instance.km_per_unit, 0, 0, 0)),
        "fuel": rates(litres=1),
        "co2": rates(co2_kg=1),
        "cost": transport + carbon,
        "transport": transport,
        "carbon": carbon,
        "service": service,
        "total": transport + carbon + service,
        "vehicles": rates((1, 0, 0, 0, 0)),
        "duration": rates((0, 0, 1 / 60, 0, 0)),
        "speed_deviation": rates((0, 0, 0, 1, 0)),
    }[objective]


def _timing(instance: Instance, per_service: Floats) -> Timing:
    soft = instance.soft_windows
    return Timing(
        opens=np.array([stop.earliest_min for stop in instance.stops], float),
        closes=np.array([stop.closes_min for stop in instance.stops], float),
        per_early_min=per_service * (soft.early_cost_per_min if soft else 0.0),
        per_late_min=per_service * (soft.late_cost_per_min if soft else 0.0),
        waits=not soft or soft.waiting,
        may_leave_late=instance.may_leave_late,
    )


def _reachable_windows(
    instance: Instance, timing: Timing, fastest: Floats
) -> tuple[Floats, Floats]:
    """The hard windows, narrowed by the quickest paths, which may lead through other customers."""
    opens, closes = timing.opens.copy(), timing.closes.copy()
    if instance.soft_windows:
        closes[1:] = np.inf
        opens[1:] *= timing.waits
    earliest, latest = np.full(len(opens), np.inf), np.full(len(opens), -np.inf)
    earliest[0], latest[0] = opens[0], min(closes[0], 1e15)
    for _ in opens:
        leaving = np.where(earliest <= closes + SLACK, earliest, np.inf)
        earliest[1:] = np.maximum(opens, (leaving[:, None] + fastest).min(axis=0))[1:]
        arriving = np.where(latest >= opens - SLACK, latest, -np.inf)
        latest[1:] = np.minimum(closes, (arriving - fastest).max(axis=1))[1:]
    return earliest, np.where(latest > 1e14, np.inf, latest)
