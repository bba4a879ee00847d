"""What a user should know about plans that keep every rule."""

from collections.abc import Sequence

from formulations.evaluation.plans import Evaluation
from formulations.model.instance import Instance
from formulations.model.objectives import COUNT_TRANSPORT, blind_spots

_MUCH_WAITING_H, _MUCH_WAITING_SHARE = 0.5, 0.1


def cautions(instance: Instance, names: Sequence[str], plans: Sequence[Evaluation]) -> list[str]:
    """For a front of these plans, with these objectives."""
    found = blind_spots(instance, names)
    if instance.unchecked and plans:
        found.append(f"The plans are valid{exception(instance)}.")
    if timed := next((name for name in names if name in (*COUNT_TRANSPORT, "duration")), None):
        ranked = sorted(plans, key=lambda plan: plan.objectives[timed])
        for plan in ranked:
            which = f"the plan with the least {timed}" if plan is ranked[0] else "one of the plans"
            if warning := paid_waiting(instance, names, plan, which):
                return [*found, warning]
    return found


def exception(instance: Instance) -> str:
    """What follows the word "valid", where the input has rules that nothing checks."""
    if not instance.unchecked:
        return ""
    first, *others = instance.unchecked
    more = f", nor {'were' if others[1:] else 'was'} {', '.join(others)}" if others else ""
    return f", except that {first} was not checked{more}"


def paid_waiting(
    instance: Instance, names: Sequence[str], plan: Evaluation, which: str = "this plan"
) -> str:
    """A warning, if the objectives count time and much of it is lost by leaving at the opening."""
    counts_wages = not set(names).isdisjoint(COUNT_TRANSPORT)
    paid = {
        vehicle.name: vehicle
        for vehicle in instance.vehicles
        if "duration" in names or (counts_wages and vehicle.cost_per_hour)
    }
    trips = [trip for trip in plan.trips if trip.vehicle in paid]
    hours = sum(trip.objectives["duration"] for trip in trips)
    waiting = sum(trip.waiting_min for trip in trips if not paid[trip.vehicle].leaves_freely) / 60
    if waiting < max(_MUCH_WAITING_H, _MUCH_WAITING_SHARE * hours):
        return ""
    return (
        f"In {which}, {waiting:.1f} of the {hours:.1f} paid hours are spent waiting. "
        "With --set departure=free, vehicles need not leave when the depot opens."
    )
