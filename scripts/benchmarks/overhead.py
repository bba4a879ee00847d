"""The time that a sweep spends outside the solver, and what a model's totals cost it."""

import re
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any
from unittest import mock

import click
import highspy

import pareto
from benchmarks.cases.expansion import expansion
from benchmarks.cases.plant_location import plant_location
from benchmarks.data import DATA
from benchmarks.measure import measure
from benchmarks.table import header, row
from pareto.api import sweeping
from pareto.exact import driver
from pareto.solvers.branch_and_bound.driver import load

_SIZES = {
    "expansion, 100 and 1000 hours": (partial(expansion, 100), partial(expansion, 1000)),
    "plants, 8 with 60 and 600 customers": (
        partial(plant_location, 8, 60),
        partial(plant_location, 8, 600),
    ),
}
_PARTS = {
    "reading": (sweeping, "load_problem"),
    "preparing": (driver, "prepare"),
    "solver": (highspy.Highs, "run"),
}
_REPEATS = 5


@click.command()
def overhead() -> None:
    """20 points on one core, at one size and at ten times that."""
    pareto.sweep("heating", solver="highs")  # loads the libraries
    header("model", "part", "s", "at ten times the size, s", "ratio")
    for name, sizes in _SIZES.items():
        with tempfile.TemporaryDirectory() as folder:
            times = []
            for build in sizes:
                (path := Path(folder, "m.lp")).write_text(build().with_two_objectives())
                times.append(_parts(path))
        small, large = times
        for part in small:
            ratio = large[part] / small[part]
            row(name, part, f"{small[part]:.3f}", f"{large[part]:.3f}", f"{ratio:.1f}")


def _parts(path: Path) -> dict[str, float]:
    seconds: dict[str, float] = defaultdict(float)

    def timed(part: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            started = time.perf_counter()
            result = function(*arguments)
            seconds[part] += time.perf_counter() - started
            return result

        return call

    with ExitStack() as stack:
        for part, (owner, name) in _PARTS.items():
            stack.enter_context(mock.patch.object(owner, name, timed(part, getattr(owner, name))))
        started = time.perf_counter()
        pareto.sweep(path, points=20, solver="highs", workers=1)
        whole = time.perf_counter() - started
    return {**seconds, "all else": whole - sum(seconds.values())}


@click.command()
def totals() -> None:
    """2kp100 with each objective as a variable that a row defines, against its direct form."""
    direct = DATA / "models/2kp100.lp"
    if not direct.exists():
        raise click.UsageError(f"There is no {direct}.")
    load()  # compiling is paid once, at set-up
    with tempfile.TemporaryDirectory() as folder:
        (defined := Path(folder, "totals.lp")).write_text(_with_totals(direct.read_text()))
        forms = (direct, defined)
        runs = [[measure("pareto", "sweep", p).checked() for p in forms] for _ in range(_REPEATS)]
    if len({run.output.partition("Method")[0] for pair in runs for run in pair}) > 1:
        raise click.ClickException("The two forms gave different fronts.")
    plain, with_totals = (median(run.seconds for run in side) for side in zip(*runs, strict=True))
    header("direct, s", "as totals, s", "ratio")
    row(f"{plain:.2f}", f"{with_totals:.2f}", f"{with_totals / plain:.2f}")


def _with_totals(text: str) -> str:
    head, body = text.split("Subject To")
    rows: list[str] = []

    def define(objective: re.Match[str]) -> str:
        rows.append(f" defines_{len(rows)}: {objective[2].strip()} - total_{len(rows)} = 0\n")
        return f"{objective[1]}  total_{len(rows) - 1}\n"

    head = re.sub(r"(?m)^( *\w+: *Priority.*\n)([^:]*\n)(?= *\w+:|\Z)", define, head)
    return f"{head}Subject To\n{''.join(rows)}{body}"
