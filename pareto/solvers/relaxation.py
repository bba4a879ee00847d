"""The LP behind a model: for bounds, for completing continuous variables, and for rounding."""

from dataclasses import replace

import numpy as np

from pareto.arrays import Floats, Pair
from pareto.problems.model import Model
from pareto.runtime.clock import Clock
from pareto.solvers.base import NO_LIMITS, Answer, Query, Status
from pareto.solvers.certificates import Certifier
from pareto.solvers.lp_strategy import NodeStrategy

WHOLE = 1e-6  # a value of an LP that is this close to a whole number counts as that number
_MOST_DIVES = 60
_LARGE = 30_000  # non-zeros, beyond which a warm start may be slower than a fresh solve


class Relaxation:
    """Its *switches* are the integer and the semi-continuous variables."""

    def __init__(self, model: Model, costs: Floats) -> None:
        from pareto.solvers.timed_highs import TimedHighs  # most sweeps with Gurobi never need it

        self._model = model
        self.switches = np.flatnonzero(model.integer | model.semi)
        lower, upper = model.hull
        self.bounds = lower[self.switches], upper[self.switches]
        none = np.zeros_like(model.integer)
        relaxed = replace(model, lower=lower, upper=upper, integer=none, semi=none, native=None)
        self.highs = TimedHighs(relaxed, costs)
        self._certifier = Certifier(relaxed, costs, None)
        self._strategy, self._last = NodeStrategy(), self.bounds
        if model.matrix.nnz > _LARGE:
            self.highs.strategy = self._strategy
        else:
            self.highs.skip_presolve()  # only the first solve would use it

    def setting(self, x: Floats) -> tuple[Floats, Floats]:
        """The bounds that hold the switches as a solution has them."""
        model, at = self._model, x[self.switches]
        is_free = ~model.integer[self.switches] & (np.abs(at) > 1e-7)
        fixed = np.where(model.integer[self.switches], at, 0.0)
        lower, upper = (
            np.where(is_free, side[self.switches], fixed) for side in (model.lower, model.upper)
        )
        return lower, upper

    def solve(
        self, costs: Floats, bounds: tuple[Floats, Floats], seconds: float, limits: Pair = NO_LIMITS
    ) -> Answer:
        """Minimise with these bounds on the switches."""
        scale = float(np.abs(costs).max()) / 1000 or 1.0
        query = Query((0.0, 0.0), limits, seconds=seconds, bounds=(self.switches, *bounds))
        answer = self.highs.solve(query, costs / scale)
        return replace(answer, bound=answer.bound * scale)

    def certified(self, query: Query, bounds: tuple[Floats, Floats]) -> Answer:
        """The optimum with these bounds on the switches, and a bound that has been checked."""
        if self.highs.strategy:
            self._strategy.changed = int(np.not_equal(bounds, self._last).any(axis=0).sum())
            self._last = bounds
        query = replace(query, bounds=(self.switches, *bounds), start=None, tolerance=1e-8)
        return self._certifier.solve(self.highs, query)

    def complete(self, integers: Floats, costs: Floats, clock: Clock) -> Floats | None:
        """The best solution with these integers, if there is one."""
        answer = self.solve(costs, (integers, integers), clock.remaining())
        return answer.solutions[0] if answer.status is Status.OPTIMAL else None

    def dive(self, costs: Floats, clock: Clock) -> Floats | None:
        """Integers near the LP's optimum, by rounding one variable after another."""
        lower, upper = (side.copy() for side in self.bounds)
        integers, undo = None, None
        for _ in range(_MOST_DIVES):
            answer = self.solve(costs, (lower, upper), clock.remaining())
            if answer.status is not Status.OPTIMAL:
                if undo is None or answer.status is not Status.INFEASIBLE:
                    break
                place = undo[0]
                lower[place], upper[place] = undo[1:]  # the other side of the last rounding
                undo = None
                continue
            integers = answer.solutions[0][self.switches]
            parts = integers - np.floor(integers + WHOLE)
            if parts.max(initial=0.0) < WHOLE:
                break
            place = int(parts.argmax())
            undo = (place, lower[place], np.floor(integers[place]))
            lower[place] = np.ceil(integers[place])
        return None if integers is None else np.rint(integers)
