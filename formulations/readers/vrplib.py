"""VRPLIB files with one depot, capacities and optional time windows.

The `vrplib` package is not used: it leaves EUC_2D unrounded and rejects most matrix layouts.
"""

import math
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from formulations.readers.benchmark import Line, is_number, lines_of, unitless_instance
from pareto.errors import InputError

SETTINGS = ("rounding", "kg_per_unit")

_START = re.compile(r"^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", re.IGNORECASE | re.MULTILINE)
# For each EDGE_WEIGHT_TYPE, the distance of two coordinate differences, and its rounding.
_METRICS: dict[str, tuple[Callable[[float, float], float], str]] = {
    "EUC_2D": (math.hypot, "nearest"),
    "CEIL_2D": (math.hypot, "up"),
    "FLOOR_2D": (math.hypot, "down"),
    "EXACT_2D": (math.hypot, "none"),
    "MAN_2D": (lambda x, y: abs(x) + abs(y), "nearest"),
    "MAX_2D": (lambda x, y: max(abs(x), abs(y)), "nearest"),
    "ATT": (lambda x, y: math.hypot(x, y) / math.sqrt(10), "up"),
}
# One triangle by columns is the other by rows.
_TRIANGLES: dict[str, tuple[Any, int]] = {
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
}
_TABLES = {
    "DISPLAY_DATA_SECTION": ("x_km", "y_km"),
    "NODE_COORD_SECTION": ("x_km", "y_km"),
    "DEMAND_SECTION": ("demand_kg",),
    "TIME_WINDOW_SECTION": ("earliest_min", "latest_min"),
    "SERVICE_TIME_SECTION": ("service_min",),
}
_KNOWN = {
    *_TABLES,
    *("EDGE_WEIGHT_SECTION", "DEPOT_SECTION", "NAME", "COMMENT", "TYPE", "DIMENSION", "CAPACITY"),
    *("VEHICLES", "DISTANCE", "SERVICE_TIME", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
}


def recognises(path: Path, text: str) -> bool:
    return bool(_START.search(text, 0, 5000))


def parse(path: Path, text: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    file = _File(path, text)
    if file.word("TYPE", "CVRP") not in ("CVRP", "ACVRP", "DCVRP", "VRPTW", "CVRPTW"):
        raise file["TYPE"].error(f"the type {file.word('TYPE')} is not supported.")
    size = file["DIMENSION"].size("DIMENSION")
    file.require("DEMAND_SECTION")
    service = file.number("SERVICE_TIME") if "SERVICE_TIME" in file.keys else 0.0
    stops: list[dict[str, Any]] = [{"service_min": service} for _ in range(size)]
    for section, fields in _TABLES.items():
        for stop, values in zip(stops, file.table(section, size, len(fields)), strict=False):
            stop.update(zip(fields, values, strict=True))
    distances, rounding = _distances(file, stops)
    depot = _depot(file, size)
    order = [depot, *(place for place in range(size) if place != depot)]
    # Solutions in this format number the customers from 1, with the depot left out.
    stops = [stops[place] | {"name": str(number)} for number, place in enumerate(order)]
    stops[0]["service_min"] = 0.0
    if "DISTANCE" in file.keys:
        if "TIME_WINDOW_SECTION" in file.keys:
            raise file["DISTANCE"].error("a DISTANCE limit together with windows is not supported.")
        stops[0]["latest_min"] = file.number("DISTANCE")
    count = file["VEHICLES"].size("VEHICLES", 10**6) if "VEHICLES" in file.keys else None
    distances = [[distances[i][j] if i != j else 0.0 for j in order] for i in order]
    fleet = (file.number("CAPACITY"), count)
    return unitless_instance(path, stops, distances, fleet, rounding, settings)


class _File:
    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.keys: dict[str, Line] = {}  # with the value as the line's words
        self.rows: dict[str, list[Line]] = {}
        key = ""
        for line in lines_of(path, text.replace(":", " ")):
            if key.endswith("_SECTION") and is_number(line.words[0]):
                self.rows[key].append(line)
            elif (key := line.words[0].upper()) == "EOF":
                break
            elif key not in _KNOWN:
                raise line.error(f"{line.words[0][:40]!r} is not supported here.")
            elif key in self.keys and key != "COMMENT":
                raise line.error(f"{key} is given twice.")
            else:
                self.keys[key], self.rows[key] = line._replace(words=line.words[1:]), []

    def require(self, key: str) -> None:
        if key not in self.keys:
            raise InputError(f"{self.path}: {key} is missing. Is the file cut off?")

    def __getitem__(self, key: str) -> Line:
        self.require(key)
        return self.keys[key]

    def word(self, key: str, default: str = "") -> str:
        return default if default and key not in self.keys else "".join(self[key].words[:1]).upper()

    def number(self, key: str) -> float:
        return self[key].numbers(1, key)[0]

    def table(self, section: str, size: int, width: int) -> list[list[float]]:
        """A section's values, by node."""
        rows = sorted(
            row.numbers(width + 1, f"a row of {section}") for row in self.rows.get(section, [])
        )
        if section in self.keys and [row[0] for row in rows] != list(range(1, size + 1)):
            raise self[section].error(
                f"{section} has {len(rows)} rows, but must list each of the nodes 1 to {size} once."
            )
        return [row[1:] for row in rows]


def _distances(file: _File, stops: list[dict[str, Any]]) -> tuple[list[list[float]], str]:
    kind, size = file.word("EDGE_WEIGHT_TYPE"), len(stops)
    if kind in _METRICS:
        file.require("NODE_COORD_SECTION")
        metric, rounding = _METRICS[kind]
        points = [(stop["x_km"], stop["y_km"]) for stop in stops]
        return [[metric(x - u, y - v) for u, v in points] for x, y in points], rounding
    if kind != "EXPLICIT":
        choices = ", ".join([*_METRICS, "EXPLICIT"])
        raise file["EDGE_WEIGHT_TYPE"].error(f"{kind} is not supported. These are: {choices}.")
    layout, heading = file.word("EDGE_WEIGHT_FORMAT"), file["EDGE_WEIGHT_SECTION"]
    if layout == "FULL_MATRIX":
        rows, columns = np.indices((size, size)).reshape(2, -1)
    elif layout in _TRIANGLES:
        rows, columns = _TRIANGLES[layout][0](size, _TRIANGLES[layout][1])
    else:
        raise file["EDGE_WEIGHT_FORMAT"].error(f"{layout} is not a layout of a matrix.")
    values = [v for row in file.rows["EDGE_WEIGHT_SECTION"] for v in row.numbers(None, "distances")]
    if len(values) != len(rows):
        raise heading.error(
            f"a {layout} of {size} nodes has {len(rows)} numbers, not {len(values)}."
        )
    matrix = np.zeros((size, size))
    matrix[columns, rows] = values
    matrix[rows, columns] = values
    return matrix.tolist(), "none"


def _depot(file: _File, size: int) -> int:
    listed = [v for row in file.rows.get("DEPOT_SECTION", []) for v in row.numbers(None, "depots")]
    depots = [node for node in listed if node != -1] or [1]
    if len(depots) > 1 or depots[0] not in range(1, size + 1):
        raise file["DEPOT_SECTION"].error(f"expected one depot among the nodes 1 to {size}.")
    return int(depots[0]) - 1
