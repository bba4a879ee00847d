"""`pareto sweep` against the hand-written loop."""

from pathlib import Path
from statistics import geometric_mean

import click
import numpy as np

from benchmarks.contest import beyond_licence
from benchmarks.data import DATA, published_front
from benchmarks.measure import COUNTS_FROM_SECONDS, measure
from benchmarks.table import header, row
from benchmarks.timed_runs import stored_sweep
from pareto.solvers.branch_and_bound.driver import load


@click.command()
@click.option("--file", "files", multiple=True, type=Path, help="Default: ../shared/data/models.")
@click.option("--solver", "solvers", multiple=True, default=["gurobi", "highs"])
@click.option("--cap", default=120.0, help="Seconds after which the loop is stopped.")
@click.option("--tree/--no-tree", default=True)
def models(files: tuple[Path, ...], solvers: tuple[str, ...], cap: float, tree: bool) -> None:
    """Whole fronts of model files, checked against the .front.csv beside each."""
    paths = files or sorted(p for p in (DATA / "models").glob("*") if p.suffix in (".lp", ".mop"))
    if not paths:
        raise click.UsageError(f"There are no models in {DATA / 'models'}. Name some with --file.")
    load()  # compiling is paid once, at set-up
    header("model", "solver", "points", "front", "loop, s", "pareto, s", "ratio", "pareto, MB")
    ratios: dict[str, list[float]] = {solver: [] for solver in solvers}
    wrong = []
    for solver, path in ((solver, path) for solver in solvers for path in paths):
        ours, front = stored_sweep(path, "--solver", solver, "--tree" if tree else "--no-tree")
        if beyond_licence(ours):
            continue
        if ours.failed or front is None:
            raise click.ClickException(ours.output)
        verdict = _verdict(front["value"].values, path) if front.status == "complete" else "WRONG"
        wrong += [path.stem] * (verdict == "WRONG")
        loop = measure("benchmarks.hand_loop", path, solver, cap=cap).checked()
        ratio, over = loop.seconds / ours.seconds, "> " * loop.capped
        reached = f" ({loop.output.count('point')} solves)" * loop.capped
        times = (f"{over}{loop.seconds:.1f}{reached}", f"{ours.seconds:.1f}", f"{over}{ratio:.1f}")
        row(path.stem, solver, front.sizes["point"], verdict, *times, f"{ours.megabytes:.0f}")
        if loop.seconds > COUNTS_FROM_SECONDS:
            ratios[solver].append(ratio)
    for solver, counted in ratios.items():
        if counted:
            print(
                f"\n{solver}: geometric mean {geometric_mean(counted):.1f}, "
                f"least {min(counted):.1f}, "
                f"on the {len(counted)} models that take the loop over {COUNTS_FROM_SECONDS:.0f} s"
            )
    if wrong:
        raise click.ClickException(f"Wrong fronts: {', '.join(wrong)}.")


def _verdict(values: np.ndarray, model: Path) -> str:
    reference = model.with_suffix(".front.csv")
    if not reference.exists():
        return "no reference"
    # One published point of sppnw18 carries the noise of the solver that found it.
    published = published_front(reference).round()
    return "as published" if published.tolist() == values.tolist() else "WRONG"
