"""Why an instance has no plan, in a planner's words. It never rules out a day that has one."""

import logging
import math
from collections.abc import Iterator, Sequence

from formulations.model.instance import Instance
from formulations.model.rules import rules_in_use
from formulations.model.sites import Stop
from formulations.model.vehicle import Vehicle
from formulations.network.obstacles import why_not
from formulations.network.reach import MARGIN, Legs, Reach
from formulations.network.remedies import more_of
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


class NoPlanError(InfeasibleError):
    """Each customer is on some route, but no plan serves them all."""


def check_has_vehicles(instance: Instance) -> None:
    if not instance.active_vehicles:
        raise InfeasibleError(f"{instance.name}: every vehicle has a count of 0.")


def check_servable(instance: Instance) -> None:
    """Name each customer that no vehicle can serve, and a fleet that plainly cannot do."""
    check_has_vehicles(instance)
    vehicles = instance.active_vehicles
    stops = [stop for stop in instance.customers if stop.skip_cost is None]
    reasons = _reasons(instance, stops, by_way_of_customers=False)
    # On straight lines a detour is never shorter, though it may offer a place for a break.
    has_breaks = any(vehicle.break_after_h for vehicle in vehicles)
    if reasons and (instance.distance_km or instance.travel_time_min or has_breaks):
        doubtful = [stop for stop in stops if stop.name in reasons]
        reasons = _reasons(instance, doubtful, by_way_of_customers=True)
    if reasons:
        raise UnservableError(instance, reasons)
    if shortage := next(_shortages(stops, vehicles), ""):
        raise InfeasibleError(f"{instance.name}: {shortage}")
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


def no_plan(instance: Instance, stranded: list[Stop]) -> InfeasibleError:
    """After a search has found no plan, and no route at all for the stranded customers."""
    rules = ["the windows", "the capacity", "the fuel"]
    rules += [f"the {rule.words}" for rule in rules_in_use(instance) if rule.is_limit]
    listed = f"{', '.join(rules[:-1])} and {rules[-1]}"
    if stranded := [stop for stop in stranded if stop.skip_cost is None]:
        general = f"is on no route that keeps to {listed} together."
        alone = _reasons(instance, stranded, by_way_of_customers=False)
        details = {name: f" On a trip of its own, it {reason}" for name, reason in alone.items()}
        return UnservableError(
            instance, {s.name: general + details.get(s.name, "") for s in stranded}
        )
    remedy = "Widen the windows"
    if any(vehicle.use_all for vehicle in instance.active_vehicles):
        remedy += ", let vehicles stay idle with --set use_all=false"
    if any(vehicle.count for vehicle in instance.vehicles):
        remedy += ", or add vehicles with --set count=N"
    return NoPlanError(
        f"{instance.name}: no plan serves all customers with this fleet and keeps to {listed}. "
        f"{remedy}."
    )


def _reasons(instance: Instance, stops: list[Stop], by_way_of_customers: bool) -> dict[str, str]:
    """Paths by way of other customers are slow to find, as they need every road."""
    first = 1 if by_way_of_customers else len(instance.stops)
    legs = Legs(instance, [0, *range(first, len(instance.sites))])
    fleet = [Reach(legs, vehicle) for vehicle in instance.active_vehicles]
    return {stop.name: reason for stop in stops if (reason := why_not(stop, fleet))}


def _shortages(stops: list[Stop], fleet: list[Vehicle]) -> Iterator[str]:
    """Of the whole fleet, and of each part of it to which some customers are confined."""
    yield from _overloads(stops, fleet, "the customers", "the fleet carries")
    names = {vehicle.name for vehicle in fleet}
    for group in dict.fromkeys(frozenset(names.intersection(stop.vehicles)) for stop in stops):
        if group and group != names:
            barred = names - group
            confined = [stop for stop in stops if not any(map(stop.admits, barred))]
            vehicles = [vehicle for vehicle in fleet if vehicle.name in group]
            who = f"the customers that admit only {' or '.join(each.name for each in vehicles)}"
            yield from _overloads(
                confined,
                vehicles,
                f"{who} ({some_of([stop.name for stop in confined])})",
                "those carry",
            )


def _overloads(stops: list[Stop], fleet: list[Vehicle], who: str, carry: str) -> Iterator[str]:
    weights = [vehicle.capacity_kg for vehicle in fleet]
    needs = [
        ("want", "kg", [stop.demand_kg for stop in stops], weights),
        ("hand over", "kg", [stop.pickup_kg for stop in stops], weights),
    ]
    for unit in dict.fromkeys(unit for vehicle in fleet for unit in vehicle.capacities):
        rooms = [vehicle.capacities.get(unit, math.inf) for vehicle in fleet]
        needs.append(("want", unit, [stop.loads.get(unit, 0) for stop in stops], rooms))
    for verb, unit, loads, rooms in needs:
        days = [(room * (1 + v.reloads), v) for room, v in zip(rooms, fleet, strict=True) if room]
        total, room = sum(loads), sum(day * (vehicle.count or math.inf) for day, vehicle in days)
        if total > room + MARGIN * len(stops):
            most, largest = max(days, key=lambda pair: pair[0])
            more = more_of(largest, math.ceil((total - room - MARGIN) / most))
            reloads = ", reloads included" * any(vehicle.reloads for vehicle in fleet)
            yield (
                f"{who} {verb} {total:g} {unit} in all, but {carry} {room:g} {unit}{reloads}. "
                f"Add at least {more}, or allow {'more ' * bool(reloads)}reloads."
            )


def some_of(names: Sequence[str]) -> str:
    """The first few, and how many more there are."""
    shown = ", ".join(names[:_REASONS_SHOWN])
    return shown + f" and {len(names) - _REASONS_SHOWN} more" * (len(names) > _REASONS_SHOWN)
