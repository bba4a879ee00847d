"""The rule that keeps every vehicle from a customer, and what would help.

Each check looks at one kind of vehicle, and objects only to what no route of it can do.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from formulations.model.sites import Stop
from formulations.network.reach import BOTH_WAYS, HOMEWARD, MARGIN, OUTWARD, Reach
from pareto.files.tables.times import clock_time


class Obstacle(NamedTuple):
    excess: float  # how far the vehicle is from getting past it
    words: str  # to follow the customer's name


def why_not(stop: Stop, fleet: Sequence[Reach]) -> str:
    """What stops the vehicle that comes nearest to serving it; nothing if one may manage."""
    visits = [_Visit(stop, reach) for reach in fleet if stop.admits(reach.vehicle.name)]
    if not visits:
        names = " and ".join(stop.vehicles)
        return f"admits only {names}, of which the fleet has none. Add one, or admit another."
    for check in _CHECKS:
        kind = "vehicle" if len(visits) == len(fleet) else "suitable vehicle"
        obstacles = [check(visit, kind) for visit in visits]
        visits = [visit for visit, found in zip(visits, obstacles, strict=True) if not found]
        if not visits:
            return min(filter(None, obstacles)).words
    return ""


def _moment(minutes: float) -> str:
    return f"minute {round(minutes, 1):g} ({clock_time(minutes)})"


def _rounded_up(amount: float, step: float) -> float:
    return step * math.ceil((amount - MARGIN) / step)


class _Visit:
    """A vehicle's quickest and shortest conceivable visit to a customer."""

    def __init__(self, stop: Stop, reach: Reach) -> None:
        self._stop, self._reach, self._vehicle = stop, reach, reach.vehicle
        self._instance, self._place = reach.instance, reach.instance.places[stop.name]

    def weight(self, kind: str) -> Obstacle | None:
        stop, room = self._stop, self._vehicle.capacity_kg
        load = max(stop.demand_kg, stop.pickup_kg)
        if load <= room + MARGIN:
            return None
        wish = f"wants {load:g} kg" if load == stop.demand_kg else f"has {load:g} kg to collect"
        return Obstacle(
            -room,
            f"{wish}, but the largest {kind} carries {room:g} kg. "
            "Split the order or add a larger vehicle.",
        )

    def further_loads(self, kind: str) -> Obstacle | None:
        for measure, room in self._vehicle.capacities.items():
            if (load := self._stop.loads.get(measure, 0)) > room + MARGIN:
                return Obstacle(
                    1 - room / load,
                    f"wants {load:g} {measure}, but {self._vehicle.name} holds {room:g}. "
                    f"Split the order, or allow {load:g} {measure} on {self._vehicle.name}.",
                )
        return None

    def backhaul(self, kind: str) -> Obstacle | None:
        if not (self._instance.backhauls and self._stop.pickup_kg):
            return None
        deliveries = (each for each in self._instance.customers if not each.pickup_kg)
        if any(each.admits(self._vehicle.name) for each in deliveries):
            return None
        return Obstacle(
            0,
            f"has goods to collect, which under backhauls must follow a delivery, but no {kind} "
            "has a stop that only takes a delivery. Turn backhauls off.",
        )

    def roads(self, kind: str) -> Obstacle | None:
        km = self._reach.km[:, self._place]
        if km[BOTH_WAYS] < math.inf:
            return None
        way = "from" if km[OUTWARD] == math.inf else "back to"
        return Obstacle(
            0,
            f"has no road {way} the depot {self._reach.depot.name}, not even by way of other "
            "stops. Fill in its roads in the table.",
        )

    def stint(self, kind: str) -> Obstacle | None:
        if (limit := self._vehicle.break_after_h) is None:
            return None
        hours = self._reach.longest_leg_min[BOTH_WAYS, self._place] / 60
        if hours <= limit + MARGIN:
            return None
        return Obstacle(
            hours - limit,
            f"takes {hours:.2f} h of driving with no stop for a break, but {self._vehicle.name} "
            f"needs one after {limit:g} h (break_after_h). Allow {_rounded_up(hours, 0.25):g} h, "
            "or add a stop on the way.",
        )

    def distance(self, kind: str) -> Obstacle | None:
        km, limit = self._reach.km[BOTH_WAYS, self._place], self._vehicle.max_km
        if limit is None or km <= limit + MARGIN:
            return None
        return Obstacle(
            km - limit,
            f"takes a route of at least {km:.1f} km, but {self._vehicle.name} may drive "
            f"{limit:g} km (max_km). Allow at least {_rounded_up(km, 1):g} km.",
        )

    def fuel(self, kind: str) -> Obstacle | None:
        share = self._reach.tank_share[self._place]
        if share <= 1 + MARGIN:
            return None
        onward = " and on to the next" * self._vehicle.returns
        return Obstacle(
            share,
            f"is out of range: from the nearest place to refill{onward} takes {share:.0%} of "
            f"what a {kind} holds. Add a station nearby, or a larger tank.",
        )

    def release(self, kind: str) -> Obstacle | None:
        released, closes = self._stop.release_min, self._reach.depot.closes_min
        if released <= closes + MARGIN:
            return None
        return Obstacle(
            released - closes,
            f"has goods that are released at {_moment(released)}, after the depot closes at "
            f"{_moment(closes)}. Release them earlier, or keep the depot open.",
        )

    def window(self, kind: str) -> Obstacle | None:
        arrival, closes = self._arrival(), self._stop.windows[-1][1]
        if self._instance.soft_windows or arrival <= closes + MARGIN:
            return None
        return Obstacle(
            arrival,
            f"closes at {_moment(closes)}, but no {kind} can be there before {_moment(arrival)}"
            f"{self._cause_of_delay()}. Widen its window or allow a higher speed.",
        )

    def closing(self, kind: str) -> Obstacle | None:
        end, closes = self._end(), self._reach.depot.closes_min
        if not self._vehicle.returns or end <= closes + MARGIN:
            return None
        return Obstacle(
            end - closes,
            f"cannot be served before {_moment(self._start())}{self._cause_of_delay()}, too late "
            f"to be back when the depot closes at {_moment(closes)}. Keep the depot open until "
            f"{_moment(_rounded_up(end, 1))} at least, widen the window or allow a higher speed.",
        )

    def shift(self, kind: str) -> Obstacle | None:
        vehicle = self._vehicle
        if (limit := vehicle.max_shift_h) is None:
            return None
        hours = work = self._work_min() / 60
        if not (vehicle.leaves_freely or self._instance.may_leave_late):
            hours = (self._end() - self._reach.depot.earliest_min) / 60
        if hours <= limit + MARGIN:
            return None
        later = ", or a later start with --set departure=free" * bool(work <= limit + MARGIN)
        return Obstacle(
            hours - limit,
            f"takes a day of at least {hours:.2f} h, but the shift of {vehicle.name} is "
            f"{limit:g} h (max_shift_h). Allow a {_rounded_up(hours, 0.25):g} h shift{later}.",
        )

    def _cause_of_delay(self) -> str:
        released = self._stop.release_min
        is_held_up = released > self._reach.depot.earliest_min
        return f", as its goods are released at {_moment(released)}" * is_held_up

    def _on_the_road_min(self, way: int) -> float:
        """With the breaks that so much driving needs."""
        vehicle, minutes = self._vehicle, self._reach.minutes[way, self._place]
        if vehicle.break_after_h and vehicle.break_min:
            stints = self._reach.driving_min[way, self._place] / 60 / vehicle.break_after_h
            minutes += vehicle.break_min * max(_rounded_up(stints, 1) - 1, 0)
        return float(minutes)

    def _loading_starts(self) -> float:
        return max(self._reach.depot.earliest_min, self._stop.release_min)

    def _arrival(self) -> float:
        leaves = self._loading_starts() + self._vehicle.preparation_min
        return leaves + self._on_the_road_min(OUTWARD)

    def _start(self) -> float:
        arrival, soft, windows = self._arrival(), self._instance.soft_windows, self._stop.windows
        opens, _ = windows[0] if arrival <= windows[0][1] + MARGIN else windows[-1]
        return arrival if soft and not soft.waiting else max(arrival, opens)

    def _work_min(self) -> float:
        standing = self._vehicle.preparation_min + self._stop.service_min
        return standing + self._on_the_road_min(BOTH_WAYS)

    def _end(self) -> float:
        after_waiting = self._start() + self._stop.service_min + self._on_the_road_min(HOMEWARD)
        return max(after_waiting, self._loading_starts() + self._work_min())


# Each may rely on those before it: the times are finite once there are roads and fuel.
_CHECKS = (
    _Visit.weight,
    _Visit.further_loads,
    _Visit.backhaul,
    _Visit.roads,
    _Visit.stint,
    _Visit.distance,
    _Visit.fuel,
    _Visit.release,
    _Visit.window,
    _Visit.closing,
    _Visit.shift,
)
