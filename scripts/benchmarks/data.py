"""The public data in ../shared/data, and the settings with which several benchmarks take it."""

import csv
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

DATA = Path(__file__).parents[3] / "shared" / "data"
THREE_SPEEDS = {"speeds": "55,70,90"}  # in km/h, for PRPLIB's files
DAY: dict[str, Any] = {
    "problem": str(DATA / "day/stops.csv"),
    "objectives": "cost,co2",
    "settings": {"fleet": str(DATA / "day/fleet.csv"), "distances": str(DATA / "day/roads.csv")},
}


def records(name: str) -> list[dict[str, str]]:
    """The rows of a CSV file there."""
    return list(csv.DictReader((DATA / name).read_text("utf-8").splitlines()))


def published_front(path: Path) -> NDArray[np.float64]:
    """The points, by rising first objective."""
    table = path.suffix == ".csv"
    points = np.loadtxt(path, delimiter="," if table else None, skiprows=int(table), ndmin=2)
    return np.array(sorted(points[:, :2].tolist()))
