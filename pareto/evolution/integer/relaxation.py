"""The LP behind a model: it completes the continuous variables, and dives for whole numbers."""

from dataclasses import replace

import numpy as np

from pareto.evolution.encoding import Run
from pareto.model import Floats, Model
from pareto.solvers.base import Answer, Query, Status
from pareto.solvers.highs import Highs

_MOST_DIVES = 60


class Relaxation:
    def __init__(self, model: Model, costs: Floats) -> None:
        self._model, self._genes = model, np.flatnonzero(model.integer)
        self._costs = costs
        self._highs = Highs(replace(model, integer=np.zeros_like(model.integer)), costs, True)

    def solve(self, costs: Floats, lower: Floats, upper: Floats, seconds: float) -> Answer:
        """Minimise with these bounds on the integer variables."""
        self._highs.set_bounds(self._genes, lower, upper)
        scaled = costs / (np.abs(costs).max() or 1.0)
        return self._highs.solve(Query((0.0, 0.0), seconds=seconds), scaled)

    def complete(self, genes: Floats, weights: Floats, run: Run) -> Floats | None:
        """The best solution with these integers, if there is one."""
        answer = self.solve(weights @ self._costs, genes, genes, run.clock.remaining())
        return answer.solutions[0] if answer.status is Status.OPTIMAL else None

    def dive(self, costs: Floats, run: Run) -> Floats | None:
        """Integers near the LP's optimum, by rounding one variable after another."""
        lower, upper = self._model.lower[self._genes], self._model.upper[self._genes]
        genes, fixed = None, None
        for _ in range(_MOST_DIVES):
            answer = self.solve(costs, lower, upper, run.clock.remaining())
            if answer.status is not Status.OPTIMAL:
                if fixed is None or run.halt[0]:
                    break
                gene = fixed[0]
                lower[gene], upper[gene] = fixed[1:]  # the other side of the last rounding
                fixed = None
                continue
            genes = answer.solutions[0][self._genes]
            parts = genes - np.floor(genes + 1e-6)
            if parts.max(initial=0.0) < 1e-6:
                break
            gene = int(parts.argmax())
            fixed = (gene, lower[gene], np.floor(genes[gene]))
            lower[gene] = np.ceil(genes[gene])
        return None if genes is None else np.rint(genes)
