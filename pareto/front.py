"""A front as an xarray dataset. docs/fronts.md describes its layout."""

import json
import os
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

import numpy as np
import xarray as xr

from pareto.clock import Clock
from pareto.errors import InputError
from pareto.model import Objective
from pareto.problem import Outcome, Problem

FORMAT_VERSION = 1


def provenance(
    source: Any, problem: Problem, options: Any, settings: Mapping[str, Any] | None, clock: Clock
) -> dict[str, Any]:
    """The attributes that say what was solved, and how to do it again."""
    return {
        "input": problem.name,
        "source": os.fspath(source) if isinstance(source, str | os.PathLike) else "",
        "input_hash": problem.digest(),
        "settings": json.dumps(asdict(options) | {"set": dict(settings or {})}, default=str),
        "seed": getattr(options, "seed", 0),
        "seconds": clock.elapsed(),
        "pareto_version": version("pareto-sweep"),
    }


def build_front(
    objectives: tuple[Objective, Objective], outcome: Outcome, attributes: Mapping[str, Any]
) -> xr.Dataset:
    order = np.argsort(outcome.values[:, 0], kind="stable")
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
            "joins_next": ("point", (np.arange(size) < size - 1) & outcome.joined),
            "attained": ("point", np.ones(size, bool)),
            "tolerance": ("objective", outcome.tolerance),
            "payoff": (("optimised", "objective"), payoff),
            **outcome.decisions.isel(point=order, missing_dims="ignore").data_vars,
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
        **outcome.decisions.attrs,
        **outcome.attributes,
        **attributes,
    )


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
