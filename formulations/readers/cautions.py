"""Warnings of what an instance leaves out, and of settings that do more than they seem to."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from formulations.model.emissions import GRIDS, bypasses_tables, lacks_grid_factor
from formulations.model.instance import Instance, SoftWindows

log = logging.getLogger("pareto")


def _warn(words: str) -> None:
    log.warning(f"WARNING: {words}")


def warn_of_gaps(instance: Instance, of_reader: Sequence[str]) -> None:
    """A reader that has warnings of its own names the unchecked columns among them."""
    for words in of_reader:
        _warn(words)
    if instance.unchecked and not of_reader:
        _warn(
            f"{instance.name}: {', '.join(instance.unchecked)} may be a rule, but is NOT CHECKED, "
            "so plans may break it."
        )
    if names := [each.name for each in instance.active_vehicles if lacks_grid_factor(each)]:
        _warn(
            f"There is no grid factor for {', '.join(names)}, so electricity counts as free of "
            f"CO2. Give co2_kg_per_kwh, or --set grid= one of {', '.join(GRIDS)}."
        )


def warn_of_changes(before: Instance, after: Instance, settings: Mapping[str, Any]) -> None:
    has_windows = any(stop.latest_min is not None or stop.earliest_min for stop in after.customers)
    if after.soft_windows and not before.soft_windows and has_windows:
        keys = [key for key in settings if key in ("soft_windows", *SoftWindows.model_fields)]
        remedy = " To leave later and keep them hard, use --set departure=free instead."
        _warn(
            f"--set {' and '.join(keys)} makes the customers' windows soft: plans may miss them, "
            "and only the objectives service and total count that." + remedy * after.may_leave_late
        )
    if before.currency and before.currency.casefold() != after.currency.casefold():
        _warn(
            f"The prices are in {before.currency}. --set currency={after.currency} "
            "changes their label, and converts nothing."
        )
    if before.travel_time_min and not after.travel_time_min:
        _warn("--set speeds replaces the table of travel times, so plans may not keep to those.")
    if "road_factor" in settings and after.distance_km:
        _warn("--set road_factor changes nothing, since the distances come from a table.")
    if "grid" in settings:
        _warn_of_own(after, "grid", ("kWh",))
    if "co2_scope" in settings:
        _warn_of_own(after, "co2_scope", ("l", "m3"))


def _warn_of_own(instance: Instance, key: str, units: tuple[str, ...]) -> None:
    fleet, scope, grid = instance.active_vehicles, instance.co2_scope, instance.grid
    if names := [each.name for each in fleet if bypasses_tables(each, units, scope, grid)]:
        _warn(f"--set {key} leaves the emission factor of {', '.join(names)} as it is given.")
