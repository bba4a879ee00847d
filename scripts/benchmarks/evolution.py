"""Evolved fronts: against the exact ones, against PyVRP and plain NSGA-II, and as they grow."""

import csv
import json
import logging
from concurrent.futures import ProcessPoolExecutor
from statistics import median
from typing import Any

import click
import numpy as np

import formulations
import pareto
from benchmarks.measure import DATA, header, measure, row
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


def _pyvrp_alone(arguments: dict[str, Any]) -> np.ndarray:
    """PyVRP's shortest plan, on the file's own whole numbers, judged by our evaluator."""
    import pyvrp

    path, instance = arguments["problem"], formulations.read_instance(arguments["problem"])
    if path.endswith(".vrp"):
        data = pyvrp.read(path, round_func="round")
    else:
        [truck], model = instance.vehicles, pyvrp.Model()
        places = [model.add_location(stop.x_km or 0, stop.y_km or 0) for stop in instance.stops]
        model.add_depot(places[0])
        closes = round(10 * instance.depot.closes_min)
        model.add_vehicle_type(truck.count or 1, round(100 * truck.capacity_kg), tw_late=closes)
        for place, stop in zip(places[1:], instance.customers, strict=True):
            minutes = (stop.service_min, stop.earliest_min, stop.closes_min)
            service, early, late = (round(10 * each) for each in minutes)
            model.add_client(place, round(100 * stop.demand_kg), [], service, early, late)
        for i, j in np.ndindex(len(places), len(places)):
            tenths = round(10 * instance.distance(i, j))
            model.add_edge(places[i], places[j], tenths, tenths)
        data = model.data()
    stop_rule = pyvrp.stop.MaxRuntime(arguments["time_limit"])
    best = pyvrp.solve(data, stop_rule, arguments["seed"], collect_stats=False).best
    names = [[instance.customers[v.idx].name for v in r if v.is_client()] for r in best.routes()]
    routes = tuple(formulations.Route(vehicle="truck", stops=tuple(each)) for each in names)
    judged = formulations.evaluate(instance, formulations.Plan(routes=routes))
    return np.array(
        [[judged.objectives[name] for name in ("distance", "co2")]][: not judged.broken]
    )


@click.command()
@click.option("--seconds", default=5.0, help="The time limit of each run.")
def quality(seconds: float) -> None:
    """The share of the exact hypervolume that evolve reaches, over five seeds."""
    logging.disable(logging.WARNING)
    speeds = {"speeds": "55,70,90"}
    families: dict[str, list[dict[str, Any]]] = {name: [{"problem": name}] for name in _BUNDLED}
    families |= {f"{n}, {pair}": [{"problem": n, "objectives": pair}] for n, pair in _OTHER_PAIRS}
    families["2kp100"] = [{"problem": str(DATA / "models/2kp100.lp")}]
    files = sorted(DATA.glob("prp/UK15_*"))
    families["all 20 UK15"] = [{"problem": str(path), "settings": speeds} for path in files]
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


def _best_known(name: str) -> tuple[str, float]:
    if (solution := DATA / "cvrplib" / f"{name}.sol").exists():
        return str(solution.with_suffix(".vrp")), float(solution.read_text().split()[-1])
    lines = csv.DictReader((DATA / "solomon/reference.csv").read_text().splitlines())
    [best] = [line for line in lines if (line["instance"], line["customers"]) == (name, "100")]
    return str(DATA / "solomon" / f"{name}.txt"), float(best["distance"])


@click.command()
@click.option("--seconds", default=60.0, help="The time limit of each run.")
@click.option("--instances", default="X-n101-k25,RC101", help="Also: C101, R101, R201.")
def hundred(seconds: float, instances: str) -> None:
    """100 customers: evolve, PyVRP alone and plain NSGA-II, over five seeds."""
    header(
        "instance", "method", "shortest plan", "above the best known", "least CO2", "hypervolume"
    )
    for name in instances.split(","):
        path, best = _best_known(name)
        tasks = [{"problem": path, "seed": seed, "time_limit": seconds} for seed in _SEEDS]
        with ProcessPoolExecutor(cores(None)) as pool:
            pending = {
                "evolve": pool.map(_evolved, tasks),
                "PyVRP": pool.map(_pyvrp_alone, tasks),
                "plain NSGA-II": pool.map(_evolved, [t | {"without": "all"} for t in tasks]),
            }
            runs = {
                method: [f.reshape(-1, 2) for f in fronts] for method, fronts in pending.items()
            }
        # The fronts are so narrow that the box of any one of them would leave the others out.
        ideal = np.vstack([front for fronts in runs.values() for front in fronts]).min(axis=0)
        for method, fronts in runs.items():
            volumes = pareto.compare(*fronts, reference=1.1 * ideal)["hypervolume"].values
            shortest, cleanest = np.median([f.min(axis=0, initial=np.inf) for f in fronts], axis=0)
            figures = (f"{shortest:.1f}", f"{shortest / best - 1:.2%}", f"{cleanest:.1f}")
            row(name, method, *figures, f"{median(volumes) / np.prod(0.1 * ideal):.4f}")


@click.command()
@click.option("--seconds", default=30.0, help="The time limit of the last run.")
def growth(seconds: float) -> None:
    """Time and memory of evolve on ever more of the 500-customer G-VRP file."""
    header("customers", "served", "budget", "miles", "vehicles", "s", "MB")
    path = str(DATA / "emh/large/LargeVAInput_500c_21s.txt")
    budgets: list[tuple[int, str, float]] = [(n, "generations", 5) for n in (50, 100, 200, 500)]
    for customers, budget, amount in (*budgets, (500, "time_limit", seconds)):
        settings = {"customers": customers, "skip_unreachable": True}
        arguments = {"problem": path, "objectives": "distance,vehicles", "settings": settings}
        run = measure("benchmarks.timed_sweep", json.dumps(arguments | {budget: amount}), "evolve")
        if run.failed:
            raise click.ClickException(run.output)
        result = json.loads(run.output.splitlines()[-1])
        miles, vehicles = result["values"][0]
        spent = f"{amount:g} {'s' if budget == 'time_limit' else budget}"
        figures = (f"{miles:.0f}", f"{vehicles:.0f}", f"{result['seconds']:.1f}")
        row(customers, customers - result["left_out"], spent, *figures, f"{run.megabytes:.0f}")
