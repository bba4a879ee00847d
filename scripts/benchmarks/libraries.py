"""Taking over another library's model, against that library's own writing of an LP file."""

import gc
import math
import tempfile
import time
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from statistics import median

import click

from benchmarks.library_models import BUILDERS, PLANTS
from benchmarks.table import header, row
from pareto.api.loading import load_problem


@click.command()
@click.option("--library", "names", multiple=True, type=click.Choice(list(BUILDERS)))
@click.option("--variables", default=100_000, show_default=True)
@click.option("--repeats", default=5, help="The times are medians of so many runs.")
def libraries(names: tuple[str, ...], variables: int, repeats: int) -> None:
    """Taking over a Pyomo, PuLP or linopy model, beside writing it as an LP file."""
    header("library", "variables", "its LP file, s", "taking over, s", "ratio")
    hours = max(math.ceil(variables / len(PLANTS)) - 1, 1)
    for name in names or BUILDERS:
        built = BUILDERS[name](hours)
        with tempfile.TemporaryDirectory() as folder:
            tasks = (
                partial(built.write_lp, Path(folder, "model.lp")),
                partial(load_problem, built.model, built.objectives, {}),
            )
            # In turns, so that a busy moment slows both. The first round loads the libraries.
            rounds = [list(map(_seconds, tasks)) for _ in range(repeats + 1)][1:]
        theirs, ours = map(median, zip(*rounds, strict=True))
        times = f"{theirs:.3f}", f"{ours:.3f}", f"{ours / theirs:.2f}"
        row(f"{name} {version(name)}", f"{(hours + 1) * len(PLANTS):,}", *times)


def _seconds(task: Callable[[], object]) -> float:
    gc.collect()
    started = time.perf_counter()
    task()
    return time.perf_counter() - started
