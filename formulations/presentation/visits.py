"""A driven route as its driver sees it: what is to be done at each place, and when."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from formulations.evaluation.driving import Leg, Trip
from formulations.model.instance import Instance
from formulations.model.sites import Station, Stop
from formulations.model.vehicle import Vehicle


@dataclass
class Visit:
    name: str
    kind: Literal["start", "customer", "station", "reload", "end"]
    arrival_min: float
    start_min: float
    leaving_min: float
    leg: Leg | None  # that leads here
    task: str = ""
    windows: tuple[tuple[float, float], ...] = ()
    drops: dict[str, float] = field(default_factory=dict)  # in kg, and in each further measure
    on_board: dict[str, float] = field(default_factory=dict)  # those still to make, on arrival
    pickup_kg: float = 0.0
    pause: str = ""
    late_min: float = 0.0

    def window(self, time: Callable[[float], str], between: str) -> str:
        """Empty where the place is always open."""
        spans = (
            f"{time(opens)}{between}{time(closes)}" if closes < math.inf else f"from {time(opens)}"
            for opens, closes in self.windows
            if opens or closes < math.inf
        )
        return ", ".join(spans)


def vehicle_of(instance: Instance, trip: Trip) -> Vehicle:
    return next(vehicle for vehicle in instance.vehicles if vehicle.name == trip.vehicle)


def further_loads(instance: Instance) -> list[str]:
    return list(dict.fromkeys(name for stop in instance.customers for name in stop.loads))


def visits_of(instance: Instance, trip: Trip) -> list[Visit]:
    """The loading at the depot, and then one visit for each leg."""
    if not trip.legs:
        return []
    vehicle, first = vehicle_of(instance, trip), trip.legs[0]
    depot, late = instance.depot_of(vehicle), dict(trip.late)
    loads_from = first.departure_min - vehicle.preparation_min
    visits = [Visit(depot.name, "start", trip.sets_out_min, loads_from, first.departure_min, None)]
    visits[0].windows = depot.windows
    leavings = [*(leg.departure_min for leg in trip.legs[1:]), trip.ends_min]
    for number, (leg, leaving) in enumerate(zip(trip.legs, leavings, strict=True), 1):
        site = instance.sites[place := instance.places[leg.destination]]
        visit = Visit(site.name, "customer", leg.arrival_min, leg.start_min, leaving, leg)
        if isinstance(site, Station):
            visit.kind, visit.task = "station", _refilling(vehicle, leg)
        elif instance.is_customer(place):
            _serve(visit, site)
            visit.late_min = late.get(site.name, 0.0)
        else:
            visit.kind = "end" if number == len(trip.legs) else "reload"
            visit.windows, visit.task = site.windows, "return"
        if leg.driver_break:
            when = "on arrival" if leg.driver_break == "before" else "before leaving"
            visit.pause = f"{vehicle.break_min:g} min {when}"
        visits.append(visit)
    _load(visits)
    return visits


def _serve(visit: Visit, stop: Stop) -> None:
    visit.windows, visit.pickup_kg = stop.windows, stop.pickup_kg
    visit.drops = {"kg": stop.demand_kg, **stop.loads}
    tasks = ["deliver"] * any(visit.drops.values()) + ["collect"] * bool(stop.pickup_kg)
    visit.task = ", ".join(tasks) or "call"


def _refilling(vehicle: Vehicle, leg: Leg) -> str:
    if all(tank.unit != "kWh" for tank in vehicle.tanks):
        return "refuel"
    return f"charge {math.ceil(10 * leg.refilled - 1e-6) / 10:g} kWh"  # less might not be enough


def _load(visits: list[Visit]) -> None:
    """Each trip takes from the depot what its customers get."""
    ahead: dict[str, float] = {}
    for visit in reversed(visits):
        if visit.kind in ("start", "reload"):
            goods = ", ".join(f"{amount:.10g} {name}" for name, amount in ahead.items() if amount)
            verb = "load" if visit.kind == "start" else "reload"
            visit.task, ahead = f"{verb} {goods}".strip(), {}
        ahead = ahead | {name: ahead.get(name, 0) + drop for name, drop in visit.drops.items()}
        visit.on_board = ahead
