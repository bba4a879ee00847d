"""The fronts for a report of an input: exact where that works, and evolved beside or instead."""

import logging
from collections.abc import Callable, Mapping
from typing import Any

import xarray as xr

from pareto.api.evolving import evolve
from pareto.api.sweeping import run_sweep
from pareto.errors import ParetoError, TooLargeError
from pareto.exact.options import Options
from pareto.fronts.plain import as_xarray
from pareto.runtime.clock import INTERRUPTED, Clock

log = logging.getLogger("pareto")

_EVOLVING_SHARE = 0.4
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
        asked = (source, objectives, Options(time_limit=seconds), settings)
        spared = _EVOLVING_SHARE * seconds
        fronts.append(as_xarray(run_sweep(*asked, progress=True, for_evolution=spared)))
        keep(fronts[0])
        remark = "The exact method did not finish in time." * (fronts[0].status == "partial")
    except (TooLargeError, MemoryError):
        remark = "The problem is too large for the exact method."
    if fronts and fronts[0].stopped == INTERRUPTED:
        return fronts, ""
    if remark and fronts and fronts[0].sizes["point"] and clock.remaining() < spared / 4:
        return fronts, remark
    if remark:
        log.warning(f"{remark} Searching by evolution.")
        given["time_limit"] = round(max(clock.remaining(), _EVOLVING_SHARE * seconds), 1)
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
