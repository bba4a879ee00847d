"""pyaugmecon's own knapsacks as Pyomo models: `pareto.sweep` beside pyaugmecon."""

import json
import os
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import click
import numpy as np

from benchmarks.data import DATA, published_front
from benchmarks.measure import OURS, Python, measure
from benchmarks.table import header, row
from pareto.files.disk import read_text
from pareto.problems.readers.model_file import read_model_file
from pareto.solvers.branch_and_bound.driver import load

_KNAPSACKS = ("2kp50", "2kp100", "2kp250")
_RELEASE = "pyaugmecon==1.0.8"
_MOST_LOADING_SECONDS = 5.0  # taken off a stopped run, so that its call's time is a lower bound


class Result(NamedTuple):
    call: float  # seconds
    process: float
    points: set[tuple[float, ...]] | None  # None if it was stopped


@click.command()
@click.option("--model", "names", multiple=True, type=click.Choice(_KNAPSACKS))
@click.option(
    "--cap",
    default=300.0,
    type=click.FloatRange(10),
    help="Seconds after which pyaugmecon is stopped.",
)
@click.option("--cores", default=2, show_default=True)
@click.option("--tree/--no-tree", default=True)
def pyaugmecon(names: tuple[str, ...], cap: float, cores: int, tree: bool) -> None:
    """Knapsacks as Pyomo models, beside pyaugmecon with the same Gurobi and cores."""
    if not (DATA / "models").is_dir():
        raise click.UsageError(f"The knapsacks are not in {DATA / 'models'}.")
    load()  # compiling is paid once, at set-up
    columns = ("pyaugmecon, s", "pareto, s", "ratio")
    timed = (f"{what}: {column}" for what in ("call", "process") for column in columns)
    header("model", "points", "pyaugmecon finds", *timed)
    with tempfile.TemporaryDirectory() as folder:
        theirs, path = _install(Path(folder, "env")), Path(folder, "task.json")
        for name in names or _KNAPSACKS:
            published = published_front(DATA / f"models/{name}.front.csv")
            expected = set(map(tuple, published.tolist()))
            # One grid point for each whole value of the second objective, or it may miss points.
            grid = {"grid_points": int(np.ptp(published[:, 1])) + 1}
            path.write_text(json.dumps(_numbers(name) | grid | {"cores": cores, "tree": tree}))
            fresh, loaded = _run(OURS, "pareto", path), _run(OURS, "pareto", path, "loaded")
            if not fresh.points == loaded.points == expected:
                raise click.ClickException(f"pareto's front of {name} is not the published one.")
            other = _run(theirs, "pyaugmecon", path, "loaded", cap=cap)
            over = "> " * (other.points is None)
            found = "stopped" if other.points is None else len(other.points & expected)
            cells = (
                cell
                for slow, ours in ((other.call, loaded.call), (other.process, fresh.process))
                for cell in (f"{over}{slow:.1f}", f"{ours:.2f}", f"{over}{slow / ours:.1f}")
            )
            row(name, len(expected), found, *cells)


def _install(folder: Path) -> Python:
    """pyaugmecon needs an older numpy than pareto does."""
    same = (f"{name}=={version(name)}" for name in ("gurobipy", "pyomo"))
    python = str(folder / "bin/python")
    for command in (
        ["venv", "--without-pip", str(folder)],
        ["pip", "--python", python, "install", "--quiet", _RELEASE, *same],
    ):
        run = subprocess.run([sys.executable, "-m", *command], capture_output=True, text=True)
        if run.returncode:
            raise click.ClickException(f"{_RELEASE} could not be installed:\n{run.stderr}")
    return Python(python, os.environ | {"PYTHONPATH": str(Path(__file__).parents[1])})


def _numbers(name: str) -> dict[str, Any]:
    path = DATA / f"models/{name}.lp"
    model = read_model_file(path, read_text(path), None)
    parts = {"profits": model.costs, "weights": model.matrix.toarray()}
    return {key: each.tolist() for key, each in (parts | {"capacities": model.row_upper}).items()}


def _run(python: Python, *arguments: object, cap: float = 86_400.0) -> Result:
    run = measure("benchmarks.pyomo_knapsack", *arguments, cap=cap, python=python).checked()
    if run.capped:
        return Result(run.seconds - _MOST_LOADING_SECONDS, run.seconds, None)
    result = json.loads(run.output.splitlines()[-1])
    points = set(map(tuple, np.round(result["points"]).tolist()))
    return Result(result["seconds"], run.seconds, points)
