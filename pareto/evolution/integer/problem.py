"""A linear model, made ready for evolution."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csc_array, diags_array

from pareto.arrays import Floats
from pareto.errors import InfeasibleError, InputError, NoAnswerError, UnavailableError
from pareto.evolution.encoding import Encoding, Evolvable, Run
from pareto.evolution.integer.encoding import IntegerEncoding
from pareto.evolution.integer.kernels import moves
from pareto.fronts.plain import PlainDataset
from pareto.fronts.solutions import describe, values_of
from pareto.problems.model import Model
from pareto.solvers.base import Status
from pareto.solvers.relaxation import Relaxation

_CHECK_SECONDS = 5.0


class EvolvableModel(Evolvable):
    def __init__(self, model: Model) -> None:
        if odd := [*model.extras, *["semi-continuous variables"] * bool(model.semi.any())]:
            raise InputError(
                f"evolve takes linear models only, but this one has {', '.join(odd)}. "
                "`pareto sweep` takes it."
            )
        lower = np.where(model.integer, np.ceil(model.lower - 1e-9), model.lower)
        upper = np.where(model.integer, np.floor(model.upper + 1e-9), model.upper)
        self.model = replace(model, lower=lower, upper=upper, native=None)
        self.rows = _integer_rows(self.model)
        try:
            _check_relaxation(self.model)
        except UnavailableError as error:
            raise NoAnswerError(f"{error}.") from error
        with self.loading():
            self._warm_up()

    def _warm_up(self) -> None:
        x, activity = np.zeros(len(self.rows.lower)), np.zeros(len(self.rows.row_lower))
        moves.violation(self.rows, x, activity)
        moves.repair(self.rows, x, x, activity, np.ones(1, np.int64))
        none = np.zeros((0, 2), np.int64)
        moves.neighbours(self.rows, x, x, activity, none.ravel(), 0.0, True, none)

    def encoding(self, run: Run) -> Encoding[Any]:
        return IntegerEncoding(self.model, self.rows, run)

    def describe(self, solutions: Sequence[Any], claimed: Floats) -> tuple[Floats, PlainDataset]:
        return values_of(self.model, list(solutions)), describe(self.model, list(solutions))


def _integer_rows(model: Model) -> moves.Rows:
    """The rows, each widened by all that its continuous variables could contribute."""
    matrix, free = csc_array(model.matrix), ~model.integer
    matrix.eliminate_zeros()
    positive, negative = matrix[:, free].maximum(0), matrix[:, free].minimum(0)
    least = positive @ model.lower[free] + negative @ model.upper[free]
    most = positive @ model.upper[free] + negative @ model.lower[free]
    genes = matrix[:, model.integer]
    sizes = np.zeros(matrix.shape[0])
    np.maximum.at(sizes, genes.indices, np.abs(genes.data))
    sizes[sizes == 0] = 1.0
    genes = csc_array(diags_array(1 / sizes) @ genes) if len(sizes) else genes
    return moves.Rows(
        genes.indptr.astype(np.int64),
        genes.indices.astype(np.int64),
        genes.data.astype(float),
        (model.row_lower - most) / sizes,
        (model.row_upper - least) / sizes,
        model.lower[model.integer],
        model.upper[model.integer],
    )


def _check_relaxation(model: Model) -> None:
    """Evolution would search an infeasible model in vain, and an unbounded one for ever."""
    relaxation = Relaxation(model, model.costs)
    bounds = relaxation.bounds
    if relaxation.solve(0 * model.costs[0], bounds, _CHECK_SECONDS).status is Status.INFEASIBLE:
        raise InfeasibleError(
            "The model is infeasible, even with fractions allowed. `pareto sweep` names the cause."
        )
    if math.isfinite(np.abs([model.lower, model.upper]).max()):
        return
    for objective, costs in zip(model.objectives, model.costs, strict=True):
        answer = relaxation.solve(objective.sign * costs, bounds, _CHECK_SECONDS)
        if answer.status is Status.UNBOUNDED:
            raise NoAnswerError(
                f"The model is unbounded, if it has a solution at all: {objective.name!r} can "
                f"{'fall' if objective.sign > 0 else 'rise'} without limit. "
                "Add the missing bound or constraint."
            )
