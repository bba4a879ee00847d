"""The places that a route passes, what is on board between them, and the rules on both."""

import math
from itertools import pairwise

from formulations.model.instance import Instance
from formulations.model.plan import Route
from formulations.model.sites import Stop
from formulations.model.vehicle import Vehicle
from pareto.errors import unknown

SLACK = 1e-5  # minutes, kg or fuel: rounded sums may miss a limit that they exactly meet


class Course:
    """A route apart from its times and its fuel. A reload splits it into trips."""

    def __init__(self, instance: Instance, vehicle: Vehicle, route: Route) -> None:
        self._instance, self._vehicle = instance, vehicle
        self.depot = instance.depot_of(vehicle)
        self.home = instance.places[self.depot.name]
        self.path = self._path(route)
        self.loads_kg: list[float] = []  # on each leg
        self.releases_min: dict[int, float] = {}  # by the step of the path at which a trip loads
        self.broken: list[str] = []
        if len(self.path) == 1:
            return
        last = len(self.path) - 1
        starts = [step for step in range(last) if self.path[step] == self.home]
        self._check_places(len(starts) - 1)
        for number, (start, end) in enumerate(pairwise([*starts, last]), 1):
            self._load(start, end, f" on trip {number}" if len(starts) > 1 else "")

    def _path(self, route: Route) -> list[int]:
        """From the depot to the route's end, whether or not the route lists the depot."""
        known, home = self._instance.places, self.home
        for name in route.stops:
            if name not in known:
                raise unknown("stop", name, known)
        places = [known[name] for name in route.stops]
        places = places[1:] if places[:1] == [home] else places
        if places in ([], [home]):
            return [home]
        is_whole = places[-1] == home or not self._vehicle.returns
        return [home, *places] if is_whole else [home, *places, home]

    def _check_places(self, reloads: int) -> None:
        instance, vehicle = self._instance, self._vehicle
        if reloads and not vehicle.reloads:
            self.broken.append("passes the depot on its way, but may not reload")
        elif reloads > vehicle.reloads:
            allowed = "once" if vehicle.reloads == 1 else f"{vehicle.reloads} times"
            self.broken.append(f"reloads {reloads} times, but may do so only {allowed}")
        for depot in instance.depots if instance.other_depots else ():
            if depot is not self.depot and instance.places[depot.name] in self.path:
                self.broken.append(f"calls at {depot.name}, but its depot is {self.depot.name}")
        if not vehicle.returns and not instance.is_customer(self.path[-1]):
            self.broken.append(
                f"goes on to {instance.sites[self.path[-1]].name}, "
                "but its route is open, and so ends at its last customer"
            )

    def _load(self, start: int, end: int, which: str) -> None:
        """One trip, between these steps of the path."""
        instance, vehicle, places = self._instance, self._vehicle, self.path[start + 1 : end + 1]
        calls = [instance.stops[p] if instance.is_customer(p) else None for p in places]
        drops = [stop.demand_kg if stop else 0.0 for stop in calls]
        loads = [math.fsum(drops[leg:]) for leg in range(len(calls))]
        served = [stop for stop in calls if stop]
        if any(stop.pickup_kg for stop in served):
            pickups = [stop.pickup_kg if stop else 0.0 for stop in calls]
            loads = [load + math.fsum(pickups[:leg]) for leg, load in enumerate(loads)]
            self._check_backhauls(served)
            # Where a route ends at a customer, what is collected there must fit too.
            on_board = [*loads, math.fsum(pickups)]
        else:
            on_board = loads
        self.loads_kg += loads
        self.releases_min[start] = max((stop.release_min for stop in served), default=0.0)
        if not served:
            self.broken.append(f"serves no customer{which}")
        if (most := max(on_board)) > vehicle.capacity_kg + SLACK:
            site = self._instance.sites[self.path[start + on_board.index(most)]]
            where = f" after {site.name}" if most > loads[0] else which
            self.broken.append(f"carries {most:g} kg{where}, but holds {vehicle.capacity_kg:g} kg")
        for name, room in vehicle.capacities.items():
            if (amount := math.fsum(stop.loads.get(name, 0) for stop in served)) > room + SLACK:
                self.broken.append(f"carries {amount:g} {name}{which}, but holds {room:g}")
        for stop in served:
            if stop.vehicles and not stop.admits(vehicle.name):
                self.broken.append(
                    f"may not go to {stop.name}, which admits only {', '.join(stop.vehicles)}"
                )

    def _check_backhauls(self, served: list[Stop]) -> None:
        if not self._instance.backhauls:
            return
        if served[0].pickup_kg:
            self.broken.append(f"collects at {served[0].name} before it has made a delivery")
        for before, after in pairwise(served):
            if before.pickup_kg and not after.pickup_kg:
                self.broken.append(
                    f"delivers to {after.name} after it has collected at {before.name}"
                )
