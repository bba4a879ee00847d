"""The E-VRPTW files of Schneider, Stenger and Goeke (2014)."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from formulations.readers.benchmark import typed_table

SETTINGS: tuple[str, ...] = ()
_START = re.compile(r"\s*StringID\s+Type\s", re.IGNORECASE)
_FIELDS = ("x_km", "y_km", "demand_kg", "earliest_min", "latest_min", "service_min")


def recognises(path: Path, text: str) -> bool:
    return bool(_START.match(text))


def parse(path: Path, text: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    depot, customers, stations, given = typed_table(path, text, 6, ("Q", "C", "r", "g", "v"))
    first, *others = (
        {"name": n, **dict(zip(_FIELDS, v, strict=True))} for n, v in (depot, *customers)
    )
    battery = {"battery_kwh": given["Q"], "kwh_per_km": given["r"], "charge_kw": 60 / given["g"]}
    energy = {"model": "electric", "recharge": "full", **battery}
    note = (
        f"{path.name} has no units. They are read as km, minutes, kg and kWh, with any number of "
        "vehicles, full recharging at chargers that are always open, and no CO2 from the grid."
    )
    return {
        "format_version": 1,
        "name": path.stem,
        "notes": [note],
        "depot": first,
        "customers": others,
        "stations": [
            {"name": name, "x_km": values[0], "y_km": values[1], "fuels": ["electricity"]}
            for name, values in stations
        ],
        "stations_in_a_row": 3,
        "vehicles": [{"name": "electric", "capacity_kg": given["C"], "energy": energy}],
        "speeds_kmh": [60 * given["v"]],
    }
