"""A fleet that reloads, relaxed into one whose every trip has a vehicle of its own.

That keeps the capacity of each trip, and so bounds far better than one route for the whole day.
But its routes are no longer a plan's routes, so it can only bound.
"""

from collections.abc import Sequence

from formulations.model.vehicle import Vehicle
from formulations.network.arrays import Roads
from formulations.network.building import build_fleet


def trip_fleet(fleet: Sequence[Roads], objectives: Sequence[str]) -> list[Roads]:
    """Neither objective may be the number of vehicles."""
    vehicles = [_for_one_trip(roads.vehicle, 1 + roads.duties.reloads) for roads in fleet]
    return build_fleet(fleet[0].instance, vehicles, objectives)


def _for_one_trip(vehicle: Vehicle, trips: int) -> Vehicle:
    if trips == 1:
        return vehicle
    return vehicle.model_copy(
        update={
            "reloads": 0,
            "departure": "free",
            "count": vehicle.count and vehicle.count * trips,
            "use_all": False,
            "fixed_cost": vehicle.fixed_cost / trips,
        }
    )
