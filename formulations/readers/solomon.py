"""Solomon's (1987) format for routing with time windows."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from formulations.readers.benchmark import MOST_STOPS, is_number, lines_of, unitless_instance
from pareto.errors import InputError

SETTINGS = ("rounding", "kg_per_unit")
_FLEET = re.compile(r"NUMBER\s+CAPACITY", re.IGNORECASE)
_FIELDS = ("x_km", "y_km", "demand_kg", "earliest_min", "latest_min", "service_min")


def recognises(path: Path, text: str) -> bool:
    return bool(_FLEET.search(text, 0, 2000))


def parse(path: Path, text: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    lines = lines_of(path, text)
    titles = [k for k, line in enumerate(lines) if "CAPACITY" in line.words[-1].upper()]
    if not titles or len(lines) < titles[0] + 2:
        raise InputError(f"{path}: expected the number and the capacity of the vehicles.")
    fleet, *rows = lines[titles[0] + 1 :]
    _, capacity = fleet.numbers(2, "the number and the capacity of the vehicles")
    count = fleet._replace(words=fleet.words[:1]).size("the number of vehicles", 10**6)
    while rows and not any(map(is_number, rows[0].words)):
        del rows[0]
    if not 2 <= len(rows) <= MOST_STOPS:
        raise lines[-1].error(f"expected from 2 to {MOST_STOPS} stops, found {len(rows)}.")
    what = "a stop's number, x, y, demand, ready time, due date and service time"
    stops: list[dict[str, Any]] = [
        {"name": row.words[0], **dict(zip(_FIELDS, row.numbers(7, what)[1:], strict=True))}
        for row in rows
    ]
    points = [(stop["x_km"], stop["y_km"]) for stop in stops]
    distances = np.array([[math.dist(here, there) for there in points] for here in points])
    truck = {"name": "truck", "capacity_kg": capacity, "count": count}
    return unitless_instance(path, stops, distances, [truck], "dimacs", settings)
