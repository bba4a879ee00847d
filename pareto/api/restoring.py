"""`pareto.restore`: from a point of a front back into the user's model."""

import os
from typing import Any

import numpy as np
import xarray as xr

from pareto.arrays import Floats, Ints
from pareto.errors import InputError
from pareto.fronts.dataset import is_study
from pareto.fronts.scenarios import front_in
from pareto.problems.readers.libraries.known import writer_of


def restore(
    model: Any, front: xr.Dataset | str | os.PathLike[str], point: int | None = None
) -> None:
    """Write the solution of one point into a model, as if its own solver had found it.

    Args:
        model: The Pyomo, PuLP, linopy or gurobipy model that was swept, or one with the same
            variables. gurobipy lets only a solve set `X`, so there the values go into `Start`.
        front: A front, or the path of a stored one. A study's scenario with its decisions will do.
        point: The number of the point. A front of one point, as from `pick`, needs none.

    Raises:
        InputError: The front has no such point, or its variables are not the model's.
    """
    names, write = writer_of(model)
    if is_study(front) or not isinstance(front, xr.Dataset):
        front = front_in(front)
    if "solution_variable" not in front:
        raise InputError("This front holds no values of variables, so none can be restored.")
    write(_values(front, point)[_places(names, front["variable_name"].values.tolist())])


def _values(front: xr.Dataset, point: int | None) -> Floats:
    points = np.atleast_1d(front["point"].values).tolist()
    if point is None and len(points) > 1:
        raise InputError(f"The front has {len(points)} points. Give the number of one of them.")
    if not points or (point is not None and (np.ndim(point) or point not in points)):
        known = f"Its points run from {points[0]} to {points[-1]}." if points else "It is empty."
        raise InputError(f"The front has no point {point!r}. {known}")
    place = 0 if point is None else points.index(point)
    columns, amounts = (
        np.atleast_2d(front[name].values)[place] for name in ("solution_variable", "solution_value")
    )
    x = np.zeros(front.sizes["variable"])
    x[columns[columns >= 0]] = amounts[columns >= 0]
    return x


def _places(names: list[str], stored: list[str]) -> Ints:
    """Where each of the model's variables is in the front."""
    if names == stored:
        return np.arange(len(names))
    places, wanted = {name: place for place, name in enumerate(stored)}, set(names)
    remedy = "Restore a point into the model that was swept."
    for name in (name for name in names if name not in places):
        raise InputError(f"The model has a variable {name!r}, but the front has none. {remedy}")
    for name in (name for name in stored if name not in wanted):
        raise InputError(f"The front has a variable {name!r}, but the model has none. {remedy}")
    if not len(names) == len(stored) == len(places):
        raise InputError(f"Several variables share a name, and their order has changed. {remedy}")
    return np.array([places[name] for name in names])
