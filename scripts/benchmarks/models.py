"""`pareto sweep` against the hand-written loop."""

import tempfile
from pathlib import Path
from statistics import geometric_mean

import click
import numpy as np

import pareto
from benchmarks.measure import COUNTS_FROM_SECONDS, DATA, header, measure, row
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
        with tempfile.TemporaryDirectory() as folder:
            stored = Path(folder, "front.nc")
            flags = ("--solver", solver, "--tree" if tree else "--no-tree")
            ours = measure("pareto", "sweep", path, "-o", stored, *flags)
            if "licence" in ours.output and ours.failed:
                continue
            if ours.failed:
                raise click.ClickException(ours.output)
            front = pareto.open_front(stored)
        verdict = _verdict(front["value"].values, path) if front.status == "complete" else "WRONG"
        wrong += [path.stem] * (verdict == "WRONG")
        loop = measure("benchmarks.hand_loop", path, solver, cap=cap)
        if loop.failed:
            raise click.ClickException(loop.output)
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
                f"on the {len(counted)} models that take the loop over 5 s"
            )
    if wrong:
        raise click.ClickException(f"Wrong fronts: {', '.join(wrong)}.")


def _verdict(values: np.ndarray, model: Path) -> str:
    reference = model.with_suffix(".front.csv")
    if not reference.exists():
        return "no reference"
    # One published point of sppnw18 carries the noise of the solver that found it.
    published = np.loadtxt(reference, delimiter=",", skiprows=1, ndmin=2).round()
    return "as published" if sorted(published.tolist()) == values.tolist() else "WRONG"
