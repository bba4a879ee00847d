"""Solutions of a model, kept sparsely, and the part of a dataset that holds them."""

import math
from dataclasses import dataclass

import numpy as np

from pareto.arrays import Floats, Ints
from pareto.fronts.linear_program import kind_of, program_variables
from pareto.fronts.plain import PlainDataset, Variable
from pareto.problems.model import Model


@dataclass(frozen=True, eq=False)
class Point:
    """A solution, kept sparsely, and its values on the axes."""

    first: float
    second: float
    columns: Ints
    amounts: Floats

    @staticmethod
    def of(first: float, second: float, x: Floats) -> "Point":
        columns = np.flatnonzero(x)
        return Point(first, second, columns, x[columns])

    def dense(self, size: int) -> Floats:
        x = np.zeros(size)
        x[self.columns] = self.amounts
        return x


def coordinates(points: list[Point]) -> Floats:
    return np.array([(point.first, point.second) for point in points]).reshape(-1, 2)


def values_of(model: Model, points: list[Point]) -> Floats:
    """Each objective summed without rounding on the way, in the user's own coefficients."""
    values = [
        math.fsum([*(costs[point.columns] * point.amounts), constant])
        for point in points
        for costs, constant in zip(model.costs, model.constants, strict=True)
    ]
    return np.array(values).reshape(-1, 2)


def describe(model: Model, points: list[Point]) -> PlainDataset:
    """Each point's non-zero variables, padded to one length so that selecting points works."""
    names = model.variables
    counts = [int(np.searchsorted(point.columns, len(names))) for point in points]
    shape = (len(points), max(counts, default=0))
    variables, amounts = np.full(shape, -1, np.int32), np.zeros(shape)
    for place, (point, count) in enumerate(zip(points, counts, strict=True)):
        variables[place, :count] = point.columns[:count]
        amounts[place, :count] = point.amounts[:count]
    return PlainDataset(
        {
            "variable_name": Variable(("variable",), np.array(names, object)),
            "solution_variable": Variable(("point", "entry"), variables),
            "solution_value": Variable(("point", "entry"), amounts),
            **(program_variables(model) if model.is_lp else {}),
        },
        attrs={"model_kind": kind_of(model)},
    )
