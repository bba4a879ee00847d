"""One capacity and dispatch model, written in each modelling library as its users would.

Each hour has an output for every plant, a row that limits each output, and a row for its demand.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

PLANTS = [f"plant{k}" for k in range(50)]
_DRAW = np.random.default_rng(0)
_BUILD, _RUN, _CO2 = (dict(zip(PLANTS, _DRAW.random(50).tolist(), strict=True)) for _ in range(3))


class Built(NamedTuple):
    model: Any
    objectives: dict[str, Any]
    write_lp: Callable[[Path], Any]


def _data(hours: int) -> tuple[list[list[float]], list[float]]:
    """The share of each plant that is available in each hour, and the demand."""
    draw = np.random.default_rng(1)
    return draw.random((hours, len(PLANTS))).tolist(), (100 + draw.random(hours)).tolist()


def in_pyomo(hours: int) -> Built:
    import pyomo.environ as pyo

    available, demand = _data(hours)
    model, place = pyo.ConcreteModel(), {plant: k for k, plant in enumerate(PLANTS)}
    model.size_mw = pyo.Var(PLANTS, bounds=(0, 500))
    model.output = pyo.Var(range(hours), PLANTS, within=pyo.NonNegativeReals)
    model.limit = pyo.Constraint(
        range(hours),
        PLANTS,
        rule=lambda m, t, p: m.output[t, p] <= available[t][place[p]] * m.size_mw[p],
    )
    model.demand = pyo.Constraint(
        range(hours), rule=lambda m, t: sum(m.output[t, p] for p in PLANTS) == demand[t]
    )
    running, co2 = (sum(rate[p] * x for (_, p), x in model.output.items()) for rate in (_RUN, _CO2))
    model.cost = pyo.Objective(expr=running + sum(_BUILD[p] * model.size_mw[p] for p in PLANTS))
    return Built(model, {"cost": model.cost, "co2": co2}, lambda path: model.write(str(path)))


def in_pulp(hours: int) -> Built:
    import pulp

    available, demand = _data(hours)
    model = pulp.LpProblem("dispatch")
    size = {p: model.add_variable(f"size_mw_{p}", 0, 500) for p in PLANTS}
    output = {
        (t, p): model.add_variable(f"output_{t}_{p}", 0) for t in range(hours) for p in PLANTS
    }
    for t in range(hours):
        for share, p in zip(available[t], PLANTS, strict=True):
            model += output[t, p] <= share * size[p], f"limit_{t}_{p}"
        model += pulp.lpSum(output[t, p] for p in PLANTS) == demand[t], f"demand_{t}"
    running, co2 = (
        pulp.lpSum(rate[p] * x for (_, p), x in output.items()) for rate in (_RUN, _CO2)
    )
    cost = running + pulp.lpSum(_BUILD[p] * size[p] for p in PLANTS)
    model += cost
    return Built(model, {"cost": cost, "co2": co2}, lambda path: model.writeLP(str(path)))


def in_linopy(hours: int) -> Built:
    import linopy
    import pandas as pd
    import xarray as xr

    available, demand = _data(hours)
    times = pd.date_range("2030-01-01", periods=hours, freq="h", name="hour")
    plants = pd.Index(PLANTS, name="plant")
    build, run, co2 = (xr.DataArray(list(each.values()), [plants]) for each in (_BUILD, _RUN, _CO2))
    model = linopy.Model()
    size = model.add_variables(0, 500, [plants], "size_mw")
    output = model.add_variables(0, coords=[times, plants], name="output")
    model.add_constraints(output <= xr.DataArray(available, [times, plants]) * size, name="limit")
    model.add_constraints(output.sum("plant") == xr.DataArray(demand, [times]), name="demand")
    model.add_objective((run * output).sum() + (build * size).sum())
    objectives = {"cost": model.objective, "co2": (co2 * output).sum()}
    return Built(model, objectives, lambda path: model.to_file(path, progress=False))


BUILDERS = {"pyomo": in_pyomo, "pulp": in_pulp, "linopy": in_linopy}
