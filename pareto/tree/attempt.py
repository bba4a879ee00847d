"""The tree as a solver of single queries, tried ahead of Gurobi or HiGHS."""

import time
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from pareto.model import Floats, Ints, Model
from pareto.solvers.base import Answer, Query, Status
from pareto.tree.layout import lay_out


@dataclass
class Attempt:
    model: Model
    costs: Floats
    bounds: tuple[Floats, Floats]
    query: Query
    allowance: float
    halt: Ints
    answered: bool = False
    seconds: float = 0.0

    def run(self) -> Answer | None:
        """The proven answer, or None if the allowance ran out first."""
        from pareto.tree.driver import Explorer

        started, model, query = time.monotonic(), self.model, self.query
        objective = query.weights @ self.costs
        sides = (
            np.append([-np.inf] * 2, model.row_lower),
            np.append(query.limits, model.row_upper),
        )
        rows = vstack([csr_array(self.costs), model.matrix])
        matrix, scale = lay_out(np.array([objective, 0 * objective]), rows, sides, self.bounds)
        step = max(
            query.step, (1e-15 if query.step else 1e-13) * matrix.reach[0] / scale[0], 1e-300
        )
        solutions = [] if query.start is None else [query.start]
        corner = np.array([[objective @ solutions[0] - step if solutions else np.inf, 0.0]])
        # With an endless second step, each solution leaves one zone: that of the better ones.
        steps, weights = np.array([step, 1e30]), np.array([1.0, 0.0])
        findings = Explorer(matrix, scale, self.halt).search(
            corner, weights, steps, self.allowance, 99
        )
        solutions = [*reversed(findings.solutions), *solutions]
        self.answered = findings.empty is not None
        self.seconds = time.monotonic() - started
        if not self.answered:
            return None
        if not solutions:
            return Answer(Status.INFEASIBLE)
        return Answer(Status.OPTIMAL, solutions, float(objective @ solutions[0]))
