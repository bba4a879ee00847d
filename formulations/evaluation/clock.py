"""Times in a planner's words."""

import math

from formulations.model.instance import Instance
from pareto.files.tables.times import clock_time

_DAWN_MIN = 4 * 60


def has_clock(instance: Instance) -> bool:
    """Whether minutes count from midnight. A benchmark's count from the opening of its depot.

    Where a depot opens at 0, a working day shows in windows on round minutes after dawn.
    """
    if any(depot.earliest_min for depot in instance.depots):
        return True
    ends = [end for stop in instance.customers for window in stop.windows for end in window]
    ends = [end for end in ends if 0 < end < math.inf]
    return bool(ends) and all(end >= _DAWN_MIN and not end % 5 for end in ends)


def moments(instance: Instance, reached: float, limit: float) -> tuple[str, str]:
    """A time and the limit that it misses, exactly enough to tell them apart."""
    if not has_clock(instance):
        return f"minute {reached:.2f}", f"minute {limit:g}"
    if clock_time(reached) != clock_time(limit):
        return clock_time(reached), clock_time(limit)
    return _with_seconds(reached), _with_seconds(limit)


def moment(instance: Instance, minutes: float) -> str:
    return clock_time(minutes) if has_clock(instance) else f"minute {minutes:g}"


def _with_seconds(minutes: float) -> str:
    whole, seconds = divmod(math.ceil(60 * minutes - 1e-6), 60)
    return f"{clock_time(whole)}:{seconds:02d}"
