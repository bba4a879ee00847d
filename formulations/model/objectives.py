"""The objectives of routing. All are minimised."""

import logging
from collections.abc import Collection, Sequence
from typing import Any

from formulations.model.instance import Instance, SoftWindows
from pareto.errors import InputError, unknown
from pareto.problems.objective import Objective

log = logging.getLogger("pareto")

MONEY = ("cost", "transport", "carbon", "service", "total")
NAMES = ("distance", "fuel", "co2", *MONEY, "vehicles", "duration", "speed_deviation")
COUNT_SKIPS = ("cost", "service", "total")
COUNT_TRANSPORT = ("cost", "transport", "total")  # and so the wages and the fixed costs
DEFAULT = ("distance", "co2")
_DEFAULT_COSTS = {"cost_per_hour": 8.0, "cost_per_l": 1.4}


def objective(instance: Instance, name: str) -> Objective:
    units = {"distance": instance.distance_unit, "fuel": "l", "co2": "kg", "duration": "h"}
    return Objective(name, "min", instance.currency if name in MONEY else units.get(name, ""))


def chosen(instance: Instance, names: Sequence[str] | None) -> tuple[Objective, Objective]:
    names = [name.lower() for name in (DEFAULT if names is None else names)]
    for name in names:
        if name not in NAMES:
            raise unknown("objective", name, NAMES)
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(f"--objectives needs two different ones of {', '.join(NAMES)}.")
    return objective(instance, names[0]), objective(instance, names[1])


def completed(instance: Instance, objectives: tuple[Objective, Objective]) -> Instance:
    """The instance with stated defaults for the prices that these objectives need and it lacks."""
    names = {each.name for each in objectives}
    changes: dict[str, Any] = {}
    notes: list[str] = []
    if "carbon" in names and not any(t.carbon_cost for v in instance.vehicles for t in v.tanks):
        raise InputError(
            f"{instance.name}: no fuel has a carbon cost. Try --set carbon_cost_per_l=0.2."
        )
    lacks_prices = not any(vehicle.has_costs for vehicle in instance.vehicles)
    skip_costs = [stop.skip_cost for stop in instance.customers if stop.skip_cost is not None]
    # Made-up prices would decide which stops are worth the user's own skip costs.
    if lacks_prices and any(skip_costs) and names & {"cost", "total"} and "transport" not in names:
        notes.append(
            f"{instance.name} has no prices but its skip costs, so driving costs nothing. "
            "--set cost_per_km= and --set cost_per_hour= change that."
        )
    elif lacks_prices and names.intersection(COUNT_TRANSPORT):
        notes.append(
            f"{instance.name} has no prices, so a driver's hour costs 8 and a litre 1.4. "
            "--set cost_per_hour= and --set cost_per_l= change that."
        )
        changes["vehicles"] = [each.model_dump() | _DEFAULT_COSTS for each in instance.vehicles]
    if "service" in names and not instance.soft_windows and not skip_costs:
        if all(stop.latest_min is None for stop in instance.customers):
            raise InputError(
                f"{instance.name}: no customer has a window, so there is no service cost."
            )
        notes.append(
            "The customers' windows are made soft: each minute late costs 1, and waiting is free. "
            "--set late_cost_per_min= changes that."
        )
        changes["soft_windows"] = SoftWindows()
    if not (notes := [note for note in notes if changes or note not in instance.notes]):
        return instance
    for note in notes:
        log.warning(note)
    changes["notes"] = (*instance.notes, *notes)
    return Instance.model_validate(instance.model_dump() | changes)


def blind_spots(instance: Instance, names: Collection[str]) -> list[str]:
    """What plans may do at no price, because neither of these objectives counts it."""
    spots = []
    optional = sum(stop.skip_cost is not None for stop in instance.customers)
    if optional and set(names).isdisjoint(COUNT_SKIPS):
        spots.append(
            f"Neither objective counts the skip costs, so leaving out {optional} optional "
            f"stop{'s' * (optional > 1)} is free. Choose cost, service or total as an objective."
        )
    has_windows = any(stop.latest_min is not None for stop in instance.customers)
    if instance.soft_windows and has_windows and set(names).isdisjoint(("service", "total")):
        spots.append(
            "The windows are soft, but neither objective counts lateness, so plans may miss them "
            "by any amount. Choose service or total as an objective."
        )
    return spots
