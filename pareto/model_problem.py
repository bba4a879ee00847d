"""A user's own model as a problem: its decisions are the values of its variables."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from pareto.clock import Clock
from pareto.errors import InputError
from pareto.knowledge import Point
from pareto.methods.run import sweep_model
from pareto.model import Model
from pareto.options import Options
from pareto.problem import Journal, Outcome, Problem, Progress

if TYPE_CHECKING:
    from pareto.evolution.encoding import Species
    from pareto.evolution.options import EvolveOptions


class ModelProblem(Problem):
    def __init__(self, name: str, model: Model) -> None:
        self.name, self.model, self.objectives = name, model, model.objectives

    def digest(self) -> str:
        return self.model.digest()

    def solve(
        self, options: Options, clock: Clock, progress: Progress, journal: Journal
    ) -> Outcome:
        if options.formulation != "auto" or options.memory_limit:
            raise InputError("--formulation and --memory-limit apply to routing instances only.")
        return sweep_model(
            self.model, options, clock, progress, journal, partial(describe, self.model)
        )

    def species(self, options: "EvolveOptions") -> "Species":
        from pareto.evolution.integer.species import ModelSpecies

        return ModelSpecies(self.model)


def describe(model: Model, points: list[Point]) -> xr.Dataset:
    """Each point's non-zero variables, padded to one length so that selecting points works."""
    names = model.variables
    counts = [int(np.searchsorted(point.columns, len(names))) for point in points]
    shape = (len(points), max(counts, default=0))
    variables, amounts = np.full(shape, -1, np.int32), np.zeros(shape)
    for place, (point, count) in enumerate(zip(points, counts, strict=True)):
        variables[place, :count] = point.columns[:count]
        amounts[place, :count] = point.amounts[:count]
    return xr.Dataset(
        {
            "variable_name": ("variable", np.array(names, object)),
            "solution_variable": (("point", "entry"), variables),
            "solution_value": (("point", "entry"), amounts),
        }
    )
