"""HiGHS on an LP that is solved many times, by whichever method its strategy has timed as best."""

import time
from typing import Any

import numpy as np

from pareto.solvers.base import NO_LIMITS, Answer, Care, Query, Status
from pareto.solvers.highs import DUAL_SIMPLEX, PRIMAL_SIMPLEX, Highs
from pareto.solvers.lp_strategy import WARM_DUAL, WARM_PRIMAL, LpStrategy, NodeStrategy

_EDGE_WEIGHTS, _DEVEX = "simplex_dual_edge_weight_strategy", 1


class TimedHighs(Highs):
    """With no strategy, or a method that the user has chosen, it is plain HiGHS."""

    strategy: LpStrategy | NodeStrategy | None = None
    _has_basis = False
    _basis: Any = None  # that of the last solve, if the strategy keeps it

    def _answer(self, query: Query) -> Answer:
        strategy = self.strategy
        if not strategy or self._users.keys() & {"solver", "simplex_strategy"}:
            return self._run(query)
        if query.care is Care.TIGHT and isinstance(strategy, LpStrategy):
            self._highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
        if query.care is not Care.USUAL:
            return self._run(query)
        if _EDGE_WEIGHTS not in self._users:  # exact ones cost more than the pivots that they save
            self._highs.setOptionValue(_EDGE_WEIGHTS, _DEVEX)
        if isinstance(strategy, NodeStrategy):
            return self._try_in_turn(query, strategy)
        if (kept := strategy.basis_near(query.near)) and kept is not self._basis:
            self._start_from(*kept)
            self._restrict(query)
        if query.near and query.limits != NO_LIMITS:  # a step, which has a time of its own
            answer = self._by(WARM_DUAL, query, query.seconds)
        else:
            answer = self._try_in_turn(query, strategy)
        self._basis = None
        if answer.status is Status.OPTIMAL:
            self._basis = strategy.keep(self._costs @ answer.solutions[0], self._get_basis)
        return answer

    def _try_in_turn(self, query: Query, strategy: LpStrategy | NodeStrategy) -> Answer:
        deadline = time.monotonic() + query.seconds
        for method, seconds in strategy.tries(self._has_basis):
            started = time.monotonic()
            left = max(deadline - started, 0.0)
            answer = self._by(method, query, min(seconds, left))
            is_cut_short = answer.status is Status.OUT_OF_TIME
            strategy.took(method, time.monotonic() - started, not is_cut_short)
            if not is_cut_short or left <= seconds:
                break
        return answer

    def _by(self, method: str, query: Query, seconds: float) -> Answer:
        highs, is_warm = self._highs, method in (WARM_PRIMAL, WARM_DUAL)
        if not is_warm:
            highs.clearSolver()
        highs.setOptionValue("solver", "simplex" if is_warm else method)
        kind = PRIMAL_SIMPLEX if method == WARM_PRIMAL else DUAL_SIMPLEX
        highs.setOptionValue("simplex_strategy", kind)
        highs.setOptionValue("time_limit", highs.getRunTime() + seconds)
        answer = self._run(query)
        self._has_basis = answer.status in (Status.OPTIMAL, Status.INFEASIBLE)
        return answer

    def _get_basis(self) -> tuple[Any, list[int]]:
        return self._highs.getBasis(), list(self._limit_rows)

    def _start_from(self, basis: Any, limited: list[int]) -> None:
        """`limited` names the objectives that had a row in that basis."""
        if limited != list(self._limit_rows):
            rows = np.array(list(self._limit_rows.values()), np.int32)
            self._highs.deleteRows(len(rows), rows)
            self._limit_rows.clear()
            for axis in limited:
                self._add_limit(axis, np.inf)
        self._highs.setBasis(basis)
        self._has_basis = True
