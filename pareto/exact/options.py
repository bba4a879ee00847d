"""What the user asked of a sweep, checked before anything is read or solved."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

from pareto.errors import InputError, unknown
from pareto.runtime.limits import TIME_LIMIT_RANGE, WORKERS_RANGE, check_ranges, cores

METHODS = ("auto", "epsilon", "weighted")
FORMULATIONS = ("auto", "compact")
SOLVERS = ("auto", "gurobi", "highs")


@dataclass(frozen=True)
class Options:
    method: str = "auto"
    points: int | None = None
    weights: tuple[tuple[float, ...], ...] = ()
    tolerance: float | None = None
    solver: str = "auto"
    time_limit: float | None = None
    workers: int | None = None
    tree: bool = True
    formulation: str = "auto"
    memory_limit: float | None = None
    gap: float | None = None
    scheduler: str | None = None
    within: float | None = None
    params: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise unknown("method", self.method, METHODS)
        if self.solver not in SOLVERS:
            raise unknown("solver", self.solver, SOLVERS)
        if self.formulation not in FORMULATIONS:
            raise unknown("formulation", self.formulation, FORMULATIONS)
        check_ranges(
            self,
            ("points", Integral, 2, math.inf, "a whole number of at least 2"),
            WORKERS_RANGE,
            TIME_LIMIT_RANGE,
            ("memory_limit", Real, 0.5, 1e6, "a number of gigabytes, 0.5 or more"),
            ("gap", Real, 0, 1, "a share of the box between the ends, from 0 to 1"),
            ("within", Real, 0, 1, "a share of the objectives' values, from 0 to 1"),
            ("tolerance", Real, 0, 1, "a share of the range, from 0 to 1"),
        )
        for pair in self.weights:
            if len(pair) != 2 or not all(0 <= each < math.inf for each in pair) or not any(pair):
                raise InputError(f"--weights needs two numbers >= 0, not both 0, but got {pair}.")
        if self.weights and (self.method == "epsilon" or self.points):
            raise InputError("--weights cannot be combined with --method epsilon or --points.")
        if not (isinstance(self.params, Mapping) and all(isinstance(k, str) for k in self.params)):
            raise InputError("params must be a dictionary of parameters' names and values.")
        if self.within and (self.method == "weighted" or self.weights or self.tolerance):
            raise InputError("--within cannot be combined with weighted sums or --tolerance.")
        if self.within and self.points:
            raise InputError(
                "--within and --points cannot be combined. Give --within for as many points as "
                "that share needs, or --points for that many proven points and their `within`."
            )
        if self.tolerance and (self.method == "weighted" or self.weights or self.points):
            raise InputError(
                "--tolerance applies to whole fronts, not to weighted sums or --points."
            )

    @property
    def may_stop(self) -> bool:
        """Whether the run should cover the whole front early, and fill it in later."""
        return bool(self.gap) or self.time_limit not in (None, math.inf)

    @property
    def cores(self) -> int:
        return cores(self.workers)
