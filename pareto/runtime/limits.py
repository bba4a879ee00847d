"""The cores and the time that a run may use, and checks on such numbers."""

import math
import os
from numbers import Integral, Real

from pareto.errors import InputError

Range = tuple[str, type, float, float, str]  # an option, its kind, its limits and those in words
WORKERS_RANGE: Range = ("workers", Integral, 1, 1024, "a whole number from 1 to 1024")
TIME_LIMIT_RANGE: Range = ("time_limit", Real, 0, math.inf, "a number of seconds, 0 or more")


def check_ranges(options: object, *ranges: Range) -> None:
    for name, kind, least, most, wanted in ranges:
        value = getattr(options, name)
        if value is not None and not (isinstance(value, kind) and least <= value <= most):  # type: ignore[operator]
            raise InputError(f"--{name.replace('_', '-')} must be {wanted}, not {value!r}.")


def cores(workers: int | None) -> int:
    """The workers asked for, or one for each core up to 8: each holds a copy of the problem."""
    usable = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    return int(workers or min(len(usable) if usable else os.cpu_count() or 1, 8))
