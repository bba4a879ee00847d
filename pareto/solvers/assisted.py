"""Doing the cheap part of an integer solve ourselves, from a warm relaxation and nearby solutions.

The queries of a sweep are much alike, which a solver that starts afresh each time cannot use. The
relaxation is often integral, or near enough. If it is not, the neighbours' integers and a search
between them give a good start, whose value lets reduced costs fix many variables.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from pareto.arrays import Floats
from pareto.problems.model import Model
from pareto.solvers.attempt import Attempt
from pareto.solvers.base import Answer, Query, Solver, Status
from pareto.solvers.lagrangian import LagrangianTree
from pareto.solvers.relaxation import Relaxation

_WHOLE = 1e-6
_NEIGHBOURHOOD_NODES = 30
_MISSES = 3  # after so many in a row, it is tried only this often
_MOST_FREE = 0.5  # of the integers, for a neighbourhood to be small
_ENDED = (Status.FAILED, Status.INTERRUPTED, Status.OUT_OF_TIME)


class Assistant:
    def __init__(
        self,
        solver: Solver,
        model: Model,
        costs: Floats,
        accept: Callable[[Floats], Floats | None],
        tree: LagrangianTree,
    ) -> None:
        """`accept` rounds a solution, and gives None if it then breaks a row."""
        self._solver, self._model, self._costs, self._accept = solver, model, costs, accept
        # Two of them, so that holding the integers does not spoil the relaxation's basis.
        self.relaxation, self.slices = Relaxation(model, costs), Relaxation(model, costs)
        self._tree = tree
        self._misses = 0  # queries since a search nearby last paid
        self._integers = self.relaxation.switches
        self._is_pure = bool((model.integer | (model.lower == model.upper)).all())

    def solve(self, query: Query) -> Answer:
        attempt = Attempt(query, self._costs)
        for setting in _distinct(each[self._integers] for each in query.hints):
            attempt.offer(self._completed(setting, attempt))

        def offer(x: Floats) -> None:
            attempt.offer(self._accept(x))

        may_search = self._tree.may_run and any(query.weights)
        if may_search and self._tree.search(attempt, self.relaxation, offer):
            return attempt.answer(Answer(Status.OPTIMAL, bound=attempt.bound))
        before = attempt.seconds_spent
        answer = self._with_the_solver(attempt)
        self._tree.solver_took(attempt.seconds_spent - before)
        return answer

    def _with_the_solver(self, attempt: Attempt) -> Answer:
        query = attempt.query
        relaxed = self.relaxation.certified(attempt.rest(), self.relaxation.bounds)
        if relaxed.status is Status.INFEASIBLE:
            return relaxed
        if relaxed.status in _ENDED:
            return attempt.answer(relaxed)
        if relaxed.status is not Status.OPTIMAL:
            return self._solver.solve(attempt.rest())
        x, attempt.bound = relaxed.solutions[0], max(relaxed.bound, attempt.bound)
        whole = x[self._integers]
        roundings = (np.rint(whole), np.ceil(whole - _WHOLE), np.floor(whole + _WHOLE))
        if np.abs(whole - roundings[0]).max() <= _WHOLE:
            attempt.offer(self._accept(x))
        for setting in _distinct(roundings):
            if not attempt.is_done:
                attempt.offer(self._completed(setting, attempt))
        if not attempt.is_done:
            self._misses += 1
            if self._misses <= _MISSES or not self._misses % _MISSES or attempt.best is None:
                before = attempt.value
                self._search_near(whole, attempt)
                self._misses *= attempt.value == before
        if attempt.is_done:
            return attempt.answer(Answer(Status.OPTIMAL, bound=attempt.bound))
        rest = replace(attempt.rest(), bounds=self._fixed(relaxed, query, attempt))
        return attempt.answer(self._solver.solve(rest))

    def _completed(self, integers: Floats, attempt: Attempt) -> Floats | None:
        if self._is_pure:
            x = self._model.lower.copy()
            x[self._integers] = integers
            return self._accept(x)
        solutions = self.slices.certified(attempt.rest(), (integers, integers)).solutions
        return self._accept(solutions[0]) if solutions else None

    def _search_near(self, whole: Floats, attempt: Attempt) -> None:
        """Free the integers on which the relaxation and the best solution differ."""
        other = whole if attempt.best is None else attempt.best[self._integers]
        lower = np.floor(np.minimum(whole, other) + _WHOLE)
        upper = np.ceil(np.maximum(whole, other) - _WHOLE)
        if 0 < (lower < upper).mean() <= _MOST_FREE:
            bounds = (self._integers, lower, upper)
            near = replace(attempt.rest(), bounds=bounds, most_nodes=_NEIGHBOURHOOD_NODES)
            for x in self._solver.solve(near).solutions[:1]:
                attempt.offer(self._accept(x))

    def _fixed(
        self, relaxed: Answer, query: Query, attempt: Attempt
    ) -> tuple[np.ndarray, Floats, Floats] | None:
        """No better solution moves a variable further than its reduced cost allows."""
        if attempt.best is None or relaxed.duals is None:
            return None
        model, columns, y = self._model, self._integers, relaxed.duals
        reduced = ((np.array(query.weights) - y[-2:]) @ self._costs - y[:-2] @ model.matrix)[
            columns
        ]
        lower, upper = self.relaxation.bounds
        room = attempt.value - relaxed.bound + attempt.margin
        moves = np.floor(room / np.maximum(np.abs(reduced), 1e-12 * room) + _WHOLE)
        start, at = attempt.best[columns], relaxed.solutions[0][columns]
        return (
            columns,
            np.where((reduced < 0) & (at == upper), np.clip(upper - moves, lower, start), lower),
            np.where((reduced > 0) & (at == lower), np.clip(lower + moves, start, upper), upper),
        )


def _distinct(settings: Iterable[Floats]) -> list[Floats]:
    return list({each.tobytes(): each for each in settings}.values())
