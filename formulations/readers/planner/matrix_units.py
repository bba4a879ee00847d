"""The units of the tables: those that they state, or the only ones that make sense."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from formulations.readers.planner.legs import UNITS, Legs, Places, degrees
from pareto.arrays import Floats
from pareto.errors import InputError, unknown
from pareto.files.tables.records import Findings

SETTINGS = ("distances_in", "times_in")

# What roads add to straight lines, and the speeds of trucks. No two units fit one range.
_DETOURS, _SPEEDS_KMH = (0.97, 30.0), (4.0, 200.0)
_LONGEST_LEG_KM = (1.0, 5000.0)
_SAMPLE = 40  # the legs between this many sites are enough to tell a unit
_USUAL = {
    "distances": {"km": 1.0, "metres": 1e-3},
    "times": {"minutes": 1.0, "seconds": 1 / 60, "hours": 60.0},
}
_REMEDIES = {
    "distances": "Give the unit with --set distances_in=km, m or miles, or in the header or the "
    "corner cell, as in distance_m.",
    "times": "Give the unit with --set times_in=min, s or h, or in the header or the corner cell, "
    "as in time_s.",
}


def convert(
    tables: Mapping[str, Legs], places: Places, settings: Mapping[str, Any], findings: Findings
) -> None:
    """Turn the tables' values into km and minutes."""
    for kind in UNITS:
        if (key := f"{kind}_in") in settings:
            if kind not in tables:
                raise InputError(f"--set {key} applies to a table of {kind}, but there is none.")
            if (unit := str(settings[key]).lower()) not in UNITS[kind]:
                raise unknown(f"unit in --set {key},", unit, UNITS[kind])
            tables[kind].factor = UNITS[kind][unit]
    if not tables:
        return
    some = range(min(_SAMPLE, len(places.sites)))
    km = np.array([[places.straight_km(start, end) for end in some] for start in some])
    against = "the stops' positions"
    distances, times = tables.get("distances"), tables.get("times")
    if distances:
        if (detour := _typical(distances.values, km)) is None:
            _settle_by_size(distances, times, findings)
        else:
            if places.are_trusted and degrees(places.sites[0]) and "distances_in" not in settings:
                _refuse_a_wrong_unit(distances, detour)
            _settle(distances, detour, _DETOURS, against, findings)
        km, against = distances.values, f"the distances of {distances.sheet.where}"
    if times:
        paces = (60 / _SPEEDS_KMH[1], 60 / _SPEEDS_KMH[0])
        _settle(times, _typical(times.values, km), paces, against, findings)


def _typical(values: Floats, measures: Floats) -> float | None:
    """The median ratio of the two, over the legs that have both."""
    with np.errstate(all="ignore"):
        ratios = values[: len(measures), : len(measures)] / measures
    known = ratios[np.isfinite(ratios) & (ratios > 0)]
    return float(np.median(known)) if len(known) else None


def _fitting(kind: str, ratio: float | None, usual: tuple[float, float]) -> list[str]:
    units = _USUAL[kind].items()
    return [name for name, k in units if ratio is None or usual[0] <= k * ratio <= usual[1]]


def _settle(
    table: Legs, ratio: float | None, usual: tuple[float, float], against: str, findings: Findings
) -> None:
    where = table.sheet.where
    if table.factor:
        if ratio is not None and not usual[0] <= table.factor * ratio <= usual[1]:
            findings.warnings.append(
                f"{where} is taken as it is, though its {table.kind} do not suit {against}. "
                "Are the units right?"
            )
        table.values *= table.factor
    elif fitting := _fitting(table.kind, ratio, usual):
        _take(table, fitting[0], findings)
    else:
        raise InputError(
            f"{where}: its {table.kind} fit {against} in none of "
            f"{', '.join(_USUAL[table.kind])}. {_REMEDIES[table.kind]}"
        )


def _refuse_a_wrong_unit(table: Legs, detour: float) -> None:
    fitting = _fitting("distances", detour, _DETOURS)
    if table.factor and fitting and not 0.1 < table.factor * detour < 100:
        raise InputError(
            f"{table.sheet.where}: in the unit that it states, a road is "
            f"{table.factor * detour:.4g} times as long as the straight line. Its distances look "
            f"like {fitting[0]}. {_REMEDIES['distances']}"
        )


def _settle_by_size(table: Legs, times: Legs | None, findings: Findings) -> None:
    """With no positions to go by: from the length of the legs, and from times of a known unit."""
    if table.factor:
        table.values *= table.factor
        return
    longest = table.values[np.isfinite(table.values)].max()
    least, most = _LONGEST_LEG_KM
    possible = [name for name, k in _USUAL["distances"].items() if k * longest <= most]
    likely = [name for name in possible if name == "km" or longest / 1000 >= least]
    if times and times.factor and (speed := _typical(table.values, times.values * times.factor)):
        likely = [
            u for u in _fitting("distances", 60 * speed, _SPEEDS_KMH) if u in possible
        ] or likely
    if len(likely) != 1:
        raise InputError(
            f"{table.sheet.where}: states no unit, and the stops have no positions to tell it by. "
            f"Is its longest leg {longest:.10g} km or metres? {_REMEDIES['distances']}"
        )
    _take(table, likely[0], findings)


def _take(table: Legs, unit: str, findings: Findings) -> None:
    table.values *= _USUAL[table.kind][unit]
    findings.assumptions.append(
        f"{table.sheet.where} states no unit for its {table.kind}, and is read as {unit}. "
        f"--set {table.kind}_in= changes that."
    )
