"""The optima and best known plans that come with the public routing benchmarks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.data import DATA, records

ROUNDING = 0.011  # of a published figure


@dataclass(frozen=True)
class Convention:
    """How a family of VRPLIB files counts its published values."""

    rounding: str = "round"  # in PyVRP's words
    scale: int = 1  # of the cost in a `.sol`
    objective: str = "distance"
    settings: dict[str, Any] = field(default_factory=dict)  # with which pareto counts alike


_BY_FOLDER = {
    "cvrplib": Convention(),
    "backhaul": Convention(),
    "hfvrp": Convention("exact", 1, "cost"),
    "mdvrptw": Convention("exact", 1000),
    "sitedep": Convention("exact", 1000),
    "multitrip": Convention("dimacs", 10),
    "prize-collecting": Convention("dimacs", 10, "cost"),
}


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
        return bound > self.value + ROUNDING


def convention_of(path: Path) -> Convention:
    if path.parent.name == "cvrplib" and "TIME_WINDOW_SECTION" in path.read_text():
        return Convention("dimacs", settings={"rounding": "dimacs"})
    return _BY_FOLDER[path.parent.name]


def solution_of(path: Path) -> Published:
    """The solution that comes with a VRPLIB file."""
    counted = convention_of(path)
    [cost] = re.findall(r"Cost:?\s+([\d.]+)", path.with_suffix(".sol").read_text())
    return Published(path, dict(counted.settings), counted.objective, float(cost) / counted.scale)


def all_published() -> Iterator[Published]:
    for row in records("solomon/reference.csv"):
        path, settings = (
            DATA / f"solomon/{row['instance']}.txt",
            {"customers": int(row["customers"])},
        )
        if path.exists():
            yield Published(path, settings, "distance", float(row["distance"]))
    electric = (*records("schneider/reference.csv"), *records("schneider/best_known_100.csv"))
    for row in {each["instance"]: each for each in electric}.values():
        if (path := DATA / f"schneider/{row['instance']}.txt").exists():
            yield Published(path, {}, "distance", float(row["distance"]))
    for solution in sorted(DATA.rglob("*.sol")):
        yield solution_of(solution.with_suffix(".vrp"))
