"""Compiling the pricing kernels ahead of their first use."""

import math

import numpy as np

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


def load() -> None:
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
