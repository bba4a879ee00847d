"""A day that can be worked out on paper: A, B and C lie 20, 40 and 60 minutes from the depot."""

import numpy as np
import xarray as xr

from formulations import Instance, Plan, Route, evaluate
from formulations.evaluation.confirmation import confirm
from formulations.model.objectives import chosen
from pareto.fronts.dataset import build_front
from pareto.fronts.outcome import Outcome
from pareto.fronts.plain import as_xarray


def day(van=(), fields=(), **stops):
    """The depot is open from 08:00 to 18:00, and each stop gets 100 kg."""
    customers = [
        {"name": name, "x_km": 20 * place, "y_km": 0, "demand_kg": 100} | stops.get(name, {})
        for place, name in enumerate("ABC", 1)
    ]
    data = {
        "format_version": 1,
        "depot": {"name": "Depot", "x_km": 0, "y_km": 0, "earliest_min": 480, "latest_min": 1080},
        "customers": customers,
        "vehicles": [
            {"name": "van", "capacity_kg": 1000} | dict(van),
            {"name": "bike", "capacity_kg": 50, "count": 0},
        ],
        "speeds_kmh": [60],
    }
    return Instance.model_validate(data | dict(fields))


def route(stops, **stated):
    return Route(vehicle="van", stops=stops.split(), **stated)


def judged(instance, stops, **stated):
    return evaluate(instance, Plan(routes=[route(stops, **stated)]))


def front_of(instance, plans, names=("cost", "co2")) -> xr.Dataset:
    """A front of these lists of routes, made without solving."""
    objectives, unproven = chosen(instance, names), np.zeros(len(plans), bool)
    zeros = np.zeros((len(plans), 2))
    values, decisions = confirm(instance, objectives, plans, zeros, zeros, unproven)
    outcome = Outcome(
        values=values,
        decisions=decisions,
        supported=unproven,
        proven=unproven,
        status="heuristic",
        gap=1.0,
        method="nsga2",
        tolerance=np.zeros(2),
    )
    about = {"input": "day", "source": "day.json", "settings": "{}", "seed": 1, "seconds": 0.0}
    about |= {"solver": "pymoo", "solver_version": "0", "solves": 0}
    return as_xarray(build_front(objectives, outcome, about))
