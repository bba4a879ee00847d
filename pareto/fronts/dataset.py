"""A front as an xarray dataset. docs/reference/fronts.md describes its layout."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from pareto.arrays import Ints
from pareto.errors import InputError
from pareto.fronts.outcome import Outcome, State
from pareto.problems.objective import Objective

FORMAT_VERSION = 1
RESUME_VERSION = 2
FLAGS = ("supported", "proven", "joins_next", "attained")
_STATE = "resume_"


def build_front(
    objectives: tuple[Objective, Objective], outcome: Outcome, attributes: Mapping[str, Any]
) -> xr.Dataset:
    order = np.argsort(outcome.values[:, 0], kind="stable")
    joins = np.zeros(len(order), bool)
    if outcome.joins is not None:  # a sort could not tell the two ends of a drop apart
        way = 1 if outcome.values[0, 0] <= outcome.values[-1, 0] else -1
        order, joins[:-1] = np.arange(len(order))[::way], outcome.joins[::way]
    values, size = outcome.values[order] + 0.0, len(order)
    names = np.array([each.name for each in objectives], object)
    payoff = np.full((2, 2), np.nan)
    if outcome.has_ends:
        payoff = values[[0, -1] if objectives[0].sense == "min" else [-1, 0]]
    front = xr.Dataset(
        {
            "value": (("point", "objective"), values),
            "supported": ("point", outcome.supported[order]),
            "proven": ("point", outcome.proven[order]),
            "joins_next": ("point", joins),
            "attained": (
                "point",
                np.ones(size, bool) if outcome.attained is None else outcome.attained[order],
            ),
            "tolerance": ("objective", outcome.tolerance),
            "payoff": (("optimised", "objective"), payoff),
            **outcome.decisions.isel(point=order, missing_dims="ignore").data_vars,
            **_lines(outcome, order),
            **_unknown(outcome),
        },
        coords={
            "point": np.arange(size),
            "objective": names,
            "optimised": names,
            "sense": ("objective", np.array([each.sense for each in objectives], object)),
            "unit": ("objective", np.array([each.unit for each in objectives], object)),
        },
    )
    return front.assign_attrs(
        format_version=FORMAT_VERSION,
        status=outcome.status,
        gap=outcome.gap,
        stopped=outcome.stopped,
        method=outcome.method,
        **({"resume_version": RESUME_VERSION} if outcome.state else {}),
        **outcome.decisions.attrs,
        **outcome.attributes,
        **attributes,
    )


def _lines(outcome: Outcome, order: Ints) -> dict[str, Any]:
    if outcome.line_decisions is None:
        return {}
    variables = {}
    for name in ("variable", "value"):
        ends = outcome.line_decisions[f"solution_{name}"].values.reshape(len(order), 2, -1)[order]
        if order[0]:  # backwards, each line belongs to its other end
            ends = np.roll(ends, -1, axis=0)[:, ::-1]
        variables[f"line_{name}"] = (("point", "end", "line_entry"), ends)
    return variables


def _unknown(outcome: Outcome) -> dict[str, Any]:
    """What an unfinished front has proven, and what it needs to go on."""
    variables: dict[str, Any] = {
        _STATE + name: ([f"{_STATE}{name}_{k}" for k in range(array.ndim)], array)
        for name, array in outcome.state.items()
    }
    if (bound := outcome.bound) is not None:
        is_falling = len(bound) and bound[0, 0] > bound[-1, 0]
        variables["bound"] = (("vertex", "objective"), bound[::-1] if is_falling else bound)
        variables["unexplored"] = (("box", "corner", "objective"), outcome.boxes)
    return variables


def state_in(front: xr.Dataset, where: object) -> State:
    if front.attrs.get("resume_version", 0) > RESUME_VERSION:
        raise InputError(f"{where}: resuming it needs a newer pareto.")
    names = (str(name) for name in front.data_vars if str(name).startswith(_STATE))
    return {name.removeprefix(_STATE): front[name].values for name in names}


def objectives_of(front: xr.Dataset) -> list[Objective]:
    columns = (front[name].values for name in ("objective", "sense", "unit"))
    return [Objective(*map(str, row)) for row in zip(*columns, strict=True)]


def solution(front: xr.Dataset, point: int) -> dict[str, float]:
    """The non-zero variables of a point, by name.

    Where a model gives several variables one name, each gets its index appended, as in `x#3`.
    """
    if "solution_variable" not in front:
        raise InputError("This front holds no variables. For routes, use formulations.plan_of.")
    if point not in front["point"].values:
        raise InputError(f"The front has no point {point}.")
    return solutions(front.sel(point=[point]))[0]


def solutions(front: xr.Dataset) -> list[dict[str, float]]:
    names = front["variable_name"].values.tolist()
    uses = Counter(names)
    names = [name if uses[name] == 1 else f"{name}#{place}" for place, name in enumerate(names)]
    rows = zip(front["solution_variable"].values, front["solution_value"].values, strict=True)
    return [
        {names[j]: float(x) for j, x in zip(variables, amounts, strict=True) if j >= 0}
        for variables, amounts in rows
    ]
