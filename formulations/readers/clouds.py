"""Clustered instances after the "Cloud" layout of Bruglieri, Mancini and Pisacane.

Four towns lie 80 miles north, east, south and west of the depot. Each has a station on the road to
each neighbouring town, so that two stops in a row cost no detour. The paper gives neither the
towns' size nor the stations' distance from them; those two figures are ours.
"""

import json
import math
import random
from typing import Any

from formulations.model.instance import KM_A_MILE
from formulations.readers.gvrp import station, vehicle

_TOWNS = {"north": 80j, "east": 80 + 0j, "south": -80j, "west": -80 + 0j}
_TOWN_RADIUS_MILES, _STATION_MILES, _CUSTOMERS = 8.0, 12.0, 15


def generate(seed: int) -> str:
    """Routing: 15 customers in four towns, alternative-fuel vehicles (after Bruglieri et al.)."""
    draw = random.Random(seed)
    sizes = dict.fromkeys(_TOWNS, 2)
    while sum(sizes.values()) < _CUSTOMERS:
        roomy = [town for town, size in sizes.items() if size < 6]
        sizes[roomy[int(draw.random() * len(roomy))]] += 1
    customers, stations = [], []
    for town, centre in _TOWNS.items():
        for number in range(1, sizes[town] + 1):
            radius, angle = _TOWN_RADIUS_MILES * math.sqrt(draw.random()), math.tau * draw.random()
            spot = centre + radius * complex(math.cos(angle), math.sin(angle))
            customers.append({"name": f"{town} {number}", **_at(spot), "service_min": 5})
        for other, there in _TOWNS.items():
            if there not in (centre, -centre):
                spot = centre + _STATION_MILES * (there - centre) / abs(there - centre)
                stations.append(station(f"{town} towards {other}") | _at(spot))
    data = {
        "format_version": 1,
        "name": f"clouds, seed {seed}",
        "description": generate.__doc__,
        "distance_unit": "miles",
        "depot": {"name": "depot", **_at(0j), "latest_min": 660},
        "customers": customers,
        "stations": stations,
        "vehicles": [vehicle(30, 0.2) | {"count": 3}],
        "speeds_kmh": [40 * KM_A_MILE],
    }
    return json.dumps(data, indent=1) + "\n"


def _at(miles: complex) -> dict[str, Any]:
    return {"x_km": round(miles.real * KM_A_MILE, 2), "y_km": round(miles.imag * KM_A_MILE, 2)}
