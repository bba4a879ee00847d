"""A user's own model as a problem: its decisions are the values of its variables."""

from functools import partial
from typing import TYPE_CHECKING

from pareto.api.problem import Problem
from pareto.errors import InputError
from pareto.exact.driver import sweep_model
from pareto.exact.options import Options
from pareto.fronts.outcome import Journal, Outcome
from pareto.fronts.solutions import describe
from pareto.problems.model import Model
from pareto.runtime.clock import Clock
from pareto.runtime.progress import Progress

if TYPE_CHECKING:
    from pareto.evolution.encoding import Evolvable
    from pareto.evolution.options import EvolveOptions


class ModelProblem(Problem):
    def __init__(self, name: str, model: Model) -> None:
        self.name, self.model, self.objectives = name, model, model.objectives

    def digest(self) -> str:
        return self.model.digest()

    def solve(
        self, options: Options, clock: Clock, progress: Progress, journal: Journal
    ) -> Outcome:
        if options.formulation != "auto":
            raise InputError("--formulation does not apply to a model of your own.")
        return sweep_model(
            self.model, options, clock, progress, journal, partial(describe, self.model)
        )

    def evolvable(self, options: "EvolveOptions") -> "Evolvable":
        from pareto.evolution.integer.problem import EvolvableModel

        return EvolvableModel(self.model)
