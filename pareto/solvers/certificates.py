"""Checking an LP's answer from its solution and multipliers, whatever tolerances produced them.

For any multipliers y, c.x = y.(A x) + (c - y A).x. Taking each row and each variable at its better
end gives a bound on all solutions. Every test here is relative to the terms involved, so it means
the same in any units.
"""

import math
import time
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, vstack

from pareto.arrays import Floats
from pareto.problems.model import Model
from pareto.solvers.base import Answer, Care, Query, Solver, Status

_LAST_BITS = 1e-13  # a reduced cost below this share of its terms is rounding, and counts as 0
_FAR = 1e3  # a variable with no bound is taken to stay within this many times its size
_LARGE = 2000  # non-zeros, beyond which noise adds up, and another solve is dear
# The size to which the costs are scaled: the largest at first, and later the largest in use.
_COST_SIZE, _MAGNIFIED = 2.0**10, 2.0**24
# What is good enough after each degree of care: the breach of a row, and the gap to the bound, as
# shares of their terms.
_ENOUGH = {
    Care.USUAL: (1e-11, 1e-11),
    Care.TIGHT: (1e-9, 1e-8),
    Care.NO_PRESOLVE: (5e-9, 1e-7),
    Care.OTHER_ALGORITHM: (1e-8, math.inf),
}


class Certifier:
    def __init__(self, model: Model, costs: Floats, reach: tuple[Floats, Floats] | None) -> None:
        """`reach` holds bounds, tighter than the model's, that keep its front."""
        self._model, self._costs = model, costs
        self._reach = reach or (model.lower, model.upper)
        self._transposed = csr_array(vstack([model.matrix, csr_array(costs)]).T)
        self._magnitudes = abs(self._transposed)

    def solve(self, solver: Solver, query: Query) -> Answer:
        """Solve with more and more care, until a solution and a bound are close.

        An optimal answer holds the best solution that keeps the rows, and the best true bound.
        """
        started, weights = time.monotonic(), np.array(query.weights)
        costs, sizes = weights @ self._costs, weights @ np.abs(self._costs)
        factor = _power_of_two(_COST_SIZE / (np.abs(costs).max() or 1.0))
        found: list[tuple[float, Floats]] = []
        bound, verdicts, duals = -math.inf, [], None
        for care in Care:
            is_large = self._model.matrix.nnz > _LARGE
            accuracy, gap = _ENOUGH[max(care, Care.NO_PRESOLVE) if is_large else care]
            seconds = max(query.seconds - (time.monotonic() - started), 0.0)
            scaled = (weights[0] * factor, weights[1] * factor)
            answer = solver.solve(replace(query, weights=scaled, care=care, seconds=seconds))
            verdicts.append(answer.status)
            if answer.status.is_stopped:
                return Answer(answer.status, detail=answer.detail)
            if answer.status is Status.INFEASIBLE and self._is_ray(query, answer.duals):
                return answer
            if answer.solutions:
                x = self._tidied(answer.solutions[0], query)
                found.append((self._breach(x, query), x))
                if answer.duals is not None:
                    proven = self._bound(query, costs, sizes, answer.duals / factor, x)
                    if proven > bound:
                        bound, duals = proven, answer.duals / factor
                # Next time, the costs in use stand far above the solver's tolerance.
                used = sizes[x != 0].max(initial=0.0) or _typical(sizes)
                factor = _power_of_two(min(_MAGNIFIED / used, 1e15 / (sizes.max() or 1.0)))
            valid = [x for breach, x in found if breach <= accuracy]
            best = min(valid, key=lambda x: float(costs @ x), default=None)
            if best is not None and bound > -math.inf:
                room = gap * (sizes @ np.abs(best) or _typical(sizes)) if gap < math.inf else gap
                if abs(costs @ best - bound) <= room + weights @ query.steps / 16:
                    return Answer(Status.OPTIMAL, [best], min(bound, costs @ best), duals=duals)
            if verdicts.count(Status.UNBOUNDED) == 2 and bound == -math.inf:
                return Answer(Status.UNBOUNDED)
        if verdicts.count(Status.INFEASIBLE) > 2 and not valid:
            return Answer(Status.INFEASIBLE)
        return Answer(
            Status.UNSURE, valid, bound, "no LP solution holds in the model's own numbers"
        )

    def _bounds(self, query: Query, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
        if query.bounds:
            lower, upper, columns = lower.copy(), upper.copy(), query.bounds[0]
            lower[columns], upper[columns] = query.bounds[1:]
        return lower, upper

    def _tidied(self, x: Floats, query: Query) -> Floats:
        """Without the dust that would be listed as a decision, unless the rows need it."""
        x = np.clip(x, *(bounds := self._bounds(query, self._model.lower, self._model.upper))) + 0.0
        if not (is_dust := (np.abs(x) < 1e-9) & (x != 0)).any():
            return x
        clean = np.clip(np.where(is_dust, 0.0, x), *bounds)
        return clean if self._breach(clean, query) <= max(self._breach(x, query), 1e-12) else x

    def _breach(self, x: Floats, query: Query) -> float:
        """Of the rows and limits, as a share of their terms."""
        over = self._costs @ x - query.limits - np.array(query.steps) / 16
        terms = np.abs(self._costs) @ np.abs(x) + 1e-300
        return max(self._model.violation(x, 1e-9) * 1e-9, float((over / terms).max()))

    def _is_ray(self, query: Query, ray: Floats | None) -> bool:
        """Whether the multipliers show that 0 is above 0 for every solution."""
        none = np.zeros(len(self._model.lower))
        return ray is not None and any(
            self._bound(query, none, none, sign * ray, none, is_ray=True) > 0 for sign in (1, -1)
        )

    def _bound(
        self, query: Query, costs: Floats, sizes: Floats, y: Floats, x: Floats, is_ray: bool = False
    ) -> float:
        model = self._model
        below, above = (
            np.append(model.row_lower, [-np.inf] * 2),
            np.append(model.row_upper, query.limits),
        )
        sides = np.where(y > 0, below, above)
        y, sides = np.where(np.isfinite(sides), (y, sides), 0.0)
        reduced = costs - self._transposed @ y
        # The reach keeps the whole front, but not the best solution under other bounds.
        own = (model.lower, model.upper) if query.bounds else self._reach
        lower, upper = self._bounds(query, *own)
        ends = np.where(reduced > 0, lower, upper)
        is_zero = np.abs(reduced) <= _LAST_BITS * (sizes + self._magnitudes @ np.abs(y))
        if sizes.any() and not all(query.weights):  # is this objective unbounded, if only faintly?
            is_clear = np.abs(reduced) > 1e-2 * _typical(sizes)
            if (np.isinf(ends) & is_clear & ~is_zero).any():
                return -math.inf
        far = x - np.sign(reduced) * _FAR * (np.abs(x) + (1e4 if is_ray else 1.0))
        ends = np.where(is_zero, np.clip(x, lower, upper), np.where(np.isinf(ends), far, ends))
        mass = np.abs(y) @ np.abs(sides) + np.abs(reduced) @ np.abs(ends)
        return float(y @ sides + reduced @ ends - (1e-14 if is_ray else 4e-16) * mass)


def _power_of_two(value: float) -> float:
    return float(2.0 ** round(math.log2(value)))


def _typical(sizes: Floats) -> float:
    return float(sizes[sizes > 0].min()) if sizes.any() else 1.0
