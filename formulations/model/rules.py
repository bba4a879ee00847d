"""Which of a real fleet's rules an instance uses, in a planner's words."""

from collections.abc import Callable
from typing import NamedTuple

from formulations.model.instance import Instance


class Rule(NamedTuple):
    words: str
    is_used_by: Callable[[Instance], bool]
    is_limit: bool = True  # whether it can only take plans away


def _has_further_loads(instance: Instance) -> bool:
    limited = {name for vehicle in instance.active_vehicles for name in vehicle.capacities}
    return any(stop.loads.get(name) for stop in instance.customers for name in limited)


def _bars_a_vehicle(instance: Instance) -> bool:
    fleet = instance.active_vehicles
    return not all(stop.admits(each.name) for stop in instance.customers for each in fleet)


ALLOWED_VEHICLES = Rule("allowed vehicles (vehicles)", _bars_a_vehicle)
DISTANCE_LIMITS = Rule(
    "distance limits (max_km)", lambda day: any(each.max_km for each in day.active_vehicles)
)
MISSING_ROADS = Rule("missing roads", lambda day: bool(day.missing_roads().any()))
RULES = (
    Rule(
        "a free departure (departure=free)",
        lambda day: any(each.leaves_freely for each in day.active_vehicles),
        is_limit=False,
    ),
    Rule(
        "shift limits (max_shift_h)",
        lambda day: any(each.max_shift_h for each in day.active_vehicles),
    ),
    DISTANCE_LIMITS,
    Rule(
        "drivers' breaks (break_after_h)",
        lambda day: any(each.break_after_h for each in day.active_vehicles),
    ),
    Rule("further loads (capacities)", _has_further_loads),
    Rule("pickups (pickup_kg)", lambda day: any(stop.pickup_kg for stop in day.customers)),
    Rule(
        "deliveries before pickups (backhauls)",
        lambda day: day.backhauls and any(stop.pickup_kg for stop in day.customers),
    ),
    Rule(
        "second windows (earliest2)",
        lambda day: any(len(stop.windows) > 1 for stop in day.customers),
        is_limit=False,
    ),
    Rule("several depots (depot)", lambda day: bool(day.other_depots), is_limit=False),
    ALLOWED_VEHICLES,
    Rule(
        "optional stops (skip_cost)",
        lambda day: any(stop.skip_cost is not None for stop in day.customers),
        is_limit=False,
    ),
    Rule(
        "further trips (reloads)",
        lambda day: any(each.reloads for each in day.active_vehicles),
        is_limit=False,
    ),
    Rule("release times (release_min)", lambda day: any(s.release_min for s in day.customers)),
    Rule(
        "open routes (returns=no)",
        lambda day: not all(each.returns for each in day.active_vehicles),
        is_limit=False,
    ),
    MISSING_ROADS,
)


def rules_in_use(instance: Instance) -> list[Rule]:
    return [rule for rule in RULES if rule.is_used_by(instance)]
