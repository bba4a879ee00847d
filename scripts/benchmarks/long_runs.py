"""What a stopped sweep holds, what saving costs, and the work for a mixed-integer front."""

import logging
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

import click
import numpy as np

import pareto
from benchmarks.data import DATA, THREE_SPEEDS
from benchmarks.measure import measure
from benchmarks.persistent import announced
from benchmarks.table import header, row
from benchmarks.timed_runs import stored_sweep
from pareto.analysis.outline import signs_of
from pareto.api.checkpoints import Checkpoints

_REPEATS = 3


def _fresh(path: Path, *flags: object) -> Any:
    """The front that the command stores. Its `seconds` run from where its time limit does."""
    run, front = stored_sweep(path, *flags)
    run.checked()
    return front


@click.command()
def anytime() -> None:
    """The hypervolume after a tenth of a full run's time, beside the plain loop's."""
    logging.disable(logging.WARNING)
    titles = ("share", "proven share", "loop's share")
    header("model", "solver", "full run, s", "limit, s", "points", *titles)
    wholes: dict[tuple[str, str], Any] = {}
    for name, solver, part_of_it in (
        ("2kp250", "gurobi", 0.1),
        ("2kp250", "highs", 0.1),
        ("sppnw18", "highs", 0.1),
        ("sppnw18", "highs", 0.3),
    ):
        path = DATA / "models" / f"{name}.lp"
        whole = wholes[name, solver] = wholes.get((name, solver)) or _fresh(
            path, "--solver", solver
        )
        limit, reference = whole.seconds * part_of_it, pareto.compare(whole)["reference"].values
        parts = [_fresh(path, "--solver", solver, "--time-limit", limit) for _ in range(_REPEATS)]
        share = median(pareto.compare(whole, part)["share"].values[1] for part in parts)
        proven = median(
            pareto.compare(p, reference=reference)["share_at_least"].item() for p in parts
        )
        output = measure("benchmarks.hand_loop", path, solver, cap=limit + 3).output
        loop = pareto.compare(whole, announced(output, limit) * signs_of(whole))["share"]
        shares = (f"{each:.1%}" for each in (share, proven, loop.values[1]))
        size = median(part.sizes["point"] for part in parts)
        row(name, solver, f"{whole.seconds:.1f}", f"{limit:.2f}", size, *shares)


@click.command()
def saving() -> None:
    """The share of a sweep's time that goes to its checkpoints."""
    logging.disable(logging.WARNING)
    with tempfile.TemporaryDirectory() as folder:  # any stored front pays for loading the libraries
        pareto.sweep("power", output=Path(folder, "front.nc"))
    offer, spent = Checkpoints.offer, [0.0]

    def timed(*arguments: Any) -> None:
        started = time.perf_counter()
        offer(*arguments)
        spent[0] += time.perf_counter() - started

    Checkpoints.offer = timed  # type: ignore[assignment]
    header("input", "sweep, s", "saving, s", "share")
    cases: dict[str, dict[str, Any]] = {
        "2kp250": {"problem": DATA / "models/2kp250.lp"},
        "sppnw18": {"problem": DATA / "models/sppnw18.lp"},
        "heating, 16 plants": {"problem": "heating", "settings": {"plants": 16, "districts": 16}},
        "UK25_01": {"problem": DATA / "prp/UK25_01.txt", "settings": THREE_SPEEDS},
    }
    for title, arguments in cases.items():
        with tempfile.TemporaryDirectory() as folder:
            spent[0] = 0.0
            seconds = pareto.sweep(**arguments, output=Path(folder, "front.nc")).seconds
        row(title, f"{seconds:.1f}", f"{spent[0]:.2f}", f"{spent[0] / seconds:.1%}")
    Checkpoints.offer = offer  # type: ignore[method-assign]


@click.command()
@click.option("--sizes", default="5,10,15", help="The numbers of plants, and of districts.")
def segments(sizes: str) -> None:
    """Integer solves for each piece of the front of a generated facility-location model."""
    header(
        "plants × districts", "solver", "segments", "lone points", "solves", "for each piece", "s"
    )
    for size, solver in ((int(n), each) for n in sizes.split(",") for each in ("gurobi", "highs")):
        front = pareto.sweep("heating", solver=solver, settings={"plants": size, "districts": size})
        if front.status != "complete":
            raise click.ClickException(f"{size}, {solver}: {front.stopped}")
        joins = front["joins_next"].values
        lines, lone = joins.sum(), (~joins & ~np.roll(joins, 1)).sum()
        effort = (front.solves, f"{front.solves / (lines + lone):.2f}", f"{front.seconds:.1f}")
        row(f"{size} × {size}", solver, lines, lone, *effort)
