"""Evolved fronts: against exact and best known ones, from seed to seed, and as they grow."""

import itertools
import logging
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import click
import numpy as np

import pareto
from benchmarks.data import DATA, DAY, THREE_SPEEDS, records
from benchmarks.table import header, row
from benchmarks.timed_runs import timed
from pareto.runtime.limits import cores

_SEEDS = range(1, 6)
_BUNDLED = ("amer12", "bakery", "bifuel", "clouds", "electric", "jandaghi10", "jandaghi15", "mixed")
_OTHER_PAIRS = (("bakery", "cost,co2"), ("mixed", "cost,co2"), ("bifuel", "cost,service"))


def _evolved(arguments: dict[str, Any]) -> np.ndarray:
    logging.disable(logging.WARNING)
    try:
        return np.asarray(pareto.evolve(**arguments)["value"].values)
    except pareto.NoAnswerError:
        return np.zeros((0, 2))


@click.command()
@click.option("--seconds", default=5.0, help="The time limit of each run.")
def quality(seconds: float) -> None:
    """The share of the exact hypervolume that evolve reaches, over five seeds."""
    logging.disable(logging.WARNING)
    families: dict[str, list[dict[str, Any]]] = {name: [{"problem": name}] for name in _BUNDLED}
    families |= {f"{n}, {pair}": [{"problem": n, "objectives": pair}] for n, pair in _OTHER_PAIRS}
    families["2kp100"] = [{"problem": str(DATA / "models/2kp100.lp")}]
    files = sorted(DATA.glob("prp/UK15_*"))
    families["all 20 UK15"] = [{"problem": str(path), "settings": THREE_SPEEDS} for path in files]
    header("instance", "exact points", "median share", "worst seed")
    with ProcessPoolExecutor(cores(None)) as pool:
        list(pool.map(_evolved, [{"problem": "mixed", "generations": 1}] * cores(None)))
        for title, cases in families.items():
            exact = [pareto.sweep(**case) for case in cases]
            tasks = [c | {"seed": seed, "time_limit": seconds} for c in cases for seed in _SEEDS]
            fronts = iter(list(pool.map(_evolved, tasks)))
            shares = np.array(
                [[pareto.compare(e, next(fronts))["share"][1] for _ in _SEEDS] for e in exact]
            )
            medians, sizes = np.median(shares, axis=1), [each.sizes["point"] for each in exact]
            least = "at least " * (len(cases) > 1) + f"{medians.min():.2%}"
            points = " to ".join(map(str, sorted({min(sizes), max(sizes)})))
            row(title, points, least, f"{shares.min():.2%}")


@click.command()
@click.option("--seconds", default=120.0, help="The time limit of each run.")
@click.option("--instances", help="Some of the table's names. [default: all nine]")
@click.option("--seed", default=1)
def schneider(seconds: float, instances: str | None, seed: int) -> None:
    """The fewest vehicles on Schneider's electric instances with 100 customers."""
    lines = records("schneider/best_known_100.csv")
    known = [line for line in lines if not instances or line["instance"] in instances.split(",")]
    header("instance", "vehicles", "best known", "distance", "best known", "gap", "s", "MB")
    reached = 0
    for best in known:
        path = str(DATA / "schneider" / f"{best['instance']}.txt")
        arguments = {"problem": path, "objectives": "vehicles,distance", "seed": seed}
        run = timed("evolve", arguments | {"time_limit": seconds})
        vehicles, distance = min(run.values.tolist(), default=(np.inf, np.inf))
        reached += vehicles <= int(best["vehicles"])
        gap = f"{distance / float(best['distance']) - 1:+.2%}"
        figures = (f"{vehicles:.0f}", best["vehicles"], f"{distance:.2f}", best["distance"], gap)
        row(best["instance"], *figures, f"{run.seconds:.1f}", f"{run.megabytes:.0f}")
    print(f"\n{reached} of {len(known)} reach the best known number of vehicles.")


@click.command()
@click.option("--seconds", default=60.0, help="The time limit of each run.")
@click.option("--seeds", default=5, help="How many.")
def day(seconds: float, seeds: int) -> None:
    """How far seeds agree at both ends of an ordinary delivery day's front."""
    header("seed", "least cost", "least CO2, kg", "points", "s", "MB")
    ends = []
    for seed in range(1, seeds + 1):
        run = timed("evolve", DAY | {"seed": seed, "time_limit": seconds})
        ends.append((run.least(0), run.least(1)))
        spent = (f"{run.seconds:.1f}", f"{run.megabytes:.0f}")
        row(seed, *(f"{end:.2f}" for end in ends[-1]), len(run.values), *spent)
    spreads = (max(end) / min(end) - 1 for end in zip(*ends, strict=True))
    row("worst over best", *(f"{spread:+.2%}" for spread in spreads), "", "", "")


@click.command()
@click.option("--instances", default="X-n1001-k43,R1_10_1", help="Files of cvrplib.")
@click.option("--customers", default="250,500,1000", help="So many of each file's first.")
@click.option("--generations", default=10, help="How many are timed, after the first.")
def growth(instances: str, customers: str, generations: int) -> None:
    """The time of a generation, and the memory, on ever more of a file's customers."""
    times = ("first generation, s", "each further one, s", "ms a customer")
    header("instance", "customers", *times, "MB")
    for name, size in itertools.product(instances.split(","), map(int, customers.split(","))):
        problem = {"problem": str(DATA / f"cvrplib/{name}.vrp"), "settings": {"customers": size}}
        run = timed("evolve", problem | {"generations": 1 + generations})
        first, *_, last = run.generation_ends
        each = (last - first) / generations
        figures = (f"{first:.1f}", f"{each:.3f}", f"{1000 * each / size:.2f}")
        row(name, size, *figures, f"{run.megabytes:.0f}")
