"""The JSON reply of OSRM's table service."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from formulations.model.globe import great_circle_km
from formulations.model.schema import parse_json
from formulations.readers.planner.legs import Legs, Places, degrees
from pareto.errors import InputError
from pareto.files.disk import plain_suffix, read_bytes, read_text
from pareto.files.tables.records import Findings
from pareto.files.tables.sheets import MOST_SHEET_BYTES, Sheet

ASK_FOR_BOTH = "Ask OSRM with ?annotations=distance,duration."

_KEYS = {"distances": ("distances", 1e-3), "times": ("durations", 1 / 60)}
_REMEDIES = {
    "TooBig": " Start osrm-routed with a larger --max-table-size.",
    "NoSegment": " Does its map cover every stop, and does longitude come first?",
}
_MARKS = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"  # what any encoding may put before the first bracket
# OSRM moves each stop to the nearest road, and says how far.
_SAME_PLACE_KM, _MOVED_FAR_KM, _OFF_THE_MAP_KM = 0.3, 1.0, 25.0


@dataclass(frozen=True)
class Reply(Sheet):
    """It takes a sheet's place among the parts of an input, but has no rows."""

    data: dict[str, Any] = field(default_factory=dict)


def is_reply(path: Path) -> bool:
    return plain_suffix(path) == ".json" or read_bytes(path, 64).lstrip(_MARKS).startswith(b"{")


def read_reply(path: Path) -> Reply:
    data = parse_json(read_text(path, MOST_SHEET_BYTES), path, 1)
    data = data if isinstance(data, dict) else {}
    if (code := str(data.get("code", "Ok"))[:40].strip()).lower() != "ok":
        message = f" ({str(data['message'])[:200]})" if data.get("message") else ""
        remedy = _REMEDIES.get(code, " Correct the request, and save the new reply.")
        raise InputError(f"{path}: holds OSRM's error {code}{message}, and no table.{remedy}")
    if all(data.get(key) is None for key, _ in _KEYS.values()):
        raise InputError(
            f'{path}: has no "durations" or "distances". Save a reply of OSRM\'s table service, '
            "or give the table as CSV."
        )
    return Reply(str(path), path.name, [], data=data)


def read_tables(
    reply: Reply, part: str, listed: list[int], places: Places, findings: Findings
) -> dict[str, Legs]:
    """`listed` holds the sites' places in the order of their sheet."""
    if part == "times" and reply.data.get("durations") is None:
        raise InputError(f'{reply.where}: has no "durations". {ASK_FOR_BOTH}')
    tables: dict[str, Legs] = {}
    orders: dict[tuple[int, ...], Any] = {}
    for kind, (key, factor) in _KEYS.items():
        if reply.data.get(key) is None:
            continue
        matrix = _matrix(reply, key, findings)
        if matrix.shape not in orders:
            sides = zip(("sources", "destinations"), matrix.shape, strict=True)
            orders[matrix.shape] = [
                _order(reply, *side, listed, places, findings) for side in sides
            ]
        # Other services use these keys too, but with no code, and in a unit of the user's choice.
        tables[kind] = Legs(reply, kind, len(listed), factor if "code" in reply.data else None)
        tables[kind].values = matrix[np.ix_(*orders[matrix.shape])]
    if isinstance(guessed := reply.data.get("fallback_speed_cells"), list) and guessed:
        findings.warnings.append(
            f"{reply.where}: OSRM found no road for {len(guessed)} of the legs, and gave straight "
            "lines instead. Plans may drive them. Ask without fallback_speed to forbid them."
        )
    return tables


def _matrix(reply: Reply, key: str, findings: Findings) -> Any:
    rows = reply.data[key]
    if not (isinstance(rows, list) and rows and all(isinstance(row, list) for row in rows)):
        raise InputError(f'{reply.where}: "{key}" must be a list of rows of numbers.')
    for number, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"{reply.where}: {key}[{number}] has {len(row)} entries, "
                f"but {key}[0] has {len(rows[0])}."
            )
        for column, entry in enumerate(row):
            if not (entry is None or type(entry) is float or _is_number(entry)):
                raise InputError(
                    f"{reply.where}: {key}[{number}][{column}] is {json.dumps(entry)[:40]}. "
                    "Give a number, or null if there is no road."
                )
    matrix = np.array(rows, dtype=float)
    if negative := (matrix < 0).sum():
        findings.assumptions.append(
            f"{reply.where}: {negative} of its {key} are below 0, as OSRM's can be between close "
            "neighbours. They are taken as 0."
        )
    return np.where(np.isnan(matrix), np.inf, np.maximum(matrix, 0.0))


def _is_number(entry: Any) -> bool:
    return type(entry) in (int, float) and abs(entry) < 1e300


def _order(
    reply: Reply, side: str, count: int, listed: list[int], places: Places, findings: Findings
) -> list[int]:
    """The row or the column of each site: by the sheet's order, unless the positions deny it."""
    order = [int(k) for k in np.argsort(listed)]
    points = _waypoints(reply.data.get(side), count)
    stops = [position for site in places.sites if (position := degrees(site))]
    can_match = places.are_trusted and points and len(stops) == len(order)
    if count < len(order) or (count > len(order) and not can_match):
        raise InputError(
            f"{reply.where}: has {count} {side}, but the sheet has {len(order)} stops. Ask for all "
            "of them, depots and stations too, in the sheet's order."
        )
    if not can_match:
        findings.assumptions.append(f"{reply.where} is read in the order of the stops' sheet.")
        return order

    def miss(place: int, point: int) -> float:
        location, moved_km = points[point]
        return abs(great_circle_km(stops[place], location) - moved_km)

    def strays(order: list[int]) -> list[int]:
        return [place for place, k in enumerate(order) if miss(place, k) > _SAME_PLACE_KM]

    if count > len(order) or strays(order):
        from scipy.optimize import linear_sum_assignment

        misses = np.array([[miss(place, k) for k in range(count)] for place in range(len(order))])
        # Capped, so that a stop that the table lacks does not take another stop's point.
        order = linear_sum_assignment(np.minimum(misses, 2 * _SAME_PLACE_KM))[1].tolist()
        for place in strays(order)[:1]:
            raise InputError(
                f"{reply.where}: none of its {side} lies at the stop {places.name(place)}. Ask for "
                "a new table, with longitude before latitude. --set check_coordinates=false "
                "takes this one in the sheet's order."
            )
        findings.assumptions.append(f"{reply.where} is matched to the stops by their positions.")
    _check_moves(reply, [points[k][1] for k in order], places, findings)
    return order


def _waypoints(given: Any, count: int) -> list[tuple[list[float], float]]:
    """Each one's longitude and latitude, and the km that it was moved, if all have them."""
    points = []
    for point in given if isinstance(given, list) else ():
        location = point.get("location") if isinstance(point, dict) else None
        if isinstance(location, list) and len(location) == 2 and all(map(_is_number, location)):
            moved = point.get("distance", point.get("snapped_distance"))
            points.append((location, moved / 1000 if _is_number(moved) else 0.0))
    return points if len(points) == count else []


def _check_moves(reply: Reply, moved_km: list[float], places: Places, findings: Findings) -> None:
    for place, km in enumerate(moved_km):
        words = f"{reply.where}: OSRM moved {places.name(place)} by {km:.1f} km to reach a road."
        if km > _OFF_THE_MAP_KM:
            raise InputError(f"{words}{_REMEDIES['NoSegment']}")
        if (
            km > _MOVED_FAR_KM
            and (warning := f"{words} Is its position right?") not in findings.warnings
        ):
            findings.warnings.append(warning)
