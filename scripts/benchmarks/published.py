"""The optima and best known plans that come with the public routing benchmarks."""

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.measure import DATA

# What a solution file's cost is a multiple of, by its folder.
_COSTS = {
    "cvrplib": ("distance", 1),
    "backhaul": ("distance", 1),
    "hfvrp": ("cost", 1),
    "mdvrptw": ("distance", 1000),
    "multitrip": ("distance", 10),
    "prize-collecting": ("cost", 10),
    "sitedep": ("distance", 1000),
}
_ROUNDING = 0.011  # of a published figure


class Published(NamedTuple):
    path: Path
    settings: dict[str, Any]
    objective: str
    value: float

    @property
    def name(self) -> str:
        return self.path.stem + (
            f"-{self.settings['customers']}" if "customers" in self.settings else ""
        )

    def is_cut_off_by(self, bound: float) -> bool:
        return bound > self.value + _ROUNDING


def all_published() -> Iterator[Published]:
    for row in _rows("solomon/reference.csv"):
        path, settings = (
            DATA / f"solomon/{row['instance']}.txt",
            {"customers": int(row["customers"])},
        )
        if path.exists():
            yield Published(path, settings, "distance", float(row["distance"]))
    electric = (*_rows("schneider/reference.csv"), *_rows("schneider/best_known_100.csv"))
    for row in {each["instance"]: each for each in electric}.values():
        if (path := DATA / f"schneider/{row['instance']}.txt").exists():
            yield Published(path, {}, "distance", float(row["distance"]))
    for solution in sorted(DATA.rglob("*.sol")):
        objective, scale = _COSTS[solution.parent.name]
        cost = re.findall(r"Cost:? (\S+)", solution.read_text())[0]
        is_cut = (
            re.fullmatch(r"[RC]+\d_\d+_\d+", solution.stem) and solution.parent.name == "cvrplib"
        )
        rounding = {"rounding": "dimacs"} if is_cut else {}
        yield Published(solution.with_suffix(".vrp"), rounding, objective, float(cost) / scale)


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((DATA / name).read_text().splitlines()))
