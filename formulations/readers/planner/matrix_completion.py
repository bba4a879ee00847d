"""From tables as they were read to the instance's matrices: whole, and in km and minutes."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from formulations.model.globe import great_circle_km
from formulations.readers.planner.stops import Site
from pareto.arrays import Floats
from pareto.files.tables.records import Findings
from pareto.files.tables.sheets import Sheet

# What roads add to straight lines, and the speeds of trucks. No two units fit one range.
_DETOURS, _SPEEDS_KMH = (0.97, 30.0), (4.0, 200.0)


@dataclass
class Legs:
    sheet: Sheet
    values: Floats  # NaN where none is given
    has_unit: bool


def completed(tables: dict[str, Legs], sites: list[Site], findings: Findings) -> dict[str, Any]:
    for each in tables.values():
        _complete(each, sites, findings)
    straight, data = _straight_km(sites), {}
    if table := tables.get("distances"):
        with np.errstate(all="ignore"):
            _scale(table, table.values / straight, _DETOURS, {"km": 1, "metres": 1e-3}, findings)
        straight, data["distance_km"] = table.values, table.values.tolist()
    if table := tables.get("times"):
        with np.errstate(all="ignore"):
            paces = (1 / _SPEEDS_KMH[1], 1 / _SPEEDS_KMH[0])
            _scale(
                table,
                table.values / 60 / straight,
                paces,
                {"minutes": 1, "seconds": 1 / 60, "hours": 60},
                findings,
            )
        data["travel_time_min"] = table.values.tolist()
    return data


def _complete(table: Legs, sites: list[Site], findings: Findings) -> None:
    values, where = table.values, table.sheet.where
    np.fill_diagonal(values, 0.0)
    if (one_way := np.isnan(values) & ~np.isnan(values.T)).any():
        values[one_way] = values.T[one_way]
        findings.assumptions.append(
            f"{where} gives {one_way.sum()} pairs in one direction only. "
            "The way back is taken as the same."
        )
    is_absent = np.isnan(values).sum(axis=1) == len(values) - 1
    for place in np.flatnonzero(is_absent):
        findings.mistakes.append(
            f"{where}: has nothing for the stop {sites[place]['name']!r}. Is it spelt the same?"
        )
    for start, end in np.argwhere(np.triu(np.isnan(values) & ~is_absent & ~is_absent[:, None]))[
        :100
    ]:
        findings.mistakes.append(
            f"{where}: has nothing from {sites[start]['name']!r} to {sites[end]['name']!r}."
        )


def _straight_km(sites: list[Site]) -> Floats:
    """Between the first sites, which is enough to tell a unit; NaN elsewhere."""
    km, some = np.full((len(sites), len(sites)), np.nan), sites[:40]
    for keys, measure in (
        (("longitude", "latitude"), great_circle_km),
        (("x_km", "y_km"), math.dist),
    ):
        placed = {
            k: [site[key] for key in keys]
            for k, site in enumerate(some)
            if site.keys() >= set(keys)
        }
        for start, here in placed.items():
            km[start, list(placed)] = [measure(here, there) for there in placed.values()]
    return km


def _scale(
    table: Legs,
    ratios: Floats,
    usual: tuple[float, float],
    units: dict[str, float],
    findings: Findings,
) -> None:
    """Take the unit under which the table is plausible, unless it states its own."""
    known, where = ratios[np.isfinite(ratios) & (ratios > 0)], table.sheet.where
    options = {"as stated": 1.0} if table.has_unit else units
    fitting = [
        name
        for name, factor in options.items()
        if not len(known) or usual[0] <= factor * np.median(known) <= usual[1]
    ]
    if not fitting and not table.has_unit:
        findings.mistakes.append(
            f"{where}: its values fit the stops in none of {', '.join(units)}. "
            "Give the unit in the header or the corner cell, as in distance_miles or time_s."
        )
    elif not fitting:
        findings.assumptions.append(
            f"{where} is taken as it is, though its values do not suit the stops' positions."
        )
    elif not table.has_unit:
        table.values *= units[fitting[0]]
        findings.assumptions.append(f"{where} states no unit, and is read as {fitting[0]}.")
