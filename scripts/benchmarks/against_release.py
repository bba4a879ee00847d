"""Routing without a real fleet's rules: this tree beside a release, each with its own libraries."""

import tempfile
from pathlib import Path
from statistics import median
from typing import Any

import click

from benchmarks.clone import Clone, against_option
from benchmarks.data import DATA, THREE_SPEEDS
from benchmarks.measure import OURS
from benchmarks.table import header, row
from benchmarks.timed_runs import timed

_BY_VEHICLES = {"objectives": "distance,vehicles"}
_SPEEDS = {"settings": THREE_SPEEDS}
_CASES: list[tuple[str, str, dict[str, Any]]] = [
    ("sweep", "jandaghi15", {}),
    ("sweep", "mixed", {"objectives": "cost,co2"}),
    ("sweep", "prp/UK15_01.txt", _SPEEDS | {"objectives": "cost,co2"}),
    ("sweep", "prp/UK20_01.txt", _SPEEDS),
    ("sweep", "solomon/RC101.txt", {"settings": {"customers": 25}}),
    ("sweep", "emh/S1_20c3sU1.txt", _BY_VEHICLES),
    ("sweep", "schneider/c104C10.txt", _BY_VEHICLES),
    ("evolve", "bakery", {"objectives": "cost,co2"}),
    ("evolve", "prp/UK50_01.txt", _SPEEDS),
    ("evolve", "solomon/RC101.txt", {}),
    ("evolve", "cvrplib/X-n101-k25.vrp", {}),
    ("evolve", "schneider/r101_21.txt", _BY_VEHICLES),
]


@click.command()
@against_option
@click.option("--instances", help="Some of the table's names. [default: all]")
@click.option("--generations", default=10, help="Of each evolution.")
@click.option("--repeats", default=3, help="The times are medians of so many runs.")
def release(against: str, instances: str | None, generations: int, repeats: int) -> None:
    """Sweeps, and evolutions of fixed length, beside those of a release."""
    names = instances.split(",") if instances else [Path(name).stem for _, name, _ in _CASES]
    columns = (f"{side}, {unit}" for unit in ("s", "MB", "least") for side in (against, "now"))
    header("command", "instance", "ratio of times", *columns)
    with tempfile.TemporaryDirectory() as folder:
        sides = (Clone(against, Path(folder)).python(), OURS)
        for command, name, options in (case for case in _CASES if Path(case[1]).stem in names):
            arguments = options | {"problem": str(DATA / name) if "/" in name else name}
            arguments |= {"generations": generations} if command == "evolve" else {}
            # In turns, so that a busy moment slows both. The median drops a run that compiled.
            rounds = [[timed(command, arguments, side) for side in sides] for _ in range(repeats)]
            old, new = (median(run.seconds for run in side) for side in zip(*rounds, strict=True))
            sizes = (f"{run.megabytes:.0f}" for run in rounds[-1])
            ends = (f"{run.least(0):.6g}" for run in rounds[-1])
            times = (f"{new / old:.2f}", f"{old:.2f}", f"{new:.2f}")
            row(command, Path(name).stem, *times, *sizes, *ends)
