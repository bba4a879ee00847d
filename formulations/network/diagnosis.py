"""Why an instance has no plan, in a planner's words."""

import logging

import numpy as np

from formulations.model.instance import Instance
from formulations.model.sites import Stop
from formulations.network.arrays import SLACK, Roads
from pareto.arrays import Floats
from pareto.errors import InfeasibleError

log = logging.getLogger("pareto")

_REASONS_SHOWN = 10


class UnservableError(InfeasibleError):
    """Some customers are on no feasible route."""

    def __init__(self, instance: Instance, reasons: dict[str, str]) -> None:
        lines = [f"{instance.name}: customer {name} {reason}" for name, reason in reasons.items()]
        more = [f"And {len(lines) - _REASONS_SHOWN} more."] * (len(lines) > _REASONS_SHOWN)
        remedy = "To plan without them, add --set skip_unreachable=true."
        super().__init__("\n".join([*lines[:_REASONS_SHOWN], *more, remedy]))
        self.reasons = reasons


def check_servable(instance: Instance, fleet: list[Roads]) -> None:
    """Name each customer that no vehicle can serve, and a fleet that plainly cannot do."""
    vehicles = [roads.vehicle for roads in fleet]
    if not vehicles:
        raise InfeasibleError(f"{instance.name}: every vehicle has a count of 0.")
    shortfalls = [_fuel_shortfalls(roads) for roads in fleet]
    reasons = {
        stop.name: reason
        for place, stop in enumerate(instance.customers, 1)
        if (reason := _why_not(place, stop, fleet, [each[place] for each in shortfalls]))
    }
    if reasons:
        raise UnservableError(instance, reasons)
    demand = sum(stop.demand_kg for stop in instance.customers)
    room = sum((vehicle.count or np.inf) * (vehicle.capacity_kg + SLACK) for vehicle in vehicles)
    if demand > room:
        raise InfeasibleError(
            f"{instance.name}: the customers want {demand:g} kg in all, but the fleet carries "
            f"{room:g} kg. Add a vehicle."
        )
    required = sum(vehicle.count or 0 for vehicle in vehicles if vehicle.use_all)
    if required > len(instance.customers):
        raise InfeasibleError(
            f"{instance.name}: {required} vehicles must all be used, but there are only "
            f"{len(instance.customers)} customers. Let some stay idle with --set use_all=false."
        )


def note_useless_stations(instance: Instance) -> None:
    burnt = {tank.fuel for vehicle in instance.active_vehicles for tank in vehicle.tanks}
    for station in instance.stations:
        if burnt.isdisjoint(station.fuels):
            log.warning(
                f"No vehicle can use the station {station.name}: it has "
                f"{' and '.join(station.fuels)}, but the fleet uses {' and '.join(sorted(burnt))}."
            )


def _fuel_shortfalls(roads: Roads) -> Floats:
    """For each stop, the share of its tanks by which an empty vehicle misses a visit."""
    supply, instance = roads.supply, roads.instance
    if np.isinf(supply.size[: len(roads.vehicle.tanks)]).any():
        return np.zeros(len(instance.sites))
    # In shares of all tanks together, along the shortest paths.
    places, vehicle = range(len(instance.sites)), roads.vehicle
    speeds = np.unique(roads.speed_kmh)
    range_km = sum(
        tank.size / min(vehicle.energy.use_per_km(tank.fuel, speed, 0, 1) for speed in speeds)
        for tank in vehicle.tanks
    )
    shares = (
        np.array([[instance.distance(i, j) * (i != j) for j in places] for i in places]) / range_km
    )
    for via in places:
        shares = np.minimum(shares, shares[:, via, None] + shares[via])
    filling = np.arange(len(shares)) == 0
    for _ in instance.stations if supply.in_a_row else ():
        filling |= supply.refills.any(axis=1) & (shares[filling].min(axis=0) <= 1 + SLACK)
    return np.asarray(shares[filling].min(axis=0) + shares[:, filling].min(axis=1) - 1)


def _why_not(place: int, stop: Stop, fleet: list[Roads], shortfalls: list[float]) -> str:
    large = [
        (r.network, short)
        for r, short in zip(fleet, shortfalls, strict=True)
        if stop.demand_kg <= r.network.capacity_kg
    ]
    if not large:
        return (
            f"wants {stop.demand_kg:g} kg, but the largest vehicle carries "
            f"{max(roads.vehicle.capacity_kg for roads in fleet):g} kg. "
            "Split the order or add a larger vehicle."
        )
    in_range = [network for network, short in large if short <= SLACK]
    if not in_range:
        return (
            "is out of range: from the nearest place to refill and on to the next takes "
            f"{1 + min(short for _, short in large):.0%} of what a vehicle holds. "
            "Add a station nearby, or a larger tank."
        )
    if any(network.earliest_min[place] <= network.latest_min[place] for network in in_range):
        return ""
    first, instance = min(network.earliest_min[place] for network in in_range), fleet[0].instance
    if np.isinf(first):
        return (
            "cannot be reached on the fuel that a vehicle holds. Add a station, or a larger tank."
        )
    if first > stop.closes_min and not instance.soft_windows:
        return (
            f"closes at minute {stop.closes_min:g}, but no vehicle can be there before "
            f"minute {first:.1f}. Widen its window or allow a higher speed."
        )
    return (
        f"cannot be served before minute {first:.1f}, too late to be back when the depot "
        f"closes at minute {instance.depot.closes_min:g}. Widen a window or allow a higher speed."
    )


def no_plan(instance: Instance, stranded: list[Stop]) -> InfeasibleError:
    if stranded:
        reason = "is on no route that keeps to the windows, the capacity and the fuel together."
        return UnservableError(instance, {stop.name: reason for stop in stranded})
    remedy = "Widen the windows"
    if any(vehicle.use_all for vehicle in instance.active_vehicles):
        remedy += ", let vehicles stay idle with --set use_all=false"
    if any(vehicle.count for vehicle in instance.vehicles):
        remedy += ", or add vehicles with --set count=N"
    return InfeasibleError(
        f"{instance.name}: no plan serves all customers with this fleet, within its capacities, "
        f"its fuel and the windows. {remedy}."
    )
