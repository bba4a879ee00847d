"""Routing fronts: labelling against the compact MILP, and on small instances."""

from statistics import median
from typing import Any

import click
import numpy as np

from benchmarks.data import DATA, THREE_SPEEDS
from benchmarks.table import header, row
from benchmarks.timed_runs import timed


def _case(name: str, customers: int | None = None, **options: Any) -> tuple[str, dict[str, Any]]:
    """A title, and the arguments of the sweep."""
    files = [path for path in DATA.glob(f"*/{name}.*") if path.suffix != ".sol"]
    settings = {"customers": customers} if customers else THREE_SPEEDS if "UK" in name else {}
    notes = [f"{customers} customers"] * bool(customers)
    notes += [f"`--{key} {value}`" for key, value in options.items()]
    problem = str(files[0]) if files else name
    return ", ".join([name, *notes]), {"problem": problem, "settings": settings, **options}


def _with_electric(name: str, diesel: int, charger: int) -> tuple[str, dict[str, Any]]:
    """A mixed fleet of Yu et al.: one electric truck, and chargers at the depot and a customer."""
    fleet = {"speeds": 90, "truck.count": diesel, "electric": 1, "chargers": f"depot,{charger}"}
    return f"{name}, {diesel} diesel and 1 electric", _case(name)[1] | {"settings": fleet}


@click.command()
@click.option("--cap", default=30.0, help="Seconds after which the MILP is stopped.")
def routing(cap: float) -> None:
    """Complete fronts, by labelling and by the compact MILP."""
    header("instance", "points", "labelling, s", "MB", "MILP, s", "ratio")
    names = ("jandaghi10", "jandaghi15", "amer12", "UK10_03", "UK15_02")
    by_vehicles = {"objectives": "distance,vehicles"}
    for title, arguments in (
        *map(_case, names),
        *(_case(name, 25) for name in ("R101", "RC101")),
        *(_case(name, None, **by_vehicles) for name in ("S1_20c3sU1", "clouds", "c104C10")),
        _with_electric("UK10_01", 1, 8),
        _case("bifuel", None, objectives="cost,service"),
    ):
        ours = timed("sweep", arguments)
        milp = timed("sweep", arguments | {"formulation": "compact", "time_limit": cap})
        same = len(milp.values) == len(ours.values) and np.allclose(milp.values, ours.values)
        if ours.status != "complete" or (milp.status == "complete" and not same):
            raise click.ClickException(f"{title}: the fronts differ. {ours} {milp}")
        over = "> " * (milp.status != "complete")
        theirs = (f"{over}{milp.seconds:.1f}", f"{over}{milp.seconds / ours.seconds:.0f}")
        row(title, len(ours.values), f"{ours.seconds:.2f}", f"{ours.megabytes:.0f}", *theirs)


@click.command()
def small() -> None:
    """Complete fronts of small instances, and long ones."""
    header("instance", "result", "points", "s", "MB")
    families = {f"UK{size}": (f"prp/UK{size}_*", "distance,co2") for size in (10, 15)}
    for family, (pattern, pair) in (families | {"G-VRP": ("emh/S*", "distance,vehicles")}).items():
        cases = (_case(path.stem, None, objectives=pair)[1] for path in DATA.glob(pattern))
        runs = [timed("sweep", case) for case in cases]
        seconds, points = [run.seconds for run in runs], [len(run.values) for run in runs]
        row(
            f"all {len(runs)} {family}",
            ", ".join(sorted({run.status for run in runs})),
            f"{min(points)} to {max(points)}",
            f"median {median(seconds):.2f}, most {max(seconds):.2f}",
            max(int(run.megabytes) for run in runs),
        )
    long = {"objectives": "cost,co2"}
    for title, arguments in (
        *map(_case, ("UK20_01", "E-n22-k4")),
        _with_electric("UK15_02", 1, 11),
        _with_electric("UK15_03", 2, 1),
        _case("mixed", None, **long),
        _case("UK15_01", None, **long),
        _case("UK20_01", None, **long),
        _case("UK20_01", None, **long, points=20),
        _case("UK20_01", None, **long, tolerance=0.01),
    ):
        run = timed("sweep", arguments)
        row(title, run.status, len(run.values), f"{run.seconds:.2f}", f"{run.megabytes:.0f}")
