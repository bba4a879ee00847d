"""From tables as they were read to the instance's matrices: whole, and in km and minutes."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from formulations.readers.planner import matrix_units, no_roads
from formulations.readers.planner.legs import Legs, Places
from pareto.files.tables.records import Findings

_FIELDS = {"distances": "distance_km", "times": "travel_time_min"}
_LEGS_SHOWN, _MOST_MISTAKES = 8, 100
# A zero may come from rounding, or from two stops at one kerb, on a leg that is no longer than
# this. The way back may be longer still, round one-way streets.
_ZERO_KM, _ZERO_MINUTES_KM, _WAY_BACK_KM = 1.0, 3.0, 5.0

Mask = NDArray[np.bool_]


def completed(
    tables: Mapping[str, Legs], places: Places, settings: Mapping[str, Any], findings: Findings
) -> dict[str, Any]:
    for table in tables.values():
        np.fill_diagonal(table.values, 0.0)
        no_roads.mark_stand_ins(table, findings)
        _fill_gaps(table, places, findings)
    findings.raise_mistakes()
    matrix_units.convert(tables, places, settings, findings)
    for table in tables.values():
        no_roads.mark_endless(table)
    if not tables:
        return {}
    is_closed = np.any([np.isinf(table.values) for table in tables.values()], axis=0)
    _note_closed(tables, is_closed, places, findings)
    for table in tables.values():
        _check_zeros(table, tables.get("distances"), ~is_closed, places, findings)
    return {_FIELDS[kind]: _rows(table, is_closed) for kind, table in tables.items()}


def _rows(table: Legs, is_closed: Mask) -> list[list[float | None]]:
    entries = table.values.astype(object)
    entries[is_closed] = None
    return list(entries.tolist())


def _fill_gaps(table: Legs, places: Places, findings: Findings) -> None:
    """In half a table a gap is the way back's value. In a whole one an empty cell is no road."""
    values, where = table.values, table.sheet.where
    is_leg = ~np.eye(len(values), dtype=bool)
    if _is_triangle(is_given := np.isfinite(values) & (values > 0)):
        values[is_leg & ~is_given] = np.nan  # its other half may be filled with zeros or nulls
    is_gap, has_cell = np.isnan(values), table.rows > 0
    is_one_way = is_gap & ~is_gap.T
    both_ways = (is_leg & ~is_gap & ~is_gap.T).sum() // 2
    is_half = is_one_way.sum() > 3 * both_ways
    if not is_half and (misspelt := _misspellings(table, places)):
        findings.mistakes += misspelt
        return
    if (is_mirrored := is_one_way if is_half else is_one_way & ~has_cell).any():
        values[is_mirrored] = values.T[is_mirrored]
        findings.assumptions.append(
            f"{where} gives {is_mirrored.sum()} pairs in one direction only. "
            "The way back is taken as the same."
            if is_half
            else f"{where} has no row {_legs(is_mirrored, places)}, so the way back's is taken. "
            "Write null if there is no road."
        )
    values[np.isnan(values) & (has_cell | has_cell.T)] = np.inf
    is_absent = np.isnan(values).sum(axis=1) == len(values) - 1
    hint = f" It names places that are no stops: {table.strangers}." * bool(table.strangers)
    for place in np.flatnonzero(is_absent).tolist():
        findings.mistakes.append(
            f"{where}: has nothing for the stop {places.name(place)}. Is it spelt the same?{hint}"
        )
    is_missing = np.triu(np.isnan(values) & ~is_absent & ~is_absent[:, None])
    for start, end in np.argwhere(is_missing)[:_MOST_MISTAKES]:
        findings.mistakes.append(
            f"{where}: has nothing {places.leg(start, end)}. "
            f"Add it, with null if there is no road.{hint}"
        )
    if np.isinf(values[is_leg]).all():
        findings.mistakes.append(f"{where}: its {table.kind} hold no road at all.")


def _misspellings(table: Legs, places: Places) -> list[str]:
    """Places that are no stops, but whose rows are just those that one stop lacks."""
    lacks, found = table.rows == 0, []
    for stranger, rows in table.loose_ends.items():
        fits = np.ones(len(lacks), bool)
        for _, start, end in rows:
            fits &= lacks[:, end] if start is None else lacks[start]
        if len(others := {end if start is None else start for _, start, end in rows}) == 1:
            fits[others.pop()] = False  # a stop needs no row to itself
        if fits.any():
            names = {places.sites[place]["name"]: place for place in np.flatnonzero(fits).tolist()}
            stop = names[get_close_matches(stranger, names, 1, 0.0)[0]]
            number, start, end = next(row for row in rows if stop not in row[1:])
            leg = places.leg(*(stop if each is None else each for each in (start, end)))
            found.append(
                f"{table.sheet.where}, row {number}: {stranger!r} is no stop, and there is no row "
                f"{leg}. Correct the name, or else add that row."
            )
    return found[:_MOST_MISTAKES]


def _is_triangle(is_given: Mask) -> bool:
    """In any order of the stops. No route could come back on such one-way roads."""
    counts = np.sort(is_given.sum(axis=1))
    is_stepped = len(counts) > 2 and (counts == np.arange(len(counts))).all()
    return bool(is_stepped and not (is_given & is_given.T).any())


def _legs(chosen: Mask, places: Places) -> str:
    pairs = np.argwhere(chosen & ~np.tril(chosen.T))
    words = [
        f"between {places.name(start)} and {places.name(end)}"
        if chosen[end, start]
        else places.leg(start, end)
        for start, end in pairs[:_LEGS_SHOWN]
    ]
    more = len(pairs) - len(words)
    return ", ".join(words) + f", or for {more} more pairs" * bool(more)


def _note_closed(
    tables: Mapping[str, Legs], is_closed: Mask, places: Places, findings: Findings
) -> None:
    lacks = {kind: np.isinf(table.values) for kind, table in tables.items()}
    files = " and ".join(dict.fromkeys(table.sheet.where for table in tables.values()))
    if (in_all := np.all(list(lacks.values()), axis=0)).any():
        findings.assumptions.append(
            f"{files}: there is no road {_legs(in_all, places)}. No plan drives there."
        )
    for kind, table in tables.items():
        if (alone := lacks[kind] & ~in_all).any():
            [other] = tables.keys() - {kind}
            findings.assumptions.append(
                f"{table.sheet.where}: the {kind} have no road {_legs(alone, places)}, though "
                f"the {other} have one. No plan drives there."
            )
    no_way_in, no_way_out = (is_closed.sum(axis=axis) == len(is_closed) - 1 for axis in (0, 1))
    for place in np.flatnonzero(no_way_in | no_way_out)[:_LEGS_SHOWN]:
        ways = " or ".join(["to"] * int(no_way_in[place]) + ["from"] * int(no_way_out[place]))
        findings.warnings.append(
            f"{files}: no road leads {ways} {places.name(place)}. Is its position right?"
        )


def _check_zeros(
    table: Legs, distances: Legs | None, is_open: Mask, places: Places, findings: Findings
) -> None:
    """A zero is often a road that was not found, and every good plan would take it."""
    is_zero = (table.values == 0) & is_open & ~np.eye(len(is_open), dtype=bool)
    for start, end in np.argwhere(is_zero):
        if len(findings.mistakes) >= _MOST_MISTAKES:
            return
        if cause := _against_zero(table, distances, start, end, places):
            findings.mistakes.append(
                f"{table.place(start, end)}: the {table.kind[:-1]} {places.leg(start, end)} is 0, "
                f"but {cause}. Give the real one, or null if there is no road."
            )


def _against_zero(table: Legs, distances: Legs | None, start: int, end: int, places: Places) -> str:
    if distances and table is not distances:
        km = distances.values[start, end]
        return f"the road is {km:.1f} km long" * bool(km > _ZERO_MINUTES_KM)
    straight = places.straight_km(start, end)
    if places.are_trusted and straight > (_ZERO_KM if distances else _ZERO_MINUTES_KM):
        return f"they lie {straight:.1f} km apart"
    back = table.values[end, start]
    is_far = distances and np.isnan(straight) and _WAY_BACK_KM < back < np.inf
    return f"the way back is {back:.1f} km" * bool(is_far)
