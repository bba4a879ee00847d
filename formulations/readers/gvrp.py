"""The G-VRP files of Erdoğan and Miller-Hooks (2012), with that benchmark's conventions."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from formulations.model.globe import great_circle_km
from formulations.model.instance import KM_A_MILE
from formulations.readers.benchmark import typed_table

SETTINGS: tuple[str, ...] = ()
L_A_GALLON = 3.785411784
_RADIUS_KM = 4182.449 * KM_A_MILE  # the benchmark's, not the Earth's
_START = re.compile(r"\s*ID\s+Type\s+Longitude\s+Latitude", re.IGNORECASE)


def recognises(path: Path, text: str) -> bool:
    return bool(_START.match(text))


def parse(path: Path, text: str, settings: Mapping[str, Any]) -> dict[str, Any]:
    depot, customers, stations, given = typed_table(path, text, 2, ("Q", "r", "TL", "v"))
    points = [values for _, values in (depot, *customers, *stations, depot)]
    note = (
        f"{path.name} is read with its benchmark's conventions: miles, any number of vehicles, "
        "30 minutes of service, 15 for each refill and for the first fill, and one stop between "
        "customers. The depot is a station too. A litre emits 2.5 kg of CO2 unless set otherwise."
    )
    return {
        "format_version": 1,
        "name": path.stem,
        "notes": [note],
        "distance_unit": "miles",
        "depot": {"name": depot[0], **_degrees(depot[1]), "latest_min": 60 * given["TL"]},
        "customers": [{"name": name, **_degrees(at), "service_min": 30} for name, at in customers],
        "stations": [
            station(name) | _degrees(at)
            for name, at in (*stations, (f"pump at {depot[0]}", depot[1]))
        ],
        "stations_in_a_row": 1,
        "vehicles": [vehicle(given["Q"], given["r"]) | {"preparation_min": 15}],
        "speeds_kmh": [given["v"] * KM_A_MILE],
        "distance_km": [[great_circle_km(a, b, _RADIUS_KM) for b in points] for a in points],
    }


def _degrees(at: list[float]) -> dict[str, float]:
    return {"longitude": at[0], "latitude": at[1]}


def station(name: str) -> dict[str, Any]:
    return {"name": name, "fuels": ["alternative"], "refill_min": 15}


def vehicle(gallons: float, gallons_a_mile: float) -> dict[str, Any]:
    """These instances have no loads, so any capacity does."""
    tank = {"tank_l": gallons * L_A_GALLON, "l_per_km": gallons_a_mile * L_A_GALLON / KM_A_MILE}
    return {"name": "vehicle", "capacity_kg": 1, "energy": {"model": "alternative", **tank}}
