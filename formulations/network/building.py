"""Building a vehicle's arrays from an instance."""

import math
from collections.abc import Sequence

import numpy as np

from formulations.model.instance import Instance
from formulations.model.objectives import COUNT_SKIPS
from formulations.model.vehicle import Vehicle
from formulations.network.arrays import (
    COLLECTED,
    SLACK,
    Duties,
    Network,
    Roads,
    Supply,
    Timing,
    shortest_ways,
)
from formulations.network.duties import build_duties, build_timing
from pareto.arrays import Flags, Floats, Ints


def build_fleet(
    instance: Instance, vehicles: Sequence[Vehicle], objectives: Sequence[str]
) -> list[Roads]:
    km = _distances(instance)
    return [build_roads(instance, vehicle, objectives, km) for vehicle in vehicles]


def skip_values(instance: Instance, objectives: Sequence[str]) -> Floats:
    """What leaving out each stop adds to each objective. Infinite where it must be served."""
    counted = np.array([name in COUNT_SKIPS for name in objectives], float)
    required = np.full(len(counted), np.inf)
    return np.array(
        [required if s.skip_cost is None else s.skip_cost * counted for s in instance.stops]
    )


def build_roads(
    instance: Instance, vehicle: Vehicle, objectives: Sequence[str], all_km: Floats | None = None
) -> Roads:
    stops, tanks, capacity = len(instance.stops), vehicle.tanks, vehicle.capacity_kg
    places, spent = _sites(instance, vehicle)
    km, driving, is_road = _legs(
        instance, vehicle, places, _distances(instance) if all_km is None else all_km
    )
    speed, minutes, tank = _options(instance, vehicle, km[..., None], driving)
    minutes += spent[:, None, None]
    use, use_per_kg = _consumption(vehicle, km[..., None], speed, tank)
    rates = np.array([_rates(instance, vehicle, name) for name in objectives]).T
    departs, per_km, per_min, per_deviation, per_service, *per_unit = rates
    deviation = np.abs(speed / vehicle.target_speed_kmh - 1) * (km > 0)[..., None]
    unit_rates = np.array(per_unit)[tank]
    base = km[..., None, None] * per_km + deviation[..., None] * per_deviation
    base += use[..., None] * unit_rates
    base[0] += departs
    per_kg = use_per_kg[..., None] * unit_rates

    timing = build_timing(instance, vehicle, per_service)
    duties = build_duties(instance, vehicle, timing, km, spent)
    size = np.array([*(each.size for each in tanks), math.inf][:2], float)
    refills = np.zeros((len(km), 2), bool)
    for place, station in enumerate(instance.stations, stops):
        refills[place, : len(tanks)] = [each.fuel in station.fuels for each in tanks]
    sharing = _sharing(instance, vehicle, duties, refills)
    demand = np.pad(duties.loads[:, 0], (0, len(km) - stops))
    possible = (sharing & is_road)[..., None] & (
        use + use_per_kg * demand[:, None] <= size[tank] + SLACK
    )
    possible &= minutes - spent[:, None, None] <= duties.driving_min

    quickest = np.where(possible, minutes, np.inf).min(axis=2)
    fastest = shortest_ways(quickest, instance, sharing[:stops, :stops])
    np.fill_diagonal(fastest, np.inf)
    earliest, latest = _reachable_windows(timing, fastest)
    possible[:stops, :stops] &= (
        earliest[:, None, None] + minutes[:stops, :stops] <= latest[:, None] + SLACK
    )
    # A slower option is worth having only if it saves something, or if being early costs.
    if len(tank) > 1 and not timing.per_early_min.any():
        limited = (use * (size[tank] < math.inf))[..., None]
        loaded = (use + use_per_kg * capacity)[..., None] * (limited > 0)
        measures = np.concatenate([base, base + per_kg * capacity, limited, loaded], -1)
        for slower in range(len(tank)):
            no_worse = (measures[:, :, :slower] <= measures[:, :, slower, None] + 1e-13).all(-1)
            possible[..., slower] &= ~(no_worse & (tank[:slower] == tank[slower])).any(axis=-1)
    order = np.argsort(~possible, axis=2, kind="stable")

    def kept(table: np.ndarray) -> np.ndarray:
        if len(tank) == 1:
            return np.ascontiguousarray(table)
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
        capacity_kg=(capacity + SLACK) * (1 + duties.reloads),
    )
    policy = (
        float(tanks[0].refill_min),
        instance.charges_partly(vehicle) and bool(refills.any()),
        instance.stations_in_a_row,
        len(instance.stations),
    )
    supply = Supply(tank[order], kept(use), kept(use_per_kg), size, refills, *policy)
    names = [instance.sites[place].name for place in places]
    return Roads(instance, vehicle, network, supply, timing, duties, kept(speed), names)


def _distances(instance: Instance) -> Floats:
    """`Instance.distance` for all pairs of sites. No leg leads from a site to itself."""
    places = range(len(instance.sites))
    km = np.array(
        instance.distance_km or [[instance.distance(i, j) for j in places] for i in places], float
    )
    km[instance.missing_roads()] = np.inf
    np.fill_diagonal(km, np.inf)
    return km


def _sites(instance: Instance, vehicle: Vehicle) -> tuple[list[int], Floats]:
    """The place in the instance of each of the vehicle's sites, and the minutes spent there."""
    depot = instance.places[instance.depot_of(vehicle).name]
    again = int(vehicle.reloads > 0 and len(instance.customers) > 1)
    places = [depot, *range(1, len(instance.stops) + len(instance.stations)), *[depot] * again]
    spent = [vehicle.preparation_min, *(stop.service_min for stop in instance.customers)]
    spent += [station.refill_min for station in instance.stations]
    return places, np.array(spent + [vehicle.preparation_min] * again, float)


def _legs(
    instance: Instance, vehicle: Vehicle, places: list[int], all_km: Floats
) -> tuple[Floats, Floats | None, Flags]:
    """Each leg's km, its minutes if the instance fixes them, and whether it has a road."""
    pairs, stops = np.ix_(places, places), len(instance.stops)
    is_road = np.isfinite(all_km[pairs])
    is_driven = is_road.copy()
    if not vehicle.returns:
        is_road[:, 0], is_driven[:, 0] = np.arange(len(places)) < stops, False
    if len(places) > stops + len(instance.stations):  # no trip is empty
        is_road[0, -1] = is_road[-1, 0] = False
    times = instance.travel_time_min
    driving = np.where(is_driven, np.array(times, float)[pairs], 0.0) if times else None
    return np.where(is_driven, all_km[pairs], 0.0), driving, is_road


def _options(
    instance: Instance, vehicle: Vehicle, km: Floats, minutes: Floats | None
) -> tuple[Floats, Floats, Ints]:
    """The speed and driving minutes of each option on each leg, and each option's tank."""
    if minutes is None:
        speed = np.array(instance.levels(vehicle)[::-1]) + 0 * km
        driving = 60 * km / speed
    else:
        driving = minutes[..., None]
        moves = (km > 0) & (driving > 0)
        speed = np.divide(60 * km, driving, np.full_like(km, vehicle.target_speed_kmh), where=moves)
    tanks = len(vehicle.tanks)
    tank = np.tile(np.arange(tanks), speed.shape[2])
    return speed.repeat(tanks, axis=2), driving.repeat(tanks, axis=2), tank


def _sharing(instance: Instance, vehicle: Vehicle, duties: Duties, refills: Flags) -> Flags:
    """[from, to]: whether one trip may visit both sites in this order."""
    stops, sites = len(instance.stops), len(refills)
    loads = np.pad(duties.loads, ((0, sites - stops), (0, 0)))
    visits = np.array(refills.any(axis=1))
    visits[:stops] = [stop.admits(vehicle.name) for stop in instance.stops]
    visits[stops + len(instance.stations) :] = True
    sharing = visits & visits[:, None]
    for amounts, capacity in zip(loads.T, duties.capacities, strict=True):
        sharing &= amounts[:, None] + amounts <= capacity
    if duties.backhauls:
        collects = duties.loads[:, COLLECTED] > 0
        sharing[0, :stops] &= ~collects
        sharing[:stops, 1:stops] &= ~collects[:, None] | collects[1:]
    np.fill_diagonal(sharing, False)
    return np.asarray(sharing)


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


def _reachable_windows(timing: Timing, fastest: Floats) -> tuple[Floats, Floats]:
    """The hard windows, narrowed by the quickest paths, which may lead through other customers."""
    opens, closes = timing.opens.copy(), timing.last_closes.copy()
    if timing.is_soft:
        closes[1:] = np.inf
        opens[1:] *= timing.waits
    earliest, latest = np.full(len(opens), np.inf), np.full(len(opens), -np.inf)
    earliest[0], latest[0] = opens[0], min(closes[0], 1e15)
    for _ in opens:
        before = np.stack([earliest, latest])
        leaving = np.where(earliest <= closes + SLACK, earliest, np.inf)
        earliest[1:] = np.maximum(opens, (leaving[:, None] + fastest).min(axis=0))[1:]
        arriving = np.where(latest >= opens - SLACK, latest, -np.inf)
        latest[1:] = np.minimum(closes, (arriving - fastest).max(axis=1))[1:]
        if (before == (earliest, latest)).all():
            break
    return earliest, np.where(latest > 1e14, np.inf, latest)
