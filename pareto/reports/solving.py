"""The fronts for a report of an input: exact where that works, and evolved beside or instead."""

import logging
from collections.abc import Callable, Mapping
from typing import Any

import xarray as xr

from pareto.api.evolving import evolve
from pareto.api.sweeping import sweep
from pareto.errors import ParetoError, TooLargeError
from pareto.runtime.clock import INTERRUPTED, Clock

log = logging.getLogger("pareto")

_EXACT_SHARE = 0.6
_GENERATIONS_BESIDE, _SECONDS_BESIDE = 15, 10.0


def solve_for_report(
    source: Any,
    objectives: Any,
    settings: Mapping[str, Any],
    seconds: float,
    keep: Callable[[xr.Dataset], None],
) -> tuple[list[xr.Dataset], str]:
    """The fronts, and a sentence on why they were solved so. Each goes to `keep` at once."""
    clock, fronts = Clock(seconds), []
    given: dict[str, Any] = {"settings": settings, "progress": True}
    try:
        fronts.append(sweep(source, objectives, time_limit=_EXACT_SHARE * seconds, **given))
        keep(fronts[0])
        remark = "The exact method did not finish in time." * (fronts[0].status == "partial")
    except (TooLargeError, MemoryError):
        remark = "The problem is too large for the exact method."
    if fronts and fronts[0].stopped == INTERRUPTED:
        return fronts, ""
    if remark:
        log.warning(f"{remark} Searching by evolution.")
        given["time_limit"] = round(max(clock.remaining(), (1 - _EXACT_SHARE) * seconds), 1)
    else:
        given |= {
            "generations": _GENERATIONS_BESIDE,
            "time_limit": min(_SECONDS_BESIDE, seconds / 3),
        }
    try:
        fronts.append(evolve(source, objectives, **given))
        keep(fronts[-1])
    except (ParetoError, MemoryError) as error:
        if not fronts:
            raise
        log.info(f"The report has no evolutionary front: {str(error) or 'out of memory.'}")
    return [front for front in fronts if front.sizes["point"]] or fronts, remark
