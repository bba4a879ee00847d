"""Judging a whole plan, in plain Python.

This is the judge of every plan that is reported. It shares the instance and the energy formulas
with the labelling, and nothing else.
"""

import math
from collections import Counter
from dataclasses import dataclass

from formulations.evaluation.driving import Trip, drive
from formulations.model.instance import Instance
from formulations.model.objectives import COUNT_SKIPS, NAMES
from formulations.model.plan import Plan


@dataclass(frozen=True)
class Evaluation:
    trips: tuple[Trip, ...]
    objectives: dict[str, float]
    broken: tuple[str, ...]  # one sentence for each broken rule; empty if the plan is valid
    skipped: tuple[str, ...] = ()  # optional stops that are in no route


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
    skipped = {}
    for customer in instance.customers:
        if (times := visits[customer.name]) == 1:
            continue
        if not times and customer.skip_cost is not None:
            skipped[customer.name] = customer.skip_cost
        else:
            fault = f"is served {times} times" if times else "is not served"
            broken.append(f"Customer {customer.name} {fault}.")
    used = Counter(trip.vehicle for trip in trips if trip.legs)
    for vehicle in instance.vehicles:
        routes, count = used[vehicle.name], vehicle.count
        if count is not None and (routes > count or (vehicle.use_all and routes < count)):
            rule = "the fleet has only" if routes > count else "it must use all"
            broken.append(f"The plan uses {routes} of vehicle {vehicle.name}, but {rule} {count}.")
    totals = {name: math.fsum(trip.objectives[name] for trip in trips) for name in NAMES}
    for name in COUNT_SKIPS if skipped else ():
        totals[name] += math.fsum(skipped.values())
    return Evaluation(tuple(trips), totals, tuple(broken), tuple(skipped))
