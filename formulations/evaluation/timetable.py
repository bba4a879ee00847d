"""The clock along a route: its windows, its breaks and the length of its day."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from formulations.evaluation.clock import moment, moments
from formulations.evaluation.course import SLACK
from formulations.model.instance import Instance
from formulations.model.vehicle import Vehicle

Windows = tuple[tuple[float, float], ...]
ALWAYS: Windows = ((0.0, math.inf),)


class Call(NamedTuple):
    """What takes time at a place. A route's first call is its loading, with no drive before it."""

    name: str
    kind: str  # "customer", "depot" or "station"
    drive_min: float
    stay_min: float  # service, refilling or loading
    windows: Windows  # in which the stay may start


def window_at(windows: Windows, minute: float) -> tuple[float, float]:
    """The window that applies to a vehicle that is ready then."""
    return windows[0] if minute <= windows[0][1] + SLACK else windows[-1]


class Timetable:
    """The calls, made with this departure and these breaks, one for each leg."""

    def __init__(
        self,
        instance: Instance,
        vehicle: Vehicle,
        calls: Sequence[Call],
        sets_out: float,
        breaks: Sequence[str],
    ) -> None:
        self._instance, self._vehicle, self._calls = instance, vehicle, calls
        self.sets_out, self.breaks = sets_out, breaks
        self.arrivals: list[float] = []  # this and the next two have an entry for each call
        self.starts: list[float] = []
        self.departures: list[float] = []
        self.waiting_min = self.penalty = 0.0
        self.late: list[tuple[str, float]] = []  # customers, and by how many minutes
        self.broken: list[str] = []
        clock, rest = sets_out, vehicle.break_min or 0.0
        for call, pause in zip(calls, ("", *breaks), strict=True):
            clock += call.drive_min
            self.arrivals.append(clock)
            clock = self._start(call, clock + rest if pause == "before" else clock)
            self.starts.append(clock)
            clock += call.stay_min + rest if pause == "after" else call.stay_min
            self.departures.append(clock)
        self.hours = (clock - sets_out) / 60
        self._check_departure()
        if vehicle.break_after_h:
            self._check_driving(vehicle.break_after_h)
        if vehicle.max_shift_h and 60 * (self.hours - vehicle.max_shift_h) > SLACK:
            begins, ends = (moment(instance, round(each, 2)) for each in (sets_out, clock))
            self.broken.append(
                f"works {_above(self.hours, vehicle.max_shift_h)} h, from {begins} to {ends}, "
                f"but its shift is at most {vehicle.max_shift_h:g} h"
            )

    def _start(self, call: Call, ready: float) -> float:
        opens, closes = window_at(call.windows, ready)
        if opens <= ready <= closes:
            return ready
        early, late = max(opens - ready, 0.0), max(ready - closes, 0.0)
        soft = self._instance.soft_windows if call.kind == "customer" else None
        if late > SLACK and call.kind == "customer":
            self.late.append((call.name, late))
        if soft:
            self.penalty += soft.early_cost_per_min * early + soft.late_cost_per_min * late
            early *= soft.waiting
        elif ready + early > closes + SLACK:
            self.broken.append(self._missed(call, ready + early, closes, is_waiting=early > 0))
        self.waiting_min += early
        return ready + early

    def _missed(self, call: Call, start: float, closes: float, is_waiting: bool) -> str:
        when, limit = moments(self._instance, start, closes)
        is_the_depot = call.kind == "depot" and not self._instance.other_depots
        place = "the depot" if is_the_depot else call.name
        if is_waiting or not self.starts:
            deed = f"can load at {place} only"
        else:
            deed = f"{'ends its break at' if start > self.arrivals[-1] else 'reaches'} {place}"
        what = "its second window" if call.windows[1:] else "it"
        return f"{deed} at {when}, after {what} closes at {limit}"

    def _check_departure(self) -> None:
        """When the depot opens; where that is allowed, later, or just in time for a customer."""
        instance, vehicle = self._instance, self._vehicle
        opens = instance.depot_of(vehicle).earliest_min
        delay = self.sets_out - opens
        if abs(delay) <= SLACK or (delay > 0 and vehicle.leaves_freely):
            return
        visits = zip(self._calls, self.arrivals, strict=True)
        first = next((t - call.windows[0][0] for call, t in visits if call.kind == "customer"), 0)
        if delay > 0 and instance.may_leave_late and abs(first) <= SLACK:
            return
        rule = "its depot opens" if delay < 0 else "without departure=free it starts"
        self.broken.append(
            f"may not leave at {moment(instance, self.sets_out)}: "
            f"{rule} at {moment(instance, opens)}"
        )

    def _check_driving(self, most_h: float) -> None:
        since, driven = self._calls[0], 0.0
        for leg, (call, pause) in enumerate(zip(self._calls[1:], self.breaks, strict=True), 1):
            driven += call.drive_min
            is_last = leg == len(self.breaks)
            if (pause or is_last) and driven > 60 * most_h + SLACK:
                self.broken.append(
                    f"drives {_above(driven / 60, most_h)} h from {since.name} to {call.name} "
                    f"without a break, but needs one after {most_h:g} h"
                )
            if pause and is_last and (pause == "after" or self._vehicle.returns):
                self.broken.append(f"takes a break at {call.name}, where its route ends")
            if pause:
                since, driven = call, 0.0


def _above(hours: float, limit: float) -> str:
    """With the decimals that it takes to show that the limit is passed."""
    places = next((k for k in range(1, 7) if round(hours, k) > limit), 7)
    return f"{hours:.{places}f}"
