"""PRPLIB (Demir, Bektaş and Laporte, 2012): road distances in metres, and times in seconds."""

import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from formulations.readers.benchmark import Line, lines_of

SETTINGS: tuple[str, ...] = ()
_START = re.compile(r"\s*\d+[ \t]*\n\s*[\d.]+[ \t]+[\d.]+[ \t]*\n\s*[\d.]+[ \t]+[\d.]+[ \t]*(\n|$)")
_LEVEL_SPACING_KMH = 10


def recognises(path: Path, text: str) -> bool:
    return bool(_START.match(text))


def parse(path: Path, text: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    lines = lines_of(path, text)
    size = lines[0].size("the number of customers") + 1
    curb, payload = lines[1].numbers(2, "the curb mass and the payload")
    slowest, fastest = lines[2].numbers(2, "the lowest and highest speed")
    if not 0 < slowest <= fastest <= 300:
        raise lines[2].error(f"{slowest:g} to {fastest:g} km/h is not a range of speeds.")
    metres = [line.numbers(size, "a row of distances") for line in lines[3 : 3 + size]]
    if len(lines) != 3 + 2 * size:
        raise lines[-1].error(
            f"{size - 1} customers need {size} rows of distances and {size} stops, "
            f"but the file has {len(lines) - 3} such lines in all."
        )
    depot, *customers = (_stop(line) for line in lines[3 + size :])
    names = [stop["name"] for stop in (depot, *customers)]
    for place, stop in enumerate((depot, *customers)):
        if names.count(stop["name"]) > 1:
            stop["name"] += f" ({place})"
    steps = math.ceil((fastest - slowest) / _LEVEL_SPACING_KMH)
    note = (
        f"{path.name} has no engine data. Unless set otherwise: the default diesel engine, "
        f"any number of trucks, and {steps + 1} speeds from {slowest:g} to {fastest:g} km/h."
    )
    truck = {"name": "truck", "capacity_kg": payload, "energy": {"model": "cmem", "curb_kg": curb}}
    return {
        "format_version": 1,
        "name": path.stem,
        "notes": [note],
        "depot": depot,
        "customers": customers,
        "vehicles": [truck],
        "speeds_kmh": [slowest + (fastest - slowest) * k / max(steps, 1) for k in range(steps + 1)],
        "distance_km": [[distance / 1000 for distance in row] for row in metres],
    }


def _stop(line: Line) -> dict[str, Any]:
    what = "a stop's id and town, then its kg and its ready, due and service seconds"
    if len(line.words) < 6:
        raise line.error(f"expected {what}.")
    demand, ready, due, service = line._replace(words=line.words[-4:]).numbers(4, what)
    return {
        "name": " ".join(line.words[1:-4]),
        "demand_kg": demand,
        "earliest_min": ready / 60,
        "latest_min": due / 60,
        "service_min": service / 60,
    }
