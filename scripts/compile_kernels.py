"""Compiles each group of kernels that is not in the cache, so that no two test workers both do."""

import logging
import math
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import pareto
from pareto.runtime.limits import cores


def routing_search() -> None:
    pareto.evolve("mixed", generations=1)


def route_labelling() -> None:
    for example in ("jandaghi10", "mixed"):  # with no tank to watch, and with one
        pareto.sweep(example)


def route_pricing() -> None:
    """Without a sweep, which would compile the other groups too."""
    from formulations.exact.budget import Budget
    from formulations.exact.pricing.arcs import weighed
    from formulations.exact.pricing.pricer import Pricer
    from formulations.exact.pricing.prices import Prices
    from formulations.exact.pricing.relaxation import relax
    from formulations.exact.pricing.ruled_pricer import RuledPricer
    from formulations.exact.pricing.scope import first_scope
    from formulations.exact.pricing.workspace import Workspace
    from formulations.model.instance import Instance
    from formulations.network.building import build_fleet
    from pareto.runtime.clock import Clock

    day = Instance.model_validate(
        {
            "format_version": 1,
            "depot": {"name": "depot"},
            "customers": [{"name": "shop", "demand_kg": 1}],
            "vehicles": [{"name": "van", "capacity_kg": 1}],
            "distance_km": [[0, 1], [1, 0]],
            "speeds_kmh": [50],
        }
    )
    relaxation = relax(*build_fleet(day, day.vehicles, ["distance", "co2"]))
    given = (0, weighed(relaxation, np.ones(2)), first_scope(relaxation))
    no_cuts = np.zeros((2, 0), np.int64), np.zeros((2, 2, 0), np.int64), np.zeros(0)
    prices, space = Prices(np.zeros((2, 2)), np.zeros(1), *no_cuts), Workspace(Budget(Clock(), 0.5))
    for pricer in (Pricer(*given), RuledPricer(*given)):
        pricer.bargains(space, prices, 0, math.inf)
    pricer.sets(space, prices, 1.0, math.inf, 10)


def branch_and_bound() -> None:
    from pareto.solvers.branch_and_bound import driver

    driver.load()


def integer_search() -> None:
    pareto.evolve("retrofit", generations=1)


def compile_group(group: Callable[[], None]) -> None:
    handler = logging.StreamHandler()
    handler.addFilter(lambda record: record.getMessage().startswith("Compiling"))
    logging.basicConfig(level=logging.INFO, format="%(message)s", handlers=[handler])
    group()


if __name__ == "__main__":
    slowest_first = (
        routing_search,
        route_pricing,
        route_labelling,
        branch_and_bound,
        integer_search,
    )
    with ProcessPoolExecutor(min(cores(None), len(slowest_first))) as pool:
        list(pool.map(compile_group, slowest_first))
