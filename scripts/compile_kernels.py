"""Compiles each group of kernels that is not in the cache, so that no two test workers both do."""

import logging
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import pareto
from pareto.runtime.limits import cores


def routing_search() -> None:
    pareto.evolve("mixed", generations=1)


def route_labelling() -> None:
    for example in ("jandaghi10", "mixed"):  # with no tank to watch, and with one
        pareto.sweep(example)


def route_pricing() -> None:
    from formulations.exact.pricing import loading

    loading.load()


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
