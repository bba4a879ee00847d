"""The values of a model's variables on a front, by name."""

import os
from collections import Counter

import xarray as xr

from pareto.errors import InputError
from pareto.fronts.dataset import is_study
from pareto.fronts.scenarios import front_in


def solution(front: xr.Dataset | str | os.PathLike[str], point: int) -> dict[str, float]:
    """The non-zero variables of a point, by name.

    The front may be the path of a stored one, or a study's scenario with its decisions. Where a
    model gives several variables one name, each gets its index appended, as in `x#3`.
    """
    if is_study(front) or not isinstance(front, xr.Dataset):
        front = front_in(front)
    if "solution_variable" not in front:
        raise InputError("This front holds plans, not variables. Use formulations.plan_of.")
    if point not in front["point"].values:
        raise InputError(f"The front has no point {point}.")
    return solutions(front.sel(point=[point]))[0]


def told_apart(given: xr.DataArray) -> list[str]:
    """The names, with its index after each that is used more than once."""
    names = given.values.tolist()
    uses = Counter(names)
    return [name if uses[name] == 1 else f"{name}#{place}" for place, name in enumerate(names)]


def solutions(front: xr.Dataset) -> list[dict[str, float]]:
    names = told_apart(front["variable_name"])
    rows = zip(front["solution_variable"].values, front["solution_value"].values, strict=True)
    return [
        {names[j]: float(x) for j, x in zip(variables, amounts, strict=True) if j >= 0}
        for variables, amounts in rows
    ]
