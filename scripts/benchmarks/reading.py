"""How the time to read each format grows with its size."""

import json
import logging
import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from benchmarks.table import header, row
from pareto.analysis.sources import line_up
from pareto.api.loading import load_problem
from pareto.files.tables.writing import write_csv, write_workbook

Writer = Callable[[Path, int], dict[str, Any]]  # writes the file, and returns the settings


def _stops(count: int) -> list[list[Any]]:
    draw = random.Random(0).random
    rows = [
        [f"s{k}", "customer" if k else "depot", 52 + draw(), 5 + draw(), k and 50]
        for k in range(count)
    ]
    return [["name", "type", "latitude", "longitude", "demand_kg"], *rows]


def _csv(path: Path, count: int) -> dict[str, Any]:
    write_csv(_stops(count), path)
    return {}


def _workbook(path: Path, count: int) -> dict[str, Any]:
    write_workbook({"stops": _stops(count)}, path)
    return {}


def _pairs(path: Path, count: int) -> dict[str, Any]:
    stops, table = range(round(count**0.5)), path.with_name("pairs.csv")
    write_csv(
        [["from", "to", "km"], *([f"s{i}", f"s{j}", 80] for i in stops for j in stops)], table
    )
    return _csv(path, len(stops)) | {"distances": table}


def _json(path: Path, count: int) -> dict[str, Any]:
    depot, *customers = ({"name": f"s{k}", "x_km": k, "y_km": 0} for k in range(count))
    fleet = {"vehicles": [{"name": "truck", "capacity_kg": 1}], "speeds_kmh": [50]}
    path.write_text(
        json.dumps({"format_version": 1, "depot": depot, "customers": customers} | fleet)
    )
    return {}


def _lp(path: Path, count: int) -> dict[str, Any]:
    terms = "\n".join(f" + {k % 9 + 1} x{k}" for k in range(count))
    rows = "\n".join(f" r{k}: x{k} + x{k // 2} >= 1" for k in range(count))
    path.write_text(
        f"Minimize multi-objectives\n a:\n{terms}\n b:\n{terms}\nSubject To\n{rows}\nEnd\n"
    )
    return {}


def _mop(path: Path, count: int) -> dict[str, Any]:
    rows = "".join(f" G r{k}\n" for k in range(count))
    columns = "".join(f" x{k} a 1 b 2\n x{k} r{k} 1\n" for k in range(count))
    path.write_text(f"NAME\nROWS\n N a\n N b\n{rows}COLUMNS\n{columns}ENDATA\n")
    return {}


def _points(path: Path, count: int) -> dict[str, Any]:
    write_csv([["a", "b"], *([k + 0.5, count - k] for k in range(count))], path)
    return {}


_CASES: dict[str, tuple[Writer, int, str]] = {
    "stops.csv": (_csv, 500, "stops"),
    "stops.xlsx": (_workbook, 500, "stops"),
    "with distances.csv": (_pairs, 25_000, "from-to rows"),
    "instance.json": (_json, 500, "stops"),
    "model.lp": (_lp, 20_000, "variables"),
    "model.mop": (_mop, 20_000, "variables"),
    "points.csv": (_points, 10_000, "points"),
}


@click.command()
def reading() -> None:
    """Each reader at a large usual size, and at ten times that."""
    logging.disable(logging.WARNING)
    header("file", "usual size", "s", "ten times that, s", "ratio")
    for name, (write, count, what) in _CASES.items():
        seconds = []
        for size in (count, count, 10 * count):  # the first loads the libraries
            with tempfile.TemporaryDirectory() as folder:
                settings, started = write(path := Path(folder, name), size), time.perf_counter()
                line_up([path]) if write is _points else load_problem(path, None, settings)
                seconds.append(time.perf_counter() - started)
        _, usual, large = seconds
        row(name, f"{count:,} {what}", f"{usual:.3f}", f"{large:.2f}", f"{large / usual:.1f}")
