"""When to leave and where to take breaks, for a route that does not say.

Whatever the breaks and the windows used so far, a vehicle that sets out at time d is done with a
call at max(d + busy, floor), as long as d is no later than some `latest`. So those three numbers
and the driving since the last break describe an option, and options that are no better in any of
the four are dropped at each call.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from formulations.evaluation.course import SLACK
from formulations.evaluation.timetable import ALWAYS, Call, Timetable
from formulations.model.instance import Instance
from formulations.model.vehicle import Vehicle

_NOISE = 1e-9  # minutes


class _Option(NamedTuple):
    busy: float  # the shortest time from setting out
    floor: float  # the earliest time
    latest: float
    driven: float
    breaks: tuple[str, ...]  # for each call


def best_timetable(
    instance: Instance,
    vehicle: Vehicle,
    calls: Sequence[Call],
    departure_min: float | None,
    breaks: Sequence[str] | None,
) -> Timetable:
    """The shortest day that keeps the rules, and the earliest such. What is given stays.

    A window that cannot be kept is missed by as little as may be. Soft windows are kept like hard
    ones, unless that breaks another rule.
    """
    first = instance.depot_of(vehicle).earliest_min if departure_min is None else departure_min
    last = math.inf if departure_min is None and vehicle.leaves_freely else first
    if first == last and breaks is not None:
        return Timetable(instance, vehicle, calls, first, breaks)

    def timetable(aims: Sequence[Call], long_enough: float) -> Timetable:
        option = _Search(vehicle, first, last).best(aims, breaks)
        sets_out = max(first, option.floor - max(option.busy, long_enough))
        pauses = _needed(vehicle, calls, option.breaks[1:]) if breaks is None else breaks
        return Timetable(instance, vehicle, calls, min(sets_out, option.latest), pauses)

    punctual = timetable(calls, 0.0)
    if not (punctual.broken and (soft := instance.soft_windows)):
        return punctual
    lenient = [_never_closing(c, soft.waiting) if c.kind == "customer" else c for c in calls]
    other = timetable(lenient, 60 * (vehicle.max_shift_h or math.inf))
    return other if len(other.broken) < len(punctual.broken) else punctual


def _never_closing(call: Call, waits: bool) -> Call:
    windows = (*call.windows[:-1], (call.windows[-1][0], math.inf))
    return call._replace(windows=windows if waits else ALWAYS)


class _Search:
    def __init__(self, vehicle: Vehicle, first: float, last: float) -> None:
        self._first, self._last = first, last  # times at which it may set out
        self._rest = vehicle.break_min or 0.0
        self._most_driven = 60 * (vehicle.break_after_h or math.inf)

    def best(self, calls: Sequence[Call], breaks: Sequence[str] | None) -> _Option:
        options = [_Option(0.0, self._first, self._last, 0.0, ())]
        for step, call in enumerate(calls):
            if breaks is not None:
                pauses: tuple[str, ...] = (breaks[step - 1] if step else "",)
            else:
                pauses = ("", "after", "before") if 0 < step < len(calls) - 1 else ("",)
                # A leg that is too long in itself is driven straight after a break.
                most = max(self._most_driven - call.drive_min, 0.0) + SLACK
                options = [each for each in options if each.driven <= most]
            soonest = min(each.floor for each in options) + call.drive_min
            soonest += self._rest * (pauses == ("before",))
            opens, closes = call.windows[-1]
            call = call._replace(windows=(*call.windows[:-1], (opens, max(closes, soonest))))
            options = _undominated(
                [new for old in options for pause in pauses for new in self._go(old, call, pause)]
            )
        shortest = min(each.busy for each in options) + _NOISE
        return min((each for each in options if each.busy <= shortest), key=lambda each: each.floor)

    def _go(self, option: _Option, call: Call, pause: str) -> Iterator[_Option]:
        before = call.drive_min + self._rest * (pause == "before")
        after = call.stay_min + self._rest * (pause == "after")
        driven = 0.0 if pause else option.driven + call.drive_min
        for opens, closes in call.windows:
            if option.floor + before <= closes + SLACK:
                latest = max(min(option.latest, closes - option.busy - before), self._first)
                floor = max(option.floor + before, opens) + after
                busy = max(option.busy + before + after, floor - latest)
                yield _Option(busy, floor, latest, driven, (*option.breaks, pause))


def _undominated(options: list[_Option]) -> list[_Option]:
    kept: list[_Option] = []
    for new in sorted(options, key=lambda o: (round(o.busy, 8), round(o.floor, 8), o.driven)):
        floor, latest = new.floor + _NOISE, new.latest - _NOISE
        if not any(
            o.driven <= new.driven and o.floor <= floor and o.latest >= latest for o in kept
        ):
            kept.append(new)
    return kept


def _needed(vehicle: Vehicle, calls: Sequence[Call], breaks: Sequence[str]) -> list[str]:
    """Without the breaks that only fill a wait. Leaving one out delays nothing."""
    most = 60 * (vehicle.break_after_h or math.inf) + SLACK
    kept, driven = list(breaks), 0.0
    for leg, pause in enumerate(breaks):
        driven += calls[leg + 1].drive_min
        if pause:
            following = next((k for k in range(leg + 1, len(kept)) if kept[k]), len(kept) - 1)
            if driven + sum(call.drive_min for call in calls[leg + 2 : following + 2]) <= most:
                kept[leg] = ""
            else:
                driven = 0.0
    return kept
