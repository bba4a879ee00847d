"""Small changes to try on a day that has no plan, though each stop alone can be served."""

import math
import time
from collections.abc import Callable, Iterator
from itertools import islice, takewhile
from typing import Any, TypeVar

from formulations.model.instance import Instance
from formulations.model.schema import Record
from formulations.model.vehicle import Vehicle

Changed = TypeVar("Changed", bound=Record)
Remedy = tuple[str, Instance]

_SECONDS = 8.0  # after which no further remedy is tried


def what_helps(instance: Instance, has_plan: Callable[[Instance], bool]) -> str:
    """A sentence with up to two remedies that were found to work, or nothing."""
    began = time.monotonic()
    tried = takewhile(lambda _: time.monotonic() - began < _SECONDS, remedies(instance))
    found = list(islice((words for words, eased in tried if has_plan(eased)), 2))
    return f"There is a plan with {', and one with '.join(found)}." if found else ""


def remedies(instance: Instance) -> Iterator[Remedy]:
    """Instances with one limit eased, each with its words. The least changes come first."""
    fleet = instance.active_vehicles
    if forced := [each for each in fleet if each.use_all]:
        words = "letting vehicles stay idle (--set use_all=false)"
        yield words, _with_vehicles(instance, forced, use_all=False)
    early = [each for each in fleet if each.max_shift_h and not each.leaves_freely]
    if early and not instance.soft_windows:
        words = "a later start (--set departure=free)"
        yield words, _with_vehicles(instance, early, departure="free")
    for steps in (1, 2):
        for ease in (_more_vehicles, _longer_shifts, _more_room, _more_km, _later_closing):
            yield from ease(instance, steps)
    if counted := [each for each in fleet if each.count]:
        words = "more vehicles (--set count=unlimited)"
        yield words, _with_vehicles(instance, counted, count=None, use_all=False)


def more_of(vehicle: Vehicle, number: int) -> str:
    return f"one more {vehicle.name}" if number == 1 else f"{number} more of {vehicle.name}"


def _more_vehicles(instance: Instance, steps: int) -> Iterator[Remedy]:
    counted = [each for each in instance.active_vehicles if each.count]
    for vehicle in sorted(counted, key=lambda each: -each.capacity_kg):
        count = (vehicle.count or 0) + steps
        if count <= len(instance.customers):
            yield more_of(vehicle, steps), _with_vehicles(instance, [vehicle], count=count)


def _longer_shifts(instance: Instance, steps: int) -> Iterator[Remedy]:
    fleet = instance.active_vehicles
    shifts = sorted({each.max_shift_h for each in fleet if each.max_shift_h})
    for hours in shifts:
        crew, longer = [each for each in fleet if each.max_shift_h == hours], hours + steps / 2
        whose = f" on {' and '.join(each.name for each in crew)}" * (len(shifts) > 1)
        yield f"a {longer:g} h shift{whose}", _with_vehicles(instance, crew, max_shift_h=longer)


def _more_room(instance: Instance, steps: int) -> Iterator[Remedy]:
    stops = [each for each in instance.customers if each.skip_cost is None]
    for vehicle in instance.active_vehicles:
        for measure, room in vehicle.capacities.items():
            if room < sum(each.loads.get(measure, 0) for each in stops):
                larger = _raised(room, steps)
                capacities = vehicle.capacities | {measure: larger}
                words = f"{larger:g} {measure} on {vehicle.name}"
                yield words, _with_vehicles(instance, [vehicle], capacities=capacities)
        if vehicle.capacity_kg < sum(each.demand_kg + each.pickup_kg for each in stops):
            larger = _raised(vehicle.capacity_kg, steps)
            words = f"{larger:g} kg on {vehicle.name}"
            yield words, _with_vehicles(instance, [vehicle], capacity_kg=larger)
        if 0 < vehicle.reloads < len(stops) - steps:
            reloads = vehicle.reloads + steps
            words = f"{reloads} reloads for {vehicle.name}"
            yield words, _with_vehicles(instance, [vehicle], reloads=reloads)


def _more_km(instance: Instance, steps: int) -> Iterator[Remedy]:
    for vehicle in instance.active_vehicles:
        if vehicle.max_km:
            km = _raised(vehicle.max_km, steps)
            words = f"{km:g} km a day for {vehicle.name}"
            yield words, _with_vehicles(instance, [vehicle], max_km=km)


def _later_closing(instance: Instance, steps: int) -> Iterator[Remedy]:
    if any(each.latest_min is not None for each in instance.depots):
        first, *others = (
            each
            if each.latest_min is None
            else _with(each, latest_min=each.latest_min + 30 * steps)
            for each in instance.depots
        )
        words = f"closing the depot{'s' * bool(others)} {30 * steps} minutes later"
        yield words, _with(instance, depot=first, other_depots=tuple(others))


def _raised(limit: float, steps: int) -> float:
    """By about a tenth for each step, and by whole units where the limit has them."""
    step = limit / 10
    return limit + steps * (max(math.floor(step), 1) if limit == int(limit) else step)


def _with_vehicles(instance: Instance, chosen: list[Vehicle], **changes: Any) -> Instance:
    fleet = (_with(each, **changes) if each in chosen else each for each in instance.vehicles)
    return _with(instance, vehicles=tuple(fleet))


def _with(record: Changed, **changes: Any) -> Changed:
    """A copy would keep the cached properties, and validation would read every road again."""
    fields = {name: getattr(record, name) for name in type(record).model_fields}
    return type(record).model_construct(**fields | changes)
