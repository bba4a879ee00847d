"""Why an instance has no plan, in a planner's words."""

from formulations.instance import Instance, Stop, Vehicle
from formulations.network import Network
from pareto.errors import NoAnswerError

_REASONS_SHOWN = 10


def check_servable(instance: Instance, vehicles: list[Vehicle], networks: list[Network]) -> None:
    """Name each customer that no vehicle can serve, and a fleet that plainly cannot do."""
    if not vehicles:
        raise NoAnswerError(f"{instance.name}: every vehicle has a count of 0.")
    reasons = [
        reason
        for place, stop in enumerate(instance.customers, 1)
        if (reason := _why_not(instance, place, stop, networks))
    ]
    demand = sum(stop.demand_kg for stop in instance.customers)
    if all(vehicle.count for vehicle in vehicles):
        room = sum((v.count or 0) * n.capacity_kg for v, n in zip(vehicles, networks, strict=True))
        if demand > room:
            reasons.append(
                f"the customers want {demand:g} kg in all, but the fleet carries {room:g} kg. "
                "Add a vehicle."
            )
    required = sum(vehicle.count or 0 for vehicle in vehicles if vehicle.use_all)
    if required > len(instance.customers):
        reasons.append(
            f"{required} vehicles must all be used, but there are only {len(instance.customers)} "
            "customers. Let some stay idle with --set use_all=false."
        )
    if reasons:
        more = [f"{len(reasons) - _REASONS_SHOWN} more like these."] * (
            len(reasons) > _REASONS_SHOWN
        )
        lines = (f"{instance.name}: {reason}" for reason in reasons[:_REASONS_SHOWN] + more)
        raise NoAnswerError("\n".join(lines))


def _why_not(instance: Instance, place: int, stop: Stop, networks: list[Network]) -> str:
    who = f"customer {stop.name}"
    large = [network for network in networks if stop.demand_kg <= network.capacity_kg]
    if not large:
        return (
            f"{who} wants {stop.demand_kg:g} kg, but the largest vehicle carries "
            f"{max(network.capacity_kg for network in networks):g} kg. "
            "Split the order or add a larger vehicle."
        )
    if any(network.earliest_min[place] <= network.latest_min[place] for network in large):
        return ""
    first = min(network.earliest_min[place] for network in large)
    if first > stop.closes_min:
        return (
            f"{who} closes at minute {stop.closes_min:g}, but no vehicle can be there before "
            f"minute {first:.1f}. Widen its window or allow a higher speed."
        )
    return (
        f"{who} cannot be served before minute {first:.1f}, too late to be back when the depot "
        f"closes at minute {instance.depot.closes_min:g}. Widen a window or allow a higher speed."
    )


def no_plan(instance: Instance, vehicles: list[Vehicle], stranded: list[Stop]) -> NoAnswerError:
    if stranded:
        names = ", ".join(stop.name for stop in stranded)
        return NoAnswerError(
            f"{instance.name}: no route can serve customer {names}. Every way there and back "
            "that keeps the windows leads through more customers than a vehicle can carry for."
        )
    remedy = "Widen the windows"
    if any(vehicle.use_all for vehicle in vehicles):
        remedy += ", let vehicles stay idle with --set use_all=false"
    if any(vehicle.count for vehicle in vehicles):
        remedy += ", or add vehicles with --set count=N"
    return NoAnswerError(
        f"{instance.name}: each customer can be served, but no plan serves them all with this "
        f"fleet, within its capacities and the windows. {remedy}."
    )
