"""The objectives of routing. All are minimised."""

from collections.abc import Sequence

from formulations.instance import Instance
from pareto.errors import InputError, unknown
from pareto.model import Objective

UNITS = {
    "distance": "km",
    "fuel": "l",
    "co2": "kg",
    "cost": "",
    "vehicles": "",
    "duration": "h",
    "speed_deviation": "",
}
DEFAULT = ("distance", "co2")


def objective(instance: Instance, name: str) -> Objective:
    return Objective(name, "min", instance.currency if name == "cost" else UNITS[name])


def chosen(instance: Instance, names: Sequence[str] | None) -> tuple[Objective, Objective]:
    names = [name.lower() for name in (DEFAULT if names is None else names)]
    for name in names:
        if name == "service":
            raise InputError(f"{instance.name}: its windows are hard, so there is no service cost.")
        if name not in UNITS:
            raise unknown("objective", name, UNITS)
        if name == "cost" and not any(vehicle.has_costs for vehicle in instance.vehicles):
            raise InputError(
                f"{instance.name}: no vehicle has a cost. "
                "Give some, as in --set cost_per_hour=20 --set cost_per_l=1.6."
            )
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(f"--objectives needs two different ones of {', '.join(UNITS)}.")
    return objective(instance, names[0]), objective(instance, names[1])
