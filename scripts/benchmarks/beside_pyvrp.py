"""The cheapest end of `evolve` beside PyVRP, with the same time and cores."""

import logging
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean

import click
import numpy as np

import formulations
import pareto
from benchmarks.data import DATA
from benchmarks.measure import measure
from benchmarks.published import convention_of, solution_of
from benchmarks.table import header, row
from benchmarks.timed_runs import Timed, timed
from formulations.readers.plans import evaluate_file

_WITHOUT_SOLUTION = {"E-n22-k4": 375.0}
_TARGETS = {"cvrplib": 0.003, "variants": 0.01}
_LEAST_SECONDS, _SECONDS_A_CUSTOMER = 4.0, 0.06


class Case:
    def __init__(self, path: Path) -> None:
        self.path, self.convention = path, convention_of(path)
        self.settings = self.convention.settings
        self.objectives = (self.convention.objective, "co2")
        self.instance = formulations.read_instance(path, self.settings)

    def best_known(self) -> float:
        return _WITHOUT_SOLUTION.get(self.path.stem) or solution_of(self.path).value

    def evolve(self, seconds: float, cores: int, seed: int) -> Timed:
        problem = {"problem": str(self.path), "objectives": self.objectives}
        budget = {"time_limit": seconds, "workers": cores, "seed": seed}
        return timed("evolve", problem | budget | {"settings": self.settings})

    def pyvrp(self, seconds: float, cores: int, seed: int) -> Timed:
        """One process on each core, each with its own seed. Our evaluator judges their plans."""
        command = ("benchmarks.timed_pyvrp", self.path, self.convention.rounding)
        with ThreadPoolExecutor(cores) as pool:
            runs = list(pool.map(lambda k: measure(*command, seed + k, seconds), range(cores)))
        outputs = [run.checked().output for run in runs]
        values = [self._judged(output) for output in outputs if "Route #" in output]
        return Timed("", np.reshape(values, (-1, 2)), seconds, sum(run.megabytes for run in runs))

    def _judged(self, solution: str) -> list[float]:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "plan.sol").write_text(solution)
            evaluation = evaluate_file(Path(folder, "plan.sol"), self.instance)
        if evaluation.broken:
            click.echo(f"{self.path.stem}, PyVRP's plan: {evaluation.broken[0]}", err=True)
        return [evaluation.objectives[name] for name in self.objectives]


def _hypervolumes(*fronts: np.ndarray) -> list[float]:
    """As shares of the box from the best values of all to 1.1 times the worst."""
    points = np.vstack(fronts)
    if not points.size:
        return [0.0] * len(fronts)
    reference = 1.1 * points.max(axis=0)
    volumes = pareto.compare(*fronts, reference=reference)["hypervolume"].values
    return list(volumes / np.prod(reference - points.min(axis=0)))


def _files(family: str, names: list[str]) -> list[Path]:
    """The smallest first."""
    paths = [path for path in DATA.glob(f"{family}/**/*.vrp") if {family, path.stem} & set(names)]
    return sorted(paths, key=lambda path: path.stat().st_size)


@click.command()
@click.option("--instances", default="cvrplib,variants", help="These folders, or files' names.")
@click.option("--seconds", type=float, help="Of each run. [default: 0.06 a customer, at least 4]")
@click.option("--cores", default=2, help="For each side.")
@click.option("--seed", default=1)
def pyvrp(instances: str, seconds: float | None, cores: int, seed: int) -> None:
    """The cheapest end of evolve beside PyVRP, on CVRPLIB and on VRPLIB's variants."""
    logging.disable(logging.WARNING)
    names = instances.split(",")
    known = {*_TARGETS, *(path.stem for family in _TARGETS for path in _files(family, [family]))}
    if missing := [name for name in names if name not in known]:
        raise click.BadParameter(f"there is no {missing[0]}.", param_hint="--instances")
    for family, target in _TARGETS.items():
        if not (paths := _files(family, names)):
            continue
        sides = ("evolve, gap", "PyVRP, gap", "difference", "evolve, hypervolume", "PyVRP's")
        header(family, "customers", "s", "best known", *sides, "evolve, s", "MB", "PyVRP, MB")
        figures = np.array([_race(Case(path), seconds, cores, seed) for path in paths])
        row("mean", "", "", "", *_cells([mean(each) for each in figures.T.tolist()]), "", "", "")
        print(
            f"\nThe mean difference may be {target:.1%} at most. The hypervolume of evolve is "
            f"larger on {(figures[:, 3] > figures[:, 4] + 1e-9).sum()} of {len(paths)}, "
            f"and smaller on {(figures[:, 3] < figures[:, 4] - 1e-9).sum()}.\n"
        )


def _race(case: Case, seconds: float | None, cores: int, seed: int) -> list[float]:
    size, best = len(case.instance.customers), case.best_known()
    seconds = seconds or max(_LEAST_SECONDS, round(_SECONDS_A_CUSTOMER * size))
    ours, theirs = case.evolve(seconds, cores, seed), case.pyvrp(seconds, cores, seed)
    ratios = (ours.least(0) / best, theirs.least(0) / best, ours.least(0) / theirs.least(0))
    figures = [*(each - 1 for each in ratios), *_hypervolumes(ours.values, theirs.values)]
    spent = (f"{ours.seconds:.1f}", f"{ours.megabytes:.0f}", f"{theirs.megabytes:.0f}")
    row(case.path.stem, size, f"{seconds:g}", f"{best:.10g}", *_cells(figures), *spent)
    return figures


def _cells(figures: list[float]) -> list[str]:
    gaps = (f"{gap:+.2%}" if -1 < gap < np.inf else "no plan" for gap in figures[:3])
    return [*gaps, *(f"{share:.3f}" for share in figures[3:])]
