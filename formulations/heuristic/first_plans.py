"""First plans from PyVRP, which is hard to beat on one objective that is a sum over legs.

It sees each leg at its fastest, priced with half a load. Tanks and soft windows are beyond it.
"""

import warnings
from array import array
from typing import Any

import numpy as np
import pyvrp
from pyvrp.IteratedLocalSearch import IteratedLocalSearchCallbacks
from pyvrp.stop import MaxIterations, MaxRuntime, MultipleCriteria

from formulations.heuristic.kernels.sequence import COST, MINUTES, PER_KG, Tariff
from formulations.heuristic.router import Trip
from formulations.network.arrays import Roads
from pareto.arrays import Floats, Ints

_RESOLUTION = 1e5  # whole numbers in the largest load, the dearest leg and the longest leg
_NEARLY, _MOST_PLANS = 1.03, 600


def pyvrp_data(fleet: list[Roads], tariff: Tariff) -> pyvrp.ProblemData:
    """Everything in whole numbers, rounded so that its plans keep our rules too."""
    instance, timing, legs = fleet[0].instance, fleet[0].timing, tariff.legs
    capacities = np.array([roads.vehicle.capacity_kg for roads in fleet])
    demands = fleet[0].network.demand_kg
    half = np.minimum(capacities, demands.sum())[:, None, None] / 2
    known = np.isfinite(legs.sum(axis=-1))
    safe = np.where(known[..., None], legs, 0.0)
    costs, minutes = safe[..., COST] + safe[..., PER_KG] * half, safe[..., MINUTES]
    per_kg = _scale(np.append(capacities, demands), capacities.max())
    per_min = _scale(np.concatenate([minutes.ravel(), timing.opens]), minutes.max())
    off_limits = ~known & ~np.eye(len(demands), dtype=bool)

    def matrices(table: Floats) -> list[Any]:
        return list(np.where(off_limits, 100 * _RESOLUTION, np.ceil(table - 1e-6)).astype(np.int64))

    def window(place: int) -> dict[str, int]:
        opens = int(np.ceil(timing.opens[place] * per_min - 1e-6))
        closes = int(min(timing.closes[place] * per_min + 1e-6, 2**44))
        return {"tw_early": min(opens, closes), "tw_late": closes}

    clients = [
        pyvrp.Client(place, [int(np.ceil(demands[place] * per_kg - 1e-6))], **window(place))  # type: ignore[arg-type]
        for place in range(1, len(demands))
    ]
    kinds = [
        pyvrp.VehicleType(
            min(roads.vehicle.count or len(clients), len(clients)),
            [int(capacities[kind] * per_kg + 1e-6)],
            profile=kind,
            **window(0),  # type: ignore[arg-type]
        )
        for kind, roads in enumerate(fleet)
    ]
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in instance.stops],
        clients,
        [pyvrp.Depot(0)],
        kinds,
        matrices(costs * _RESOLUTION / (costs.max() or 1.0)),
        matrices(minutes * per_min),
    )


def _scale(values: Floats, largest: float) -> float:
    """A factor that makes the values whole if it can, so that a full truck stays exactly full."""
    wanted = _RESOLUTION / (largest or 1.0)
    sizes = np.unique(values[values > 0])
    for unit in (0.1, *sizes[0] / np.arange(1, 200)) if len(sizes) else ():
        if unit * wanted >= 1 and np.abs(sizes / unit - np.rint(sizes / unit)).max() < 1e-7:
            return float(np.floor(unit * wanted) / unit)
    return float(wanted)


class _Collector(IteratedLocalSearchCallbacks):
    """Keeps the good plans that the search passes, for the sake of their routes."""

    def __init__(self) -> None:
        self.plans: dict[int, pyvrp.Solution] = {}

    def on_iteration(
        self,
        current: pyvrp.Solution,
        candidate: pyvrp.Solution,
        best: pyvrp.Solution,
        cost_evaluator: pyvrp.CostEvaluator,
    ) -> None:
        cost = candidate.distance()
        if candidate.is_feasible() and cost < _NEARLY * best.distance():
            self.plans[cost] = candidate
            if len(self.plans) > 2 * _MOST_PLANS:
                self.plans = dict(sorted(self.plans.items())[:_MOST_PLANS])


def pyvrp_plans(
    data: pyvrp.ProblemData, seed: int, iterations: int, seconds: float, halt: Ints
) -> list[tuple[float, list[Trip]]]:
    """Its best plan and then other good ones, each with the share by which it costs more."""
    limits: list[Any] = [MaxIterations(iterations), MaxRuntime(seconds), lambda _: bool(halt[0])]
    collector = _Collector()
    params = pyvrp.SolveParams(pyvrp.IteratedLocalSearchParams(callbacks=collector))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # that it struggles to find a feasible plan
        best = pyvrp.solve(data, MultipleCriteria(limits), seed, False, params=params).best
    others = [plan for _, plan in sorted(collector.plans.items())[:_MOST_PLANS]]
    return [
        (plan.distance() / (best.distance() or 1) - 1, list(map(_trip, plan.routes())))
        for plan in (best, *others)
    ]


def _trip(route: pyvrp.Route) -> Trip:
    stops = [visit.idx + 1 for visit in route if visit.is_client()]
    return route.vehicle_type(), array("q", stops).tobytes()
