"""The tree as a solver of single queries, tried ahead of Gurobi or HiGHS."""

import time
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, vstack

from pareto.arrays import Floats, Ints
from pareto.problems.model import Model
from pareto.solvers.base import Answer, Query, Status
from pareto.solvers.branch_and_bound.layout import lay_out

_PLAIN_SECONDS = 0.1  # for a search with no cutoff
_FIRST = np.array([1.0, 0.0])  # the query's weighted sum is the tree's first objective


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
        from pareto.solvers.branch_and_bound.explorer import Explorer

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
        explorer = Explorer(matrix, scale, self.halt)

        def search(cutoff: float, seconds: float) -> bool:
            """Whether it has settled the query."""
            best = objective @ solutions[0] - step if solutions else np.inf
            seconds = min(seconds, started + self.allowance - time.monotonic())
            # With an endless second step, each solution leaves one zone: that of the better ones.
            findings = explorer.search(
                np.array([[min(best, cutoff), 0.0]]), _FIRST, np.array([step, 1e30]), seconds, 99
            )
            solutions[:0] = reversed(findings.solutions)
            return findings.empty is not None and bool(best <= cutoff or findings.solutions)

        self.answered = search(np.inf, _PLAIN_SECONDS)
        if not self.answered:
            # A dive under a poor incumbent can get lost. A low cutoff fixes most variables at once.
            least = explorer.relaxed_first_objective()
            room = float(objective @ solutions[0]) - least if solutions else 0.3 * abs(least)
            for share in (1 / 32, 1 / 16, 1 / 8, 1 / 4, 1 / 2, np.inf):
                if self.answered or self.halt[0] or time.monotonic() > started + self.allowance:
                    break
                self.answered = search(least + share * max(room, step), np.inf)
        self.seconds = time.monotonic() - started
        if not self.answered:
            return None
        if not solutions:
            return Answer(Status.INFEASIBLE)
        return Answer(Status.OPTIMAL, solutions, float(objective @ solutions[0]))
