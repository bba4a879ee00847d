"""A vehicle's windows and limits, from the instance's fields."""

import math

import numpy as np

from formulations.model.instance import Instance
from formulations.model.vehicle import Vehicle
from formulations.network.arrays import COLLECTED, SLACK, Duties, Timing
from pareto.arrays import Floats


def build_timing(instance: Instance, vehicle: Vehicle, per_service: Floats) -> Timing:
    soft, stops = instance.soft_windows, (instance.depot_of(vehicle), *instance.customers)
    first = np.array([stop.windows[0] for stop in stops], float).T.copy()
    second = np.array([(*stop.windows, (math.inf, math.inf))[1] for stop in stops], float).T.copy()
    may_leave_late = not _labels_choose_departure(instance, vehicle) and (
        instance.may_leave_late or vehicle.leaves_freely
    )
    if not vehicle.returns:
        first[1, 0] = math.inf
    if vehicle.max_shift_h and not (vehicle.leaves_freely or may_leave_late):
        first[1, 0] = min(first[1, 0], first[0, 0] + 60 * vehicle.max_shift_h)
    return Timing(
        opens=first[0],
        closes=first[1],
        second_opens=second[0],
        second_closes=second[1],
        last_opens=np.array([max(s.windows[-1][0], s.release_min) for s in stops], float),
        last_closes=np.where(np.isinf(second[0]), first[1], second[1]),
        per_early_min=per_service * (soft.early_cost_per_min if soft else 0.0),
        per_late_min=per_service * (soft.late_cost_per_min if soft else 0.0),
        is_soft=bool(soft),
        waits=not soft or soft.waiting,
        may_leave_late=may_leave_late,
    )


def _labels_choose_departure(instance: Instance, vehicle: Vehicle) -> bool:
    """Where being early has effects of its own, a free departure is the opening or just in time."""
    soft = instance.soft_windows
    return vehicle.leaves_freely and not (soft and (soft.early_cost_per_min or not soft.waiting))


def build_duties(
    instance: Instance, vehicle: Vehicle, timing: Timing, km: Floats, spent_min: Floats
) -> Duties:
    depot = instance.depot_of(vehicle)
    stops, measures = (depot, *instance.customers), measures_of(instance)
    loads = np.array(
        [[s.demand_kg, s.pickup_kg, *(s.loads.get(m, 0.0) for m in measures)] for s in stops], float
    )
    limits = [vehicle.capacity_kg] * 2 + [vehicle.capacities.get(m, math.inf) for m in measures]
    release = np.array([stop.release_min for stop in stops], float)
    has_releases = bool(release.max() > depot.earliest_min)
    is_free = _labels_choose_departure(instance, vehicle)
    has_shift = bool(vehicle.max_shift_h) and (is_free or timing.may_leave_late)
    reloads = min(vehicle.reloads, len(instance.customers) - 1)
    tracked = (
        is_free,
        has_shift,
        reloads,
        vehicle.max_km,
        vehicle.break_after_h,
        loads[:, COLLECTED].any(),
        has_releases,
        np.isfinite(timing.second_opens).any(),
    )
    return Duties(
        is_tracked=any(tracked),
        loads=loads,
        capacities=np.array(limits, float) + SLACK,
        backhauls=instance.backhauls,
        reloads=reloads,
        release_min=release,
        has_releases=has_releases,
        last_loading_min=depot.closes_min + SLACK,
        last_departure_min=float(min(depot.closes_min, timing.last_opens.max())),
        is_free=is_free,
        shift_min=60 * (vehicle.max_shift_h or 0.0) + SLACK if has_shift else math.inf,
        km=km if vehicle.max_km else np.zeros((0, 0)),
        most_km=(vehicle.max_km or math.inf) + SLACK,
        spent_min=spent_min,
        driving_min=60 * (vehicle.break_after_h or math.inf) + SLACK,
        break_min=float(vehicle.break_min or 0.0),
    )


def measures_of(instance: Instance) -> list[str]:
    """The further loads that some vehicle has a capacity for."""
    return sorted({name for vehicle in instance.vehicles for name in vehicle.capacities})
