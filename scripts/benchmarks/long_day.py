"""A delivery day of any number of stops, with the vans of ../shared/data/day."""

import csv
from pathlib import Path

import numpy as np

from benchmarks.data import records

_STOPS_A_FLEET = 60
_SCATTER_DEGREES = 0.02


def write_day(folder: Path, stops: int) -> tuple[Path, Path]:
    """The sheets of the stops and of the fleet. Each stop is a real one's order, moved a little."""
    (depot, *orders), fleet = records("day/stops.csv"), records("day/fleet.csv")
    random, sites = np.random.default_rng(1), [depot]
    for number in range(stops):
        order = orders[number % len(orders)]
        place = {
            key: f"{float(order[key]) + random.normal(0, _SCATTER_DEGREES):.5f}"
            for key in ("latitude", "longitude")
        }
        sites.append(order | place | {"name": f"{order['name']} {1 + number // len(orders)}"})
    times = -(-stops // _STOPS_A_FLEET)
    vans = [van | {"count": str(times * int(van["count"]))} for van in fleet]
    paths = folder / "stops.csv", folder / "fleet.csv"
    for path, rows in zip(paths, (sites, vans), strict=True):
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            writer.writerows(rows)
    return paths
